package stats

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rtsweep/rtsweep/rng"
)

var contests = flag.Int("contests", 400, "simulated contests for each kind of values")

func TestFarQuantilesOfT(t *testing.T) {
	for _, degrees := range []int64{1, 2, 3, 9, 30, 999, 1000} {
		for _, chance := range []float64{0.025, 0.001, 1e-7} {
			quantile := studentTAbove(chance, degrees)
			got := distuv.StudentsT{Sigma: 1, Nu: float64(degrees)}.Survival(quantile)
			if math.Abs(got-chance) > 1e-8*chance {
				t.Errorf("%d degrees: %v is exceeded with a chance of %v, want %v", degrees, quantile, got, chance)
			}
		}
	}
}

func TestSignTest(t *testing.T) {
	for _, c := range [][2]int64{{1, 0}, {6, 0}, {8, 2}, {60, 40}, {50_400, 49_600}} {
		want := distuv.Binomial{N: float64(c[0] + c[1]), P: 0.5}.CDF(float64(c[1]))
		if got := signTest(c[0], c[1]); math.Abs(got-want) > 1e-8*want {
			t.Errorf("%d heads and %d tails: %v, want %v", c[0], c[1], got, want)
		}
	}
}

func differencesOf(leader, rival []float64) *Differences {
	d := new(Differences)
	for i := range rival {
		d.Add(leader[i%len(leader)], rival[i])
	}
	return d
}

func TestTheMarginInAnyUnit(t *testing.T) {
	values := []float64{3.5, 4, 2.5, -6, 3, 4.5, 1, 3}
	const n, chance = 8, 0.005
	skew := stat.Moment(3, values, nil) / math.Pow(stat.Moment(2, values, nil), 1.5)
	z := distuv.StudentsT{Sigma: 1, Nu: 1000}.Quantile(1 - chance)
	quantile := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(1 - chance)
	want := (quantile + (2-skew)*(2*z*z+1)/6/math.Sqrt(n)) * stat.StdDev(values, nil) / math.Sqrt(n)
	for _, unit := range []float64{1, 1e-200, 1e200} {
		var d Differences
		for _, value := range values {
			d.Add(0, value*unit)
		}
		if got := new(Judge).margin(&d, chance) * d.unit / unit; !(math.Abs(got-want) < 1e-9) {
			t.Errorf("in units of %v the margin is %v, want %v", unit, got, want)
		}
	}
}

func TestVerdicts(t *testing.T) {
	events := func(some, all int) []float64 {
		return append(slices.Repeat([]float64{1}, some), make([]float64, all-some)...)
	}
	null := math.NaN()
	for _, c := range []struct {
		name          string
		leader, rival []float64
		rivals        int
		want          Verdict
	}{
		{"one pair", []float64{1.5}, []float64{100}, 1, TooFew},
		{"one pair without a null", []float64{1.5, null, 1}, []float64{100, 100, null}, 1, TooFew},
		{"equal runs", []float64{1, 2, 3}, []float64{1, 2, 3}, 1, Tied},
		{"equal but for rounding", []float64{0.3}, slices.Repeat([]float64{0.3 + 1e-15}, 50), 1, Tied},
		{"large counts are exact", []float64{1e12}, slices.Repeat([]float64{1e12 + 1}, 50), 1, Worse},
		{"no randomness", []float64{1.5}, []float64{1.6, 1.6}, 9, Worse},
		{"small beside the shared noise", []float64{10, 50, 90, 30}, []float64{11, 51.1, 90.9, 31}, 1, Worse},
		{"counts far apart", []float64{100, 104, 98, 101}, []float64{200, 207, 195, 202}, 4, Worse},
		{"five events", []float64{0}, events(5, 1000), 1, TooFew},
		{"six events", []float64{0}, events(6, 1000), 1, Worse},
		{"six events, among more rivals", []float64{0}, events(6, 1000), 2, TooFew},
		{"never against always, five times", []float64{0}, events(5, 5), 1, TooFew},
		{"few events of nearly one size", []float64{0}, []float64{1.01, 1.02, 1, 1.01, 0}, 1, TooFew},
	} {
		if got := new(Judge).Compare(differencesOf(c.leader, c.rival), c.rivals); got != c.want {
			t.Errorf("%s: verdict %d, want %d", c.name, got, c.want)
		}
	}
}

// A kind of values draws one run of a contestant. The noise shared is the same for all contestants in a rep. The
// mean is the same for all too, but for the handicap, which counts in about the spread of a contestant's own noise.
type kind struct {
	name string
	draw func(s *rng.Stream, contestant int, shared, handicap float64) float64
	// leastReps is the number of reps from which the true best must be kept.
	leastReps int
}

func below(value, limit float64) float64 {
	if value < limit {
		return 1
	}
	return 0
}

// steadyAmong makes contestant 0 steady, and all others skewed. That is the hardest case for it, as each of the others
// is likely to look better than it is.
func steadyAmong(skewed func(*rng.Stream) float64, mean float64) func(*rng.Stream, int, float64, float64) float64 {
	return func(s *rng.Stream, contestant int, _, handicap float64) float64 {
		if contestant == 0 {
			return mean + s.Normal()/10
		}
		return skewed(s) + handicap
	}
}

func lognormal(s *rng.Stream) float64 { return rng.Exp(s.Normal()) }

var kinds = []kind{
	{"normal", func(s *rng.Stream, _ int, _, h float64) float64 { return s.Normal() + h }, 0},
	{"normal, correlated", func(s *rng.Stream, _ int, shared, h float64) float64 {
		return 10*shared + s.Normal() + h
	}, 0},
	{"lognormal, correlated", func(s *rng.Stream, _ int, shared, h float64) float64 {
		return rng.Exp(shared) * (lognormal(s) + 2*h)
	}, 0},
	{"share of 30%, correlated", func(s *rng.Stream, _ int, shared, h float64) float64 {
		return below(0.8*shared+0.6*s.Normal(), h-0.52)
	}, 0},
	{"share of 2%", func(s *rng.Stream, _ int, _, h float64) float64 { return below(s.Float64(), 0.02+0.2*h) }, 0},
	{"rare counts", func(s *rng.Stream, _ int, _, h float64) float64 {
		return below(s.Float64(), 0.05+0.4*h) * math.Ceil(3*s.Exponential())
	}, 0},
	{"steady among exponentials", steadyAmong((*rng.Stream).Exponential, 1), 30},
	{"steady among lognormals", steadyAmong(lognormal, math.Exp(0.5)), 300},
}

// keptShare simulates contests, and returns the share in which one contestant is the leader or is not ruled out.
// Contestant 0 has no handicap.
func keptShare(k kind, values, reps, watched int, handicapOf func(contestant int) float64, trials int) float64 {
	stream := rng.New(rng.DeriveText(uint64(values*reps), k.name))
	runs := slices.Collect(slices.Chunk(make([]float64, values*reps), reps))
	var judge Judge
	kept := 0
	for range trials {
		sums := make([]float64, values)
		for rep := range reps {
			shared := stream.Normal()
			for i := range runs {
				runs[i][rep] = k.draw(&stream, i, shared, handicapOf(i))
				sums[i] += runs[i][rep]
			}
		}
		leader := slices.Index(sums, slices.Min(sums))
		if judge.Compare(differencesOf(runs[leader], runs[watched]), values-1) != Worse {
			kept++
		}
	}
	return float64(kept) / float64(trials)
}

func TestTheTrueBestIsKept(t *testing.T) {
	allReps := []int{5, 30}
	if *contests > 400 {
		allReps = []int{5, 10, 30, 100, 300}
	}
	// A rate of 95% is measured with this standard error.
	noise := math.Sqrt(0.95 * 0.05 / float64(*contests))
	for _, k := range kinds {
		for _, values := range []int{2, 5, 20} {
			line := fmt.Sprintf("%-26s %2d values:", k.name, values)
			for _, reps := range allReps {
				// The others are as good, or worse by a fifth of a standard error.
				slightly := func(i int) float64 { return float64(min(i, 1)) * 0.2 / math.Sqrt(float64(reps)) }
				equal := keptShare(k, values, reps, 0, func(int) float64 { return 0 }, *contests)
				near := keptShare(k, values, reps, 0, slightly, *contests)
				line += fmt.Sprintf("  %d reps %.1f%% %.1f%%", reps, 100*equal, 100*near)
				if reps >= k.leastReps && min(equal, near) < 0.95-noise {
					t.Errorf("%s, %d values, %d reps: kept in %v and %v of the contests", k.name, values, reps, equal, near)
				}
			}
			t.Log(line)
		}
	}
}

func TestAClearlyWorseValueIsDropped(t *testing.T) {
	const reps = 100
	for _, k := range kinds[:6] {
		line := fmt.Sprintf("%-26s dropped in", k.name)
		for _, values := range []int{2, 5, 20} {
			onlySecond := func(i int) float64 { return 1.5 * below(math.Abs(float64(i-1)), 0.5) }
			dropped := 1 - keptShare(k, values, reps, 1, onlySecond, *contests/10)
			line += fmt.Sprintf("  %.1f%% among %d", 100*dropped, values)
			if dropped < 0.85 {
				t.Errorf("%s, %d values: dropped in only %v of the contests", k.name, values, dropped)
			}
		}
		t.Log(line)
	}
}
