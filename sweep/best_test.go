package sweep

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

// The toy's cost is size × rate × u under method a, and (gain + u) times that under b and c.
const contestSpec = `
reps: 40
baseline: {method: a}
params: {method: [a, b, c], gain: [0, 2], size: [1, 2]}
metrics: {bowl: (size - 3) ^ 2 + cost / 100, dear: cost > 0.3}`

func swept(t *testing.T, model Model, spec string, shards ...Shard) *Results {
	t.Helper()
	dir := t.TempDir()
	if shards == nil {
		shards = []Shard{{}}
	}
	for _, shard := range shards {
		options := Options{Shard: shard, KeepGoing: true, fs: unsyncedFS{output.OS()}}
		_, err := parse(t, model, spec).Run(t.Context(), dir, options)
		if !errors.Is(err, ErrFailedRuns) {
			must(t, err)
		}
	}
	return openDir(t, dir)
}

// checkBest wants the answers as "others: best [tied]", and one note for each of some phrases.
func checkBest(t *testing.T, r *Results, q BestQuestion, want string, phrases ...string) []Best {
	t.Helper()
	found, notes, err := r.Best(t.Context(), q)
	must(t, err)
	var got []string
	for _, b := range found {
		got = append(got, fmt.Sprintf("%s: %v %v", strings.Trim(fmt.Sprint(b.Params)[3:], "[]"), b.Best, b.Tied))
	}
	if strings.Join(got, "; ") != want {
		t.Errorf("%+v gives\n%s, want\n%s", q, strings.Join(got, "; "), want)
	}
	for _, phrase := range phrases {
		if strings.Count(strings.Join(notes, "\n"), phrase) != 1 {
			t.Errorf("%+v: want one note with %q, got %q", q, phrase, notes)
		}
	}
	if len(notes) > len(phrases) {
		t.Errorf("%+v has more notes than %q: %q", q, phrases, notes)
	}
	return found
}

func narrowed(t *testing.T, r *Results, where string) *Results {
	t.Helper()
	r, err := r.Where(t.Context(), where)
	must(t, err)
	return r
}

const troubleNote = "has runs that counted; to rule that out, add --subject-to 'count_max == 0'"

func TestBestOnAGridWithAKnob(t *testing.T) {
	r := swept(t, toy{}, contestSpec)
	checkBest(t, r, BestQuestion{Measure: "cost", Over: "method"},
		"gain:0 size:1: b [c]; gain:2 size:1: a []; gain:0 size:2: b [c]; gain:2 size:2: a []", troubleNote)
	checkBest(t, narrowed(t, r, "size == 2"), BestQuestion{Measure: "cost_ratio", Over: "method", Highest: true},
		"gain:0 size:2: a []; gain:2 size:2: b [c]", troubleNote)
	checkBest(t, narrowed(t, r, `size == 1 and method != "c"`), BestQuestion{Measure: "cost", Over: "gain"},
		"method:b size:1: 0 []", "gain does not apply to study main method=a size=1", troubleNote)

	// The answer is the summary's, and does not depend on how the runs are stored.
	question := BestQuestion{Measure: "dear", Over: "size", Highest: true}
	found, _, err := r.Best(t.Context(), question)
	must(t, err)
	again, _, err := swept(t, toy{}, contestSpec, Shard{2, 3}, Shard{0, 3}, Shard{1, 3}).Best(t.Context(), question)
	must(t, err)
	summary, err := narrowed(t, r, `method == "a" and size == 2`).Summarize(t.Context())
	must(t, err)
	cell := func(name string) float64 { return summary.Table.Numbers[summary.Table.Index(name)][0] }
	if b := found[0]; !reflect.DeepEqual(found, again) || b.Best != int64(2) || *b.Mean != cell("dear_mean") ||
		*b.CI95 != cell("dear_ci95") || *b.Low != cell("dear_wilson_low") || b.Runs != 40 {
		t.Errorf("%+v\nfrom shards: %+v", found, again)
	}
}

func TestBestSubjectTo(t *testing.T) {
	r := narrowed(t, swept(t, toy{}, contestSpec), "size == 1")
	ask := func(condition string) BestQuestion {
		return BestQuestion{Measure: "cost", Over: "method", Highest: true, SubjectTo: condition}
	}
	found := checkBest(t, r, ask("cost_max <= 0.5"), "gain:0 size:1: a []; gain:2 size:1: a []")
	if got := fmt.Sprint(found[0].Worse, found[0].Excluded, found[1].Worse, found[1].Excluded); got != "[b c] [] [] [b c]" {
		t.Errorf("worse and excluded: %s", got)
	}
	checkBest(t, r, ask(`cost_ratio > 1 and method != "b" and n_failed == 0 and ok > 0.1`),
		"gain:0 size:1: <nil> []; gain:2 size:1: c []", "at study main size=1 gain=0, no value of method meets")
	checkBest(t, r, ask("cost_p99.9 <= 0.5 and cost_ratio_p0 > 0.999 and cost_p50 < cost_p99.9"),
		"gain:0 size:1: a []; gain:2 size:1: a []")
	checkBest(t, r, ask("gain >= 0"), "gain:0 size:1: b [c]; gain:2 size:1: b [c]", "--subject-to is null for some")
}

func TestBestWhereParametersMoveTogether(t *testing.T) {
	const metrics = "\nreps: 20\nmetrics: {bowl: (size - 3) ^ 2 + cost / 1000}"
	question := BestQuestion{Measure: "bowl", Over: "size", SubjectTo: "true"}
	r := swept(t, toy{}, "params: {size: [1, 3, 5], rate: [7, 8, 9]}\nzip: [size, rate]"+metrics)
	found := checkBest(t, r, question, ": 3 []", "varies size together with rate")
	if found[0].With["rate"] != 8.0 || found[0].AtEdge {
		t.Errorf("%+v", found[0])
	}
	r = swept(t, toy{}, "sample: {points: 12, params: {size: [1, 3], rate: [1, 2]}}"+metrics)
	checkBest(t, r, question, ": 3 []", "varies size together with rate", "at an end of the range")
	r = swept(t, toy{}, "studies: {one: {params: {size: [2, 3]}}, other: {params: {rate: [1, 2]}}}"+metrics)
	checkBest(t, r, question, ": 3 []", "do not vary size are left out: other")
	r = swept(t, toy{}, "points: [{size: 1, rate: 1}, {size: 2, rate: 1}, {size: 1, rate: 2}]"+metrics)
	checkBest(t, r, question, "rate:1: 2 []; rate:2: 1 []", "rate=2, only one value of size")
}

func TestBestSaysWhatIsLacking(t *testing.T) {
	const sizes = "params: {size: [1, 2, 50]}\n"
	const edge = "at an end of the range"
	question := BestQuestion{Measure: "cost", Over: "size", SubjectTo: "true"}
	checkBest(t, swept(t, toy{}, sizes), question, ": 1 [2 50]", "fewer than two reps", edge)
	checkBest(t, swept(t, toy{}, sizes+"reps: 5\nmetrics: {step: size}"),
		BestQuestion{Measure: "step", Over: "size", SubjectTo: "true"}, ": 1 [2 50]", "too few of their runs differ", edge)
	checkBest(t, swept(t, toy{}, sizes+"reps: 20"),
		BestQuestion{Measure: "sparse", Over: "size", SubjectTo: "true"}, ": 1 [2 50]", "sparse is null in some runs")
	checkBest(t, swept(t, toy{}, sizes+"reps: 40\nseeding: independent"), question, ": 1 []", edge)
	checkBest(t, swept(t, toy{}, sizes+"reps: 20\nprecision: {metric: cost, ci95: 1}"), question, ": 1 []",
		"unequal reps", edge)

	failing := toy{hook: func(_ context.Context, p *Point, seed uint64) error {
		if p.Int(toySize) == 1 || p.Int(toySize) == 2 && seed%4 == 0 {
			return errors.New("broken")
		}
		return nil
	}}
	found := checkBest(t, swept(t, failing, sizes+"reps: 30"), question, ": 2 []",
		"have no run with a value of cost", "those that survived may be biased", "unequal reps")
	if b := found[0]; fmt.Sprint(b.Unmeasured) != "[1]" || b.Failed == 0 || b.Runs+b.Failed != 30 {
		t.Errorf("%+v", b)
	}
}

func TestBadBestQuestions(t *testing.T) {
	r := swept(t, toy{}, "params: {size: [1, 2]}")
	for want, q := range map[string]BestQuestion{
		`unknown metric "cots"`:        {Measure: "cots", Over: "size"},
		"cost_max is one number":       {Measure: "cost_max", Over: "size"},
		"cost_p99 is one number":       {Measure: "cost_p99", Over: "size"},
		"has no baseline; add one":     {Measure: "cost_ratio", Over: "size"},
		`the nearest is "size"`:        {Measure: "cost", Over: "sise"},
		"no study varies it":           {Measure: "cost", Over: "rate"},
		`the nearest is "count_max"`:   {Measure: "cost", Over: "size", SubjectTo: "counts_max == 0"},
		"must be true or false":        {Measure: "cost", Over: "size", SubjectTo: "cost"},
		"compare it, as in ok == 1":    {Measure: "cost", Over: "size", SubjectTo: "size > 1 and ok"},
		"--subject-to: cost_ratio is":  {Measure: "cost", Over: "size", SubjectTo: "cost_ratio_max < 1"},
		"--subject-to: unexpected tok": {Measure: "cost", Over: "size", SubjectTo: "cost <"},
	} {
		if _, _, err := r.Best(t.Context(), q); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, want %s", q, err, want)
		}
	}
}
