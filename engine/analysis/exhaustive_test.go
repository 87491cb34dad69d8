package analysis_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

var (
	searchedSets = flag.Int("sets", 0, "draw so many sets for each test, and larger ones, for a long search")
	firstSeed    = flag.Uint64("seed", 0, "the seed of the first set that is searched")
)

// A family is a test, with the sets that it applies to.
type family struct {
	name       string
	test       analysis.Test
	schedulers []string
	// features must each occur in a set that passes, and in one that fails.
	features []string
}

var (
	anyDeadlines = []string{"jitter", "costs", "short deadline", "long deadline"}
	oneCore      = slices.Concat(anyDeadlines, []string{"blocking", "blocking and jitter", "full load"})
	exact        = slices.Concat(oneCore, []string{"full load and jitter", "full load and blocking"})
	severalCores = slices.Concat(anyDeadlines, []string{"2 cores", "3 cores", "costs of migration"})
	peers        = []string{"equal priorities"}

	families = []family{
		{"liu-layland", analysis.LiuLayland, []string{"rm"}, []string{"costs", "long deadline"}},
		{"hyperbolic", analysis.Hyperbolic, []string{"rm"}, []string{"costs", "long deadline"}},
		{"rta", analysis.RTA, []string{"rm", "dm", "fp"}, slices.Concat(exact, peers)},
		{"rta among peers", analysis.RTA, []string{"fp"}, []string{"jitter", costlyPeers}},
		{"density", analysis.Density, []string{"edf"}, oneCore},
		{"qpa", analysis.QPA, []string{"edf"}, exact},
		{"gfb", analysis.GFB, []string{"edf"}, severalCores},
		{"global-rta", analysis.GlobalRTA, []string{"edf", "edf", "rm", "dm", "fp"},
			slices.Concat(severalCores, peers)},
	}
)

// costlyPeers is too rare to be left to chance, so a family with this feature draws little else.
const costlyPeers = "equal priorities, jitter and costs"

// A long search is: go test ./engine/analysis -run EveryRelease -v -sets 10000
func TestVerdictsAndBoundsHoldForEveryReleaseTime(t *testing.T) {
	sets, longestPeriod, maxStates := 250, 6, 10_000
	if *searchedSets > 0 {
		sets, longestPeriod, maxStates = *searchedSets, 12, 300_000
	}
	for _, f := range families {
		t.Run(f.name, func(t *testing.T) {
			j := judge{T: t, test: f.test, maxStates: maxStates, counts: map[string]int{}}
			for i := range uint64(sets) {
				r := rand.New(rand.NewPCG(*firstSeed+i, uint64(f.test)))
				for _, set := range f.drawAtBoundary(r, longestPeriod) {
					j.check(set)
				}
			}
			for _, feature := range f.features {
				if j.counts["passes with "+feature] == 0 || j.counts["fails with "+feature] == 0 {
					t.Errorf("the sets with %s do not have both verdicts", feature)
				}
			}
			if j.counts["too large"] > j.counts["searches"]/5 {
				t.Error("too many searches were cut short")
			}
			for _, name := range slices.Sorted(maps.Keys(j.counts)) {
				t.Logf("%9d %s", j.counts[name], name)
			}
		})
	}
}

// A judge compares the answers of one test with those of the search, and counts
// the cases that it has seen.
type judge struct {
	*testing.T
	test      analysis.Test
	maxStates int
	counts    map[string]int
}

func (j judge) check(set smallSet) {
	isExact := (j.test == analysis.RTA || j.test == analysis.QPA) && !set.hasCosts() && !set.hasPeers()
	verdict := passes(j.test, set)
	bounds := new(analysis.Analyzer).ResponseBoundsMs(j.test, set.system(taskset.Millisecond, 1))
	j.checkOtherScales(set, verdict, bounds)
	isWhole := j.checkBounds(set, bounds, isExact)

	var deadlines []int
	meetsDeadlines := true
	for i, task := range set.tasks {
		deadlines = append(deadlines, task.deadline)
		meetsDeadlines = meetsDeadlines && bounds != nil && bounds[i] <= float64(task.deadline)
	}
	if bounds != nil && meetsDeadlines != verdict {
		j.Fatalf("%+v: the verdict is %v, but the bounds are %v", set, verdict, bounds)
	}
	// A sufficient test may fail any set, and bounds that hold have already proved a pass.
	if verdict && bounds == nil || !verdict && isExact {
		found := j.search(set, deadlines)
		isWhole = found.exceeded || !found.isCut
		if isWhole && found.exceeded == verdict {
			j.Fatalf("%+v: the verdict is %v, but the responses reach %v", set, verdict, found.longest)
		}
	}
	if isWhole {
		outcome := map[bool]string{true: "passes", false: "fails"}[verdict]
		j.counts[outcome]++
		for _, feature := range set.features() {
			j.counts[outcome+" with "+feature]++
		}
	}
}

// checkBounds reports whether it has seen every state.
func (j judge) checkBounds(set smallSet, bounds []float64, isExact bool) (isWhole bool) {
	const longestWatched = 60
	limits := make([]int, len(bounds))
	for i, bound := range bounds {
		limits[i] = int(min(bound, longestWatched))
		if math.IsInf(bound, 1) {
			limits[i] = unwatched
		} else if bound > longestWatched {
			return false
		}
	}
	if !slices.ContainsFunc(limits, func(limit int) bool { return limit != unwatched }) {
		return true
	}
	found := j.search(set, limits)
	if found.exceeded {
		j.Fatalf("%+v: the bounds are %v, but the responses reach %v", set, bounds, found.longest)
	}
	for i, limit := range limits {
		if limit == unwatched || found.isCut {
			continue
		}
		j.counts["bounds"]++
		if isExact && found.longest[i] != limit {
			j.Fatalf("%+v: the bounds are %v, but the responses reach only %v", set, bounds, found.longest)
		}
	}
	return !found.isCut
}

func (j judge) search(set smallSet, limits []int) *search {
	found := searchAll(set, limits, j.maxStates)
	j.counts["searches"]++
	j.counts["states"] += len(found.seen)
	if found.isCut && !found.exceeded {
		j.counts["too large"]++
	}
	return found
}

// checkOtherScales gives the same set ticks from a microsecond to an hour, which floats cannot
// hold exactly, and other speeds. Neither may change a verdict or a bound.
func (j judge) checkOtherScales(set smallSet, verdict bool, bounds []float64) {
	var a analysis.Analyzer
	for _, tickMs := range []float64{0.001, 0.1, 1000, 1234567.1, 3.6e6} {
		allowed := 1e-9
		if j.test == analysis.GlobalRTA { // Its bounds may lie some nanoseconds below a tick.
			allowed = 1e-5 / min(1, tickMs)
		}
		for _, speed := range []float64{1, 0.7} {
			system := set.system(taskset.FromMs(tickMs), speed)
			place := func() string { return fmt.Sprintf("%+v, with ticks of %g ms at speed %g", set, tickMs, speed) }
			if a.Passes(j.test, system) != verdict {
				j.Fatalf("%s: the verdict is no longer %v", place(), verdict)
			}
			for i, boundMs := range a.ResponseBoundsMs(j.test, system) {
				if ticks := boundMs / tickMs; ticks != bounds[i] && !(math.Abs(ticks-bounds[i]) < allowed) {
					j.Fatalf("%s: the bound of task %d is %v ticks, and was %v", place(), i, ticks, bounds[i])
				}
			}
		}
	}
}
