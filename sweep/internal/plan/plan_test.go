package plan

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model/modeltest"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func parse(t *testing.T, text string, set ...string) *Plan {
	t.Helper()
	s, err := spec.Parse(modeltest.Toy{}, "s.yaml", []byte(text), spec.Overrides{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	p, err := New(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func listPoints(p *Plan) string {
	var points []string
	for i := range p.Entries {
		points = append(points, p.Point(i).String())
	}
	return strings.Join(points, "|")
}

func TestPoints(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian,
		unicode.UseBOM).NewEncoder().String("params:\r\n  size: [2, 3]\t\r\n")
	for _, c := range []struct{ spec, set, want string }{
		{"params: {rate: {from: 0.1, to: 0.45, step: 0.1}}", "", "rate=0.1|rate=0.2|rate=0.3|rate=0.4"},
		{"params: {rate: {from: 0.7, to: 1.0, step: 0.1}}", "", "rate=0.7|rate=0.8|rate=0.9|rate=1"},
		{"params: {rate: {from: 0.1, to: 0.7, count: 3}}", "", "rate=0.1|rate=0.4|rate=0.7"},
		{"params: {rate: {from: 0.01, to: 10, count: 4, log: true}}", "", "rate=0.01|rate=0.1|rate=1|rate=10"},
		{"params: {size: {from: 2, to: 16, count: 4, log: true}}", "", "size=2|size=4|size=8|size=16"},
		{"params: {size: [010, 1e3, 10, '10', 2.0]}", "", "size=2|size=10|size=1000"},
		{"params: {size: 4, rate: [auto, 0.25, default], menu: null}", "", "size=4|size=4 rate=0.25"},
		{"params: {method: [b, a], gain: [2, 3]}", "", "|method=b gain=2|method=b gain=3"},
		{"params: {method: [b, c], size: [2, 3]}", "",
			"method=b size=2|method=c size=2|method=b size=3|method=c size=3"},
		{"params: {size: [2, 2, 3], rate: [1, 2, 3]}\nzip: [[size, rate]]", "",
			"size=2 rate=1|size=2 rate=2|size=3 rate=3"},
		{"params: {size: [2, 3], rate: [1, 2]}\nzip: [[size, rate]]", "size=5", "size=5 rate=1|size=5 rate=2"},
		{"params: {size: [2, 3, 13], rate: [1, 2]}\nwhere: size * rate < 5 and method == 'a'", "",
			"size=2 rate=1|size=2 rate=2|size=3 rate=1"},
		{"params: {menu: [1, 2.50]}", "", "menu=1,2.5"},
		{"params: {menu: [[1, 2], [3]]}", "", "menu=1,2|menu=3"},
		{"params: {size: 2}\nstudies: {x: {params: {rate: 1}}, y: {params: {size: 3}}, z: null}", "",
			"size=2 rate=1|size=3|size=2"},
		{"studies: {x: {params: {size: [7, 8]}}, y: {sample: {points: 9, params: {size: [1, 5]}}}}", "size=2:6:3",
			"size=2|size=5|size=2|size=5"},
		{"{\n\t\"params\": {\"size\": [2, 3]}\n}", "", "size=2|size=3"},
		{utf16, "", "size=2|size=3"},
		{"\ufeff# caf\xc3\xa9\rparams:\r  size: [2, 3]\r---\r", "", "size=2|size=3"},
		{"# caf\xe9\nparams: {size: &s [2, 3], rate: *s}\nzip: [size, rate]", "", "size=2 rate=2|size=3 rate=3"},
	} {
		plan := parse(t, c.spec, strings.Fields(c.set)...)
		if got := listPoints(plan); got != c.want {
			t.Errorf("%q:\ngot  %s\nwant %s", c.spec, got, c.want)
		}
		if stored := parse(t,
			string(plan.Schema().Manifest.Spec)); stored.Schema().Manifest.Plan != plan.Schema().Manifest.Plan {
			t.Errorf("%q: the manifest's spec gives other points: %s", c.spec, plan.Schema().Manifest.Spec)
		}
	}
}

func TestNotes(t *testing.T) {
	got := fmt.Sprint(parse(t, "baseline: {method: b}\nparams: {gain: [2, 3]}").Notes)
	if !strings.Contains(got, "s.yaml:2: gain has no effect") || !strings.Contains(got, "no ratios") {
		t.Errorf("notes: %s", got)
	}
}

func TestAmbiguousBaseline(t *testing.T) {
	// gain does not apply to method a, so a has two partners.
	plan := parse(t, "baseline: {method: b}\nparams: {method: [a, b], gain: [2, 3]}")
	if _, lack := plan.BaselineOf(plan.Point(0)); lack == "" ||
		!strings.Contains(fmt.Sprint(plan.Notes), "several values of gain") {
		t.Errorf("%q, notes %q", lack, plan.Notes)
	}
	if notes := parse(t,
		"baseline: {method: b, gain: 3}\nparams: {method: [a, b], gain: [2, 3]}").Notes; len(notes) > 0 {
		t.Error(notes)
	}
}

func TestGlobsAreRelativeToTheSpec(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "odd [name]")
	must(t, os.MkdirAll(filepath.Join(dir, "in", "folder.txt"), 0o777))
	for _, name := range []string{"in/b.txt", "in/a.txt", "in/._a.txt", "s.yaml"} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("params: {file: [./in/*.txt, in/a.txt]}"), 0o666))
	}
	s, err := spec.Load(modeltest.Toy{}, filepath.Join(dir, "s.yaml"), spec.Overrides{})
	must(t, err)
	plan, err := New(t.Context(), s)
	if must(t, err); listPoints(plan) != "file=in/a.txt|file=in/b.txt" {
		t.Error(listPoints(plan))
	}
}

func TestSampling(t *testing.T) {
	draw := func(method, points string) (rates, gains []float64) {
		p := parse(t, "params: {method: b}\nsample: {method: "+method+", points: "+points+", params: {gain: "+
			"[0, 64], rate: [1, 65]}}")
		for i := range p.Entries {
			rates, gains = append(rates, p.Point(i).Values[modeltest.Rate].Number-1), append(gains,
				p.Point(i).Values[modeltest.Gain].Number)
		}
		return rates, gains
	}
	cells := func(xs, ys []float64, width, height float64) int {
		filled := map[[2]float64]bool{}
		for i := range xs {
			filled[[2]float64{math.Floor(xs[i] / width), math.Floor(ys[i] / height)}] = true
		}
		return len(filled)
	}
	if xs, ys := draw("lhs", "64"); cells(xs, ys, 1, 64) != 64 || cells(xs, ys, 64, 1) != 64 ||
		cells(xs, ys, 8, 8) < 32 {
		t.Error("lhs does not have one point in each stratum, paired at random")
	}
	if xs, ys := draw("sobol", "64"); cells(xs, ys, 8, 8) != 64 || cells(xs, ys, 2, 32) != 64 {
		t.Error("sobol is not a net")
	}
	for _, method := range []string{"sobol", "random"} {
		few, _ := draw(method, "20")
		if more, _ := draw(method, "64"); !slices.Equal(few, more[:20]) || slices.Min(more) > 8 ||
			slices.Max(more) < 56 {
			t.Errorf("%s: more points move the earlier ones, or do not cover the range", method)
		}
	}
}

func TestSeeds(t *testing.T) {
	seeds := func(seeding string) (seeds []uint64) {
		p := parse(t, "seeding: "+seeding+"\nparams: {method: [a, b], size: [1, 2]}")
		for i := range p.Entries {
			seeds = append(seeds, p.Point(i).Seed(5))
		}
		return seeds
	}
	if s := seeds("common"); len(slices.Compact(s)) != 1 {
		t.Errorf("common seeds differ: %v", s)
	}
	if s := seeds("independent"); s[0] != s[1] || s[2] != s[3] || s[0] == s[2] {
		t.Errorf("independent seeds must follow the workload alone: %v", s)
	}
}

func TestFolderKeepsADoubtfulWhere(t *testing.T) {
	dir := t.TempDir()
	plan := parse(t, `where: method != "b"`)
	m := *plan.Schema().Manifest
	m.Spec = []byte(strings.Replace(string(m.Spec), `\"b\"`, `\"bb\"`, 1))
	must(t, output.Folder{FS: output.OS(), Dir: dir}.WriteManifest(&m, nil))
	if _, err := FromFolder(t.Context(), modeltest.Toy{}, output.Folder{FS: output.OS(), Dir: dir}); err != nil {
		t.Error(err)
	}
}

// These faults show only once the points are made.
func TestBadPoints(t *testing.T) {
	for text, want := range map[string]string{
		"params:\n  size: [2,\n    13]": "s.yaml:3: unlucky",
		"where: size + 1":               "not true or false",
		"where: size > 1":               "leaves study main no point",
	} {
		s, err := spec.Parse(modeltest.Toy{}, "s.yaml", []byte(text), spec.Overrides{})
		must(t, err)
		if _, err := New(t.Context(), s); !errors.Is(err, usererr.Err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// This is the example in the package's comment.
func TestRepeatedPlacesAreDropped(t *testing.T) {
	var places []int32
	for _, entry := range parse(t, "params: {size: [1, 2], method: [a, b], gain: [2, 3]}").Entries {
		places = append(places, entry.grid)
	}
	if !slices.Equal(places, []int32{0, 1, 3, 4, 5, 7}) {
		t.Errorf("the points have the places %v", places)
	}
}
