package stats

import (
	"flag"
	"math"
	"testing"

	"github.com/rtsweep/rtsweep/rng"
)

var coverageTrials = flag.Int("trials", 2000, "simulated points for each distribution")

// follow draws as many values as the rule asks for, and returns them.
func follow(rule *StoppingRule, stream *rng.Stream, draw func(*rng.Stream) float64) (values []float64, met bool) {
	for reps := rule.FirstReps; reps > int64(len(values)); reps, met = rule.Follow(values) {
		for int64(len(values)) < reps {
			values = append(values, draw(stream))
		}
	}
	return values, met
}

func sometimes(chance, usual, rare float64) func(*rng.Stream) float64 {
	return func(s *rng.Stream) float64 {
		if s.Float64() < chance {
			return rare
		}
		return usual
	}
}

func TestStoppingKeepsTheCoverage(t *testing.T) {
	trials := *coverageTrials
	lognormal := func(s *rng.Stream) float64 { return rng.Exp(s.Normal()) }
	exponential := func(s *rng.Stream) float64 { return -rng.Log(1 - s.Float64()) }
	spiked := func(s *rng.Stream) float64 { return 1 + s.Normal()/100 + sometimes(0.02, 0, 0.5)(s) }
	for _, c := range []struct {
		name       string
		draw       func(*rng.Stream) float64
		mean, ci95 float64
		isShare    bool
	}{
		{"normal, loose", (*rng.Stream).Normal, 0, 0.5, false},
		{"normal", (*rng.Stream).Normal, 0, 0.2, false},
		{"exponential, loose", exponential, 1, 0.5, false},
		{"exponential", exponential, 1, 0.1, false},
		{"lognormal, loose", lognormal, math.Exp(0.5), 0.8, false},
		{"lognormal", lognormal, math.Exp(0.5), 0.2, false},
		{"rare count", sometimes(0.01, 0, 5), 0.05, 0.05, false},
		{"rare saving", sometimes(0.02, 1, 0.7), 0.994, 0.005, false},
		{"rare spike on noise", spiked, 1.01, 0.005, false},
		{"share", sometimes(0.3, 0, 1), 0.3, 0.05, true},
		{"rare share", sometimes(0.01, 0, 1), 0.01, 0.01, true},
		{"rarer share", sometimes(0.002, 0, 1), 0.002, 0.01, true},
	} {
		rule, stream := &StoppingRule{CI95: c.ci95, FirstReps: 20, MaxReps: 100_000, IsShare: c.isShare}, rng.New(1)
		covered, runs := 0, 0
		var calculator Calculator
		for range trials {
			values, met := follow(rule, &stream, c.draw)
			var moments Moments
			calculator.Add(&moments, values)
			mean, halfWidth := calculator.Interval(&moments)
			low, high := mean-halfWidth, mean+halfWidth
			if c.isShare {
				low, high = Wilson(mean, moments.Count())
			}
			if met && high-low > 2*c.ci95*(1+1e-9) {
				t.Fatalf("%s stopped at %v to %v", c.name, low, high)
			}
			if low <= c.mean && c.mean <= high {
				covered++
			}
			runs += len(values)
		}
		t.Logf("%-20s covers %.1f%% with %d reps", c.name, 100*float64(covered)/float64(trials), runs/trials)
		if 100*covered < 93*trials {
			t.Errorf("%s covers only %d of %d", c.name, covered, trials)
		}
	}
}

func TestNothingYetIsNoReasonToStop(t *testing.T) {
	stream := rng.New(1)
	for _, value := range []float64{0, math.NaN()} {
		values, met := follow(&StoppingRule{CI95: 0.1, FirstReps: 20, MaxReps: 5000}, &stream, sometimes(0, value, 0))
		if met || len(values) != 5000 {
			t.Errorf("with only %v it stopped after %d", value, len(values))
		}
	}
	values, met := follow(&StoppingRule{CI95: 0.001, FirstReps: 20, MaxReps: 100_000, IsShare: true}, &stream,
		sometimes(0, 0, 0))
	if _, high := Wilson(0, int64(len(values))); !met || high > 0.001 {
		t.Errorf("a share of 0 stopped after %d, and may be %v", len(values), high)
	}
}
