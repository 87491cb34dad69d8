package analysis

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// drawSystem returns a set whose times are whole multiples of a unit, with any order, deadlines, jitter and costs.
func drawSystem(seed uint64, cores int, unit taskset.Time) *System {
	r := rand.New(rand.NewPCG(seed, 0))
	s := &System{Cores: cores, Speed: 1, Order: []Order{RM, DM, FP, EDF}[r.IntN(4)]}
	count := 2 + r.IntN(12)
	meanLoad := min(0.5, float64(cores)*(0.2+0.8*r.Float64())/float64(count))
	for range count {
		period := 10 + r.IntN(200)
		wcet := unit * taskset.Time(1+2*meanLoad*r.Float64()*float64(period-1))
		t := taskset.Task{Period: unit * taskset.Time(period), WCETMs: wcet.Ms(), Priority: float64(r.IntN(6))}
		if seed%3 == 0 {
			t.Deadline = unit * taskset.Time(period/2+r.IntN(period))
		}
		if seed%5 == 0 {
			t.Jitter = unit * taskset.Time(r.IntN(period/4))
		}
		s.Tasks = append(s.Tasks, t)
	}
	if seed%7 == 0 {
		s.PreemptionCostMs = unit.Ms() / 10
	}
	return s
}

// plainBound is the paper's recurrence, which may go a nanosecond at a time.
func plainBound(a *Analyzer, i int) (bound taskset.Time) {
	own := &a.tasks[i]
	workIn := func(t *task, length taskset.Time) taskset.Time {
		return length/t.period*t.wcet + min(t.wcet, length%t.period)
	}
	response := own.wcet
	for last := taskset.Time(0); response != last && response <= own.bound; {
		var sum taskset.Time
		for k := range a.rivalsEnd(i) {
			rival := &a.tasks[k]
			work := workIn(rival, response+rival.bound-rival.wcet)
			if a.system.Order == EDF {
				work = min(work, workIn(rival, max(0, own.deadline-rival.deadline+rival.bound)))
			}
			if k != i {
				sum += min(work, response-own.wcet+1)
			}
		}
		last, response = response, own.wcet+sum/taskset.Time(a.system.Cores)
	}
	return own.jitter + response
}

func TestGlobalBoundJumpsOverNothing(t *testing.T) {
	var a Analyzer
	for seed := range uint64(2000) {
		if a.load(drawSystem(seed, 1+int(seed%4), 1)); !a.assumeDeadlines() {
			continue
		}
		for i := range a.tasks {
			own, want := &a.tasks[i], plainBound(&a, i)
			got, holds := a.globalBound(i, own.bound)
			if holds != (want <= own.bound) || holds && got != want {
				t.Fatalf("seed %d, task %d: got %v, %v; want %v", seed, i, got, holds, want)
			}
			if holds {
				own.bound = got
			}
		}
	}
}

// The rough rounds may pass only what the exact ones pass, however few steps those are given.
func TestRoughRoundsPromiseNoMoreThanExactOnes(t *testing.T) {
	var a Analyzer
	passed := 0
	for seed := range uint64(4000) {
		s := drawSystem(seed, 1+int(seed%4), []taskset.Time{1, 1000, taskset.Millisecond}[seed%11%3])
		a.load(s)
		budget := []int64{a.stepsLeft, 100, 1000, 10_000}[seed%13%4]
		a.stepsLeft = budget
		if a.passesRoughly() {
			passed++
			if !a.globalRTA(true) {
				t.Fatalf("seed %d: only the rough rounds pass", seed)
			}
		}
		a.stepsLeft = math.MaxInt32
		if !a.assumeDeadlines() {
			continue
		}
		for range 3 {
			before := a.stepsLeft
			if a.tighten(); float64(before-a.stepsLeft) > a.mostStepsOfRound() {
				t.Fatalf("seed %d: a round took %d steps, past %v", seed, before-a.stepsLeft, a.mostStepsOfRound())
			}
		}
	}
	if passed < 500 {
		t.Errorf("only %d sets passed roughly", passed)
	}
}

// With stopEarly, globalRTA gives up on hopeless sets. Without it, it goes through all its rounds.
func TestGivingUpChangesNoVerdict(t *testing.T) {
	var a Analyzer
	hopeless := 0
	for seed := range uint64(2000) {
		s := drawSystem(seed, 2+int(seed%4), []taskset.Time{1, 1000}[seed%11%2])
		a.load(s)
		want := a.globalRTA(false)
		a.load(s)
		if got := a.globalRTA(true); got != want {
			t.Fatalf("seed %d: got %v", seed, got)
		}
		if a.load(s); a.assumeDeadlines() && a.isHopeless() {
			hopeless++
			if want {
				t.Fatalf("seed %d: a hopeless set passes", seed)
			}
		}
	}
	if hopeless < 500 {
		t.Errorf("only %d sets were hopeless", hopeless)
	}
}
