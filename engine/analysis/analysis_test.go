package analysis

import (
	"math"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// systemOf makes a task of each row. A row holds the WCET and the period, and
// may go on with the deadline and the jitter.
func systemOf(order Order, cores int, rows ...[]float64) *System {
	s := &System{Cores: cores, Speed: 1, Order: order}
	for _, row := range rows {
		row = append(slices.Clone(row), 0, 0)
		s.Tasks = append(s.Tasks, taskset.Task{
			WCETMs: row[0], Period: taskset.FromMs(row[1]),
			Deadline: taskset.FromMs(row[2]), Jitter: taskset.FromMs(row[3]),
		})
	}
	return s
}

type row = []float64

func blocking(s *System) *System {
	s.NonPreemptive = true
	return s
}

func TestResponseBounds(t *testing.T) {
	for name, c := range map[string]struct {
		test   Test
		system *System
		want   row
	}{
		"schedcat's": {RTA,
			systemOf(RM, 1, row{1, 4}, row{1, 5}, row{3, 9}, row{3, 18}), row{1, 2, 7, 18}},
		"the fifth job is the latest": {RTA, systemOf(RM, 1, row{26, 70}, row{62, 100, 120}), row{26, 118}},
		"jitter":                      {RTA, systemOf(RM, 1, row{1, 4, 4, 2}, row{2, 10, 10, 1}), row{3, 5}},
		"the second job is blocked": {RTA,
			blocking(systemOf(DM, 1, row{1, 2.5}, row{1, 3.5, 3.25}, row{1, 3.5, 3.25})), row{2, 3, 3.5}},
		"overload":  {RTA, systemOf(RM, 1, row{3, 4}, row{3, 5}), row{3, math.Inf(1)}},
		"two cores": {GlobalRTA, systemOf(RM, 2, row{2, 10}, row{2, 10}, row{5, 20}), row{2, 2, 7}},
	} {
		if got := new(Analyzer).ResponseBoundsMs(c.test, c.system); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestVerdicts(t *testing.T) {
	for i, c := range []struct {
		system *System
		passes []Test
		fails  []Test
	}{
		{systemOf(EDF, 1, row{331, 15000, 2688}, row{3654, 77000, 3849}), nil, []Test{QPA, Density}},
		{systemOf(EDF, 1, row{50, 100, 50}, row{10, 100, 100}), []Test{QPA}, []Test{Density}},
		{systemOf(EDF, 1, row{1, 3}, row{1, 3}, row{1, 3}), []Test{QPA, Density}, nil},
		{systemOf(EDF, 1, row{1, 2, 1}, row{2, 4, 4}), []Test{QPA}, []Test{Density}},
		{blocking(systemOf(EDF, 1, row{1, 4}, row{3.5, 20})), nil, []Test{QPA, Density}},
		{blocking(systemOf(EDF, 1, row{1, 4}, row{3, 20})), []Test{QPA}, []Test{Density}},
		{systemOf(RM, 1, row{4.1, 10}, row{4.1, 10}), []Test{LiuLayland, Hyperbolic, RTA}, nil},
		{systemOf(RM, 1, row{6, 10}, row{5, 20}), []Test{Hyperbolic, RTA}, []Test{LiuLayland}},
		{systemOf(RM, 1, row{5, 10}, row{10, 20}), []Test{RTA}, []Test{LiuLayland, Hyperbolic}},
		{systemOf(RM, 1, row{1, 10}, row{1, 20, 1.5}), nil, []Test{LiuLayland, Hyperbolic, RTA}},
		{systemOf(EDF, 2, row{1, 2}, row{1, 2}, row{1, 2}), []Test{GFB, GlobalRTA}, nil},
		{systemOf(EDF, 2, row{2, 3}, row{2, 3}, row{2, 3}), nil, []Test{GFB, GlobalRTA}},
		{systemOf(EDF, 2, row{9, 10}, row{9, 10}), []Test{GlobalRTA}, []Test{GFB}},
		{systemOf(EDF, 1), []Test{LiuLayland, RTA, Density, QPA, GFB, GlobalRTA}, nil},
	} {
		for _, test := range slices.Concat(c.passes, c.fails) {
			if got := new(Analyzer).Passes(test, c.system); got != slices.Contains(c.passes, test) {
				t.Errorf("system %d, test %d: got %v", i, test, got)
			}
		}
	}
}
