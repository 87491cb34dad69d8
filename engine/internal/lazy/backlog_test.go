package lazy

import (
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// This is the example of the type backlog. The jobs c, b and a are due at 1, 2 and 4, and the new one at 3.
func TestABacklogKnowsWhichJobsAreDone(t *testing.T) {
	s := new(stacks)
	b := s.newBacklog(0, 4)
	s.restart(&b, state.KeyOf(4, 0), 3, 100)
	preemptions := s.add(&b, 3, state.KeyOf(2, 0), 2, 20) + s.add(&b, 5, state.KeyOf(1, 0), 1, 3)
	if got := s.behindMs[1 : b.top+1]; !slices.Equal(got, []float64{0, 3, 5}) || s.demand(&b) != 123 {
		t.Errorf("the jobs have %v behind them, and demand %d", got, s.demand(&b))
	}
	for leftMs, want := range map[float64]place{6: 3, 5: 2, 3.5: 2, 2: 1, 0: b.bottom} {
		if got := s.running(&b, leftMs); got != want {
			t.Errorf("with %v left, the job at %d runs, want %d", leftMs, got, want)
		}
	}

	preemptions += s.add(&b, 6, state.KeyOf(3, 0), 4, 0)
	if got := s.behindMs[1 : b.top+1]; !slices.Equal(got, []float64{0, 3, 7, 9}) || preemptions != 0 {
		t.Errorf("the jobs have %v behind them, after %d preemptions of jobs that never ran", got, preemptions)
	}
	// With 8 left, c is done and b has run for 1. A more urgent job preempts b.
	if got := s.add(&b, 8, state.KeyOf(0, 0), 1, 0); got != 1 || s.behindMs[b.top] != 8 {
		t.Errorf("%d preemptions, and %v behind the new job", got, s.behindMs[b.top])
	}
}
