//go:build invariants

package kernel

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// panicOf returns what a function panics with, or "<nil>".
func panicOf(f func()) (message string) {
	defer func() { message = fmt.Sprint(recover()) }()
	f()
	return
}

func TestABrokenStateIsCaught(t *testing.T) {
	// Tasks 0 and 1 run on cores 0 and 1, and tasks 2 and 3 wait.
	for invariant, damage := range map[string]func(k *Kernel){
		"<nil>":                        func(*Kernel) {},
		"time never goes back":         func(k *Kernel) { k.nowMs = -1 },
		"gives the first release":      func(k *Kernel) { k.releases.times[3] = ms },
		"no release is passed over":    func(k *Kernel) { k.instant = 5 * ms },
		"no job is on two cores":       func(k *Kernel) { k.cores[1].job = k.cores[0].job },
		"knows its free cores":         func(k *Kernel) { k.groups[0].freeCount++ },
		"never a sleeping one":         func(k *Kernel) { k.cores[0].mode = asleep },
		"a sleeping cluster":           func(k *Kernel) { k.domains[0].asleep = true },
		"are the best ranked":          func(k *Kernel) { k.jobs[0].rank.first = ordered(int64(99 * ms)) },
		"waits beside a free core":     func(k *Kernel) { k.vacate(&k.cores[0]) },
		"a queue is a heap":            func(k *Kernel) { k.groups[0].waiting.heap[1].first = 0 },
		"the place of each task":       func(k *Kernel) { k.waitPlaces[2] = 1 },
		"is ready and has no core":     func(k *Kernel) { k.jobs[3].core = &k.cores[0] },
		"has one that is ready":        func(k *Kernel) { k.groups[0].waiting.pop() },
		"gives its least key":          func(k *Kernel) { k.domains[0].finishes.first.key++ },
		"knows the modes of its cores": func(k *Kernel) { k.domains[0].busyCores-- },
		"sum to the elapsed time":      func(k *Kernel) { k.totals.IdleMs += 1e-6 },
	} {
		k := started(2, state.Unlisted, [2]float64{4, 1}, [2]float64{5, 2}, [2]float64{6, 1}, [2]float64{7, 1})
		k.enter(&k.subsystems[0])
		k.release()
		k.reschedule()
		damage(k)
		got := panicOf(func() {
			k.checkSchedule()
			k.checkAccounts()
		})
		if !strings.Contains(got, invariant) {
			t.Errorf("got %q, want %q", got, invariant)
		}
	}
}

// A vandal is EDF, but pretends at 4 ms that task 1 has released a job.
type vandal struct{ edf }

func (v vandal) Rank(j *Job) (first, second int64) {
	if j.Arrival() == 4*ms {
		j.kernel.jobs[1].task.Admit()
	}
	return v.edf.Rank(j)
}

func TestEachLoopChecksItsSteps(t *testing.T) {
	for _, features := range []state.Features{0, state.NonPreemption, state.Unlisted} {
		k := started(1, features, [2]float64{4, 1}, [2]float64{12, 1})
		k.scheduler.Calls = vandal{}
		got := panicOf(func() { _, _ = k.Run(t.Context()) })
		if !strings.Contains(got, "at 4 ms it is not so that each task with a pending job") {
			t.Errorf("with the features %b: got %q", features, got)
		}
	}
}
