package analysis

import (
	"math"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file has the cases that the search of small whole-number sets cannot reach, and one worked
// case of each fault that the search has found.

const hourMs = 3.6e6

func costly(costMs float64, s *System) *System {
	s.PreemptionCostMs = costMs
	return s
}

func TestVerdictsAtTheEdges(t *testing.T) {
	// Their least common multiple is too long to count, or to walk through.
	const p, q, r = 10.000019, 20.000003, 30.000001
	for name, c := range map[string]struct {
		test   Test
		system *System
		want   bool
	}{
		"a lone task does not block itself": {QPA, blocking(systemOf(EDF, 1, row{6, 10, 10, 2})), true},
		"nor does it under density":         {Density, blocking(systemOf(EDF, 1, row{6, 10, 10, 2})), true},
		"a job that is due does not block":  {QPA, blocking(systemOf(EDF, 1, row{2, 9, 4}, row{2, 9, 4})), true},
		"one that is due 1 ns later does": {
			QPA, blocking(systemOf(EDF, 1, row{2, 9, 3.999999}, row{2, 9, 4})), false,
		},

		"full with jitter":   {QPA, systemOf(EDF, 1, row{5, 10, 10, 1}, row{5, 10}), true},
		"full with blocking": {QPA, blocking(systemOf(EDF, 1, row{1, 4}, row{3, 8}, row{3, 8})), true},
		"full with long deadlines": {
			RTA, systemOf(DM, 1, row{5, 10, 30, 1}, row{5, 10, 30}), true,
		},
		"all but full": {
			RTA, systemOf(DM, 1, row{5, 10, 30, 1}, row{4.999999999, 10, 30}), true,
		},
		"full with no small multiple, and too much blocking": {
			QPA, blocking(systemOf(EDF, 1, row{0.6 * p, p}, row{0.2 * q, q, 2 * q}, row{0.2 * r, r, 2 * r})), false,
		},
		"full with no small multiple, and room for blocking": {
			QPA, blocking(systemOf(EDF, 1, row{p / 10, p}, row{0.45 * 12.7, 12.7}, row{0.45 * q / 2, q / 2, 13})), true,
		},

		"gfb at its bound":   {GFB, systemOf(EDF, 2, row{5, 10}, row{5, 10}, row{5, 10}), true},
		"gfb just beyond it": {GFB, systemOf(EDF, 2, row{5, 10}, row{5, 10}, row{5, 10}, row{0.001, 10}), false},

		"a load that is over 1 by a tie": {Density, systemOf(EDF, 1, row{5, 10}, row{5 + 5e-12, 10}), true},
		"the same load at hours": {
			Density, systemOf(EDF, 1, row{hourMs / 2, hourMs}, row{hourMs/2 + 3e-6, hourMs}), false,
		},
		"the same load over a long hyperperiod": {
			QPA, systemOf(EDF, 1, row{48.5, 97}, row{50.5 + 5e-11, 101}), false,
		},
		"a job that would start at a tie with a release": {
			RTA, blocking(systemOf(RM, 1, row{0.1, 0.3}, row{0.2 - 8e-10, 1}, row{0.1, 2, 0.45})), false,
		},
		"one that starts 1 ns before it": {
			RTA, blocking(systemOf(RM, 1, row{0.1, 0.3}, row{0.199999, 1}, row{0.1, 2, 0.45})), true,
		},
		"slivers of three jobs add up": {
			GlobalRTA, systemOf(RM, 1, row{0.288 + 9e-10, 0.4}, row{0.224 + 9e-10, 1}), false,
		},
		"with no slivers": {GlobalRTA, systemOf(RM, 1, row{0.288, 0.4}, row{0.224, 1}), true},
		"a wait that creeps by the 2 ns of a job": {
			GlobalRTA, systemOf(RM, 1, row{100, 1000}, row{2e-6, 2000}), true,
		},
		"bounds that creep": {
			GlobalRTA, systemOf(EDF, 2, row{1, 3, 7}, row{1, 4}, row{1, 3, 4}, row{1, 5, 6}), true,
		},
	} {
		if got := new(Analyzer).Passes(c.test, c.system); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestBoundsAtTheEdges(t *testing.T) {
	for name, c := range map[string]struct {
		test   Test
		system *System
		want   row
	}{
		"a full core that never catches up": {RTA, systemOf(DM, 1, row{5, 10, 30, 1}, row{5, 10, 30}), row{6, 15}},
		// The second task's job arrives first and is released second, so it preempts its peer.
		"peers with jitter": {RTA, costly(1, systemOf(FP, 1, row{2, 20}, row{2, 20, 20, 2})), row{6, 8}},
		"peers with none":   {RTA, costly(1, systemOf(FP, 1, row{2, 20}, row{2, 20})), row{5, 5}},
		"the last task has no peer": {
			RTA, costly(1, systemOf(RM, 1, row{2, 20}, row{2, 20, 20, 2})), row{3, 7},
		},
		"a lone task is never preempted":           {RTA, costly(1, systemOf(FP, 1, row{2, 20, 20, 2})), row{4}},
		"the hyperperiod's last job is the latest": {RTA, systemOf(RM, 1, row{2, 4, 4, 1}, row{3, 6, 20}), row{3, 8}},
		"jitter brings a third release, and its cost": {
			GlobalRTA, costly(0.5, systemOf(RM, 2, row{1, 10, 10, 3}, row{2, 20})), row{4, 3.5},
		},
		"11 releases in 1.1 ms": {
			GlobalRTA, costly(0.01, systemOf(RM, 2, row{0.05, 0.1}, row{0.2, 1.1})), row{0.05, 0.31},
		},
	} {
		if got := new(Analyzer).ResponseBoundsMs(c.test, c.system); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// In a busy period of many hours, a late job's response has more rounding than its deadline has.
func TestAFullCoreMeetsATightDeadlineAtAnyScale(t *testing.T) {
	var a Analyzer
	at := func(tickMs, deadline float64) *System {
		return systemOf(RM, 1,
			row{48.5 * tickMs, 97 * tickMs, 0, 2 * tickMs}, row{50.5 * tickMs, 101 * tickMs, deadline * tickMs})
	}
	tightest := a.ResponseBoundsMs(RTA, at(1, 1000))[1]
	for _, tickMs := range []float64{0.001, 0.1, 123456.7, 234567.1, 345678.9} {
		if !a.Passes(RTA, at(tickMs, tightest)) || a.Passes(RTA, at(tickMs, tightest-0.5)) {
			t.Errorf("with ticks of %g ms, the tightest deadline is not %g ticks", tickMs, tightest)
		}
	}
}

// The walk of qpa skips deadlines, and only long periods give it many to skip. Here the second task
// is due at each time in turn, with the work that just fits there, and with a little more.
func TestQPASkipsNoDeadlineThatIsMissed(t *testing.T) {
	var a Analyzer
	for dueMs := 10.0; dueMs < 500; dueMs++ {
		roomMs := dueMs - math.Floor(dueMs/10)
		for workMs, want := range map[float64]bool{roomMs: true, roomMs + 0.001: false} {
			s := systemOf(EDF, 1, row{1, 10}, row{workMs, 1000, dueMs}, row{100, 1000})
			if got := a.Passes(QPA, s); got != want {
				t.Errorf("%v ms of work that is due at %v ms: got %v", workMs, dueMs, got)
			}
		}
	}
}

func TestListedArrivalsAreJudgedByTheirLeastGap(t *testing.T) {
	for test := LiuLayland; test <= GlobalRTA; test++ {
		order := RM
		if test.Objection(RM, false, false) != "" {
			order = EDF
		}
		for gapMs, want := range map[float64]bool{0: false, 2: false, 10: true} {
			s := costly(0.1, systemOf(order, 1, row{2, 10}, row{2, 10}))
			s.Tasks[0].Jobs = &taskset.Jobs{Listed: true, Arrivals: []taskset.Time{0, taskset.FromMs(gapMs)}}
			if got := new(Analyzer).Passes(test, s); got != want {
				t.Errorf("test %d, with a gap of %g ms: got %v", test, gapMs, got)
			}
		}
	}
}

func TestDelays(t *testing.T) {
	for name, c := range map[string]struct {
		system *System
		want   row
	}{
		"each bears its own":       {systemOf(RM, 1, row{4, 20}, row{1, 4}), row{11, 3}},
		"the lower task limits it": {systemOf(RM, 1, row{1, 10}, row{8, 11}), row{1, 1}},
		"peers bear the same":      {systemOf(FP, 1, row{1, 5}, row{1, 20}), row{3, 3}},
		"jitter and costs count":   {costly(1, systemOf(RM, 1, row{1, 10, 10, 2}, row{1, 40})), row{6, 29}},
	} {
		got := new(Analyzer).DelaysMs(c.system, nil)
		isJustUnder := func(gotMs, wantMs float64) bool { return gotMs <= wantMs+1e-9 && gotMs > wantMs-1e-5 }
		if !slices.EqualFunc(got, c.want, isJustUnder) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestAHyperperiodThatIsTooLongEndsNothing(t *testing.T) {
	tasks := []task{{period: taskset.MaxSpan}, {period: taskset.MaxSpan - 1}}
	if jobs := tasks[0].jobsIn(hyperperiod(tasks)); !math.IsInf(jobs, 1) {
		t.Errorf("got %v jobs", jobs)
	}
}

func TestAWarmAnalyzerAllocatesNothing(t *testing.T) {
	var a Analyzer
	for test := LiuLayland; test <= GlobalRTA; test++ {
		s := systemOf(EDF, 1, row{5, 10, 10, 1}, row{5, 10})
		if test.Objection(EDF, false, false) != "" {
			s = systemOf(RM, 1, row{5, 10, 30, 1}, row{5, 10, 30})
		}
		if count := testing.AllocsPerRun(3, func() { a.Passes(test, s) }); count > 0 {
			t.Errorf("test %d allocates %v times", test, count)
		}
	}
}
