package experiments

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/scheduler"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

// This file tells a tie from a fault. Take a job that ends exactly at the next release. If it counts as having ended
// before the release, the core sleeps. If it counts as having ended at the release, the core stays awake. Both are
// right, and the last bit of a float decides. So two runs that should agree may have 999 and 500 wake-ups.
//
// A tie can be recognized because a tiny change to the input, which we call a nudge, moves the count too.

// A count is a whole number or a verdict of a result.
type count struct {
	name  string
	value float64
}

// countsOf finds the counts of a result by their types, so that a new count is compared without a change here.
func countsOf(result *engine.Result) (counts []count) {
	for _, fields := range []reflect.Value{reflect.ValueOf(*result), reflect.ValueOf(result.Timing)} {
		for field, value := range fields.Fields() {
			switch {
			case value.Kind() == reflect.Int64 && fields.Type().Name() == "Timing" && !result.Timing.Measured:
				counts = append(counts, count{field.Name, math.NaN()})
			case value.Kind() == reflect.Int64:
				counts = append(counts, count{field.Name, float64(value.Int())})
			case value.Kind() == reflect.Bool && field.Name != "Measured":
				counts = append(counts, count{field.Name, map[bool]float64{true: 1}[value.Bool()]})
			}
		}
	}
	return counts
}

// differences names the counts in which two runs differ by more than a tie explains.
func (c *checker) differences(a, b *trial, tallyOfTies string) (faults []string) {
	if a.result == b.result || len(beyondNudges(countsOf(&a.result), countsOf(&b.result), nil)) == 0 {
		return nil
	}
	if isSlowToStart(a) {
		c.tally["differences that are too slow to judge"]++
		return nil
	}
	apart := c.compare(a, b, func(run *trial) []count {
		result := c.perform(run, nil)
		return countsOf(&result)
	}, countsOf(&a.result), countsOf(&b.result))
	// Speeds can tie too. If a policy works out the same speed twice, the last digits may differ and count as a change.
	if len(apart) == 1 && apart[0].name == "SpeedChanges" {
		apart = c.compare(a, b, c.clearSpeedChanges, c.clearSpeedChanges(a), c.clearSpeedChanges(b))
		if apart != nil && c.waitsForRoundedSpeed(a) {
			apart = nil
		}
	}
	if apart != nil && a.stretch != b.stretch && (c.endsInFirstNanosecondOfQuantum(a) || c.endsJustInTime(a)) {
		apart = nil
	}
	for _, d := range apart {
		faults = append(faults, fmt.Sprintf("%s is %v and %v, and nudges move it by %v", d.name, d.a, d.b, d.reach))
	}
	if faults == nil {
		c.tally[tallyOfTies]++
	}
	return faults
}

// endsInFirstNanosecondOfQuantum finds a kind of tie that no nudge breaks, because a nudge only scales a job's work.
// Under pd2, a job with 0.1 ns of work ends in the very nanosecond in which its quantum starts. Another job can then
// use the quantum.
func (c *checker) endsInFirstNanosecondOfQuantum(run *trial) (found bool) {
	if !engine.TraitsOf(run.platform.Scheduling.Scheduler).RoundsToQuanta {
		return false
	}
	quantumNs := float64(taskset.FromMs(run.point.Float(param.Quantum)))
	c.perform(run, func(e engine.Event) {
		intoQuantumNs := math.Mod(e.EndMs*1e6, quantumNs)
		found = found || e.Kind == engine.EventFinish && intoQuantumNs > 1e-3 && intoQuantumNs < 1
	})
	return found
}

// endsJustInTime finds another. A policy lets a core sleep so long that a job ends exactly at its deadline, where the
// next job is released. The wake-up is rounded down to a nanosecond, so the job may end a nanosecond or so before
// that release, and the core sleeps again. A nudge moves the wake-up with the job's work, and so changes nothing.
func (c *checker) endsJustInTime(run *trial) (found bool) {
	if _, plansSleep := run.policy.(engine.Sleeper); !plansSleep {
		return false
	}
	c.perform(run, func(e engine.Event) {
		earlyNs := (e.DeadlineMs - e.EndMs) * 1e6
		found = found || e.Kind == engine.EventFinish && earlyNs > 1e-3 && earlyNs < 2
	})
	return found
}

// A difference is the value of one count in two runs. reach is the furthest that a nudge has moved it in either run.
type difference struct {
	name        string
	a, b, reach float64
}

// beyondNudges returns the counts that differ by more than nudges explain. reach is nil if nothing was nudged yet.
func beyondNudges(a, b []count, reach []float64) (apart []difference) {
	for i := range a {
		d := difference{name: a[i].name, a: a[i].value, b: b[i].value}
		if reach != nil {
			d.reach = reach[i]
		}
		// Ties can add up over a run, and a nudge breaks only some of them the other way.
		if math.Abs(d.a-d.b) > 4*d.reach {
			apart = append(apart, d)
		}
	}
	return apart
}

// Each of two runs is nudged mostNudges times before a difference counts as a fault. The first evenNudges go up or down
// by chance. The others move all times the same way, as a test does that rounds every WCET up to a nanosecond.
const evenNudges, mostNudges = 400, 600

// compare nudges two runs until the nudges explain how their counts differ. It returns the unexplained differences.
func (c *checker) compare(a, b *trial, measure func(*trial) []count, countsA, countsB []count) []difference {
	// Times are whole nanoseconds, so a nudge is about that large. If b is a stretched run, so are its nudges.
	nanosecondsMs := [2]float64{1e-6, 1e-6 * b.stretch / a.stretch}
	random := rand.New(rand.NewPCG(c.seed, 22))
	reach := make([]float64, len(countsA))
	widenReach := func(run *trial, before []count) {
		for i, after := range measure(run) {
			if moved := math.Abs(after.value - before[i].value); moved > reach[i] {
				reach[i] = moved
			}
		}
	}
	for try := 0; try < mostNudges && beyondNudges(countsA, countsB, reach) != nil; try++ {
		widenReach(nudged(a, random, nanosecondsMs[0], try >= evenNudges), countsA)
		widenReach(nudged(b, random, nanosecondsMs[1], try >= evenNudges), countsB)
	}
	// The engine rounds many times of its own to a nanosecond, such as each alarm of a policy, and that can add up to
	// more than a nudge. In a run that is stretched just a little, all of those roundings fall differently.
	for factor := 2.0; factor <= 5 && a.stretch != b.stretch && beyondNudges(countsA, countsB, reach) != nil; factor++ {
		if point, _, _ := c.drawing.plan(c.ctx, c.dir, factor); point != nil {
			widenReach(c.newTrial(point, factor), countsA)
		}
	}
	return beyondNudges(countsA, countsB, reach)
}

// clearSpeedChanges counts, over all cores, the changes of speed that are too large and too lasting to be rounding.
func (c *checker) clearSpeedChanges(run *trial) []count {
	changes, speeds := 0.0, map[int]float64{}
	c.perform(run, func(e engine.Event) {
		lasts := e.EndMs-e.StartMs > 3e-6*run.stretch
		hasSpeed := e.Kind != engine.EventCluster && e.Kind != engine.EventSpeedChange
		if lasts && hasSpeed && math.Abs(e.Speed-speeds[e.Core]) > 1e-3 {
			changes++
			speeds[e.Core] = e.Speed
		}
	})
	return []count{{"the number of clear changes of speed", changes}}
}

// waitsForRoundedSpeed reports whether a change of speed that is mere rounding takes time. It then holds up real ones.
func (c *checker) waitsForRoundedSpeed(run *trial) (found bool) {
	if hazardsOf(run)&engine.SlowSpeedChange == 0 {
		return false
	}
	speeds := map[int]float64{}
	c.perform(run, func(e engine.Event) {
		if e.Kind == engine.EventRun || e.Kind == engine.EventIdle {
			change := math.Abs(e.Speed - speeds[e.Core])
			found = found || change > 0 && change < 1e-3
			speeds[e.Core] = e.Speed
		}
	})
	return found
}

// nudged returns a run with some of its times changed by at most two of the given nanoseconds.
func nudged(run *trial, random *rand.Rand, nanosecondMs float64, isOneWay bool) *trial {
	changed := *run
	sizeMs := 2 * nanosecondMs * math.Pow(10, -float64(random.IntN(5)))
	share := []float64{0.15, 0.5, 1}[random.IntN(3)]
	if isOneWay && random.IntN(2) == 0 {
		sizeMs = -sizeMs
	}
	nudgeMs := func() float64 {
		switch {
		case isOneWay:
			return sizeMs * random.Float64()
		case random.Float64() > share:
			return 0
		}
		return sizeMs * (2*random.Float64() - 1)
	}
	nudge := func() taskset.Time { return taskset.FromMs(nudgeMs()) }

	w := &changed.workload
	w.Tasks = slices.Clone(w.Tasks)
	longestMs, shortestPeriodMs := 0.0, math.Inf(1)
	for i := range w.Tasks {
		t := &w.Tasks[i]
		scaleWork(t, max(0.5, 1+nudgeMs()/t.WCETMs))
		t.Offset = max(0, min(t.Offset+nudge(), taskset.MaxSpan))
		if w.ArrivalSpread > 0 {
			// Each gap between sporadic arrivals is rounded down to a nanosecond. So the tasks drift against each
			// other, as they would with periods that are a nanosecond off.
			t.Period = max(1, min(t.Period+nudge(), taskset.MaxSpan))
		}
		if t.Deadline > 0 {
			t.Deadline = max(1, min(t.Deadline+nudge(), taskset.MaxSpan))
		}
		if t.Jitter > 0 {
			t.Jitter = max(1, min(t.Jitter+nudge(), taskset.MaxSpan))
		}
		longestMs = max(longestMs, t.WCETMs)
		shortestPeriodMs = min(shortestPeriodMs, t.Period.Ms())
	}
	if w.ArrivalSpread > 0 { // Each gap between arrivals is rounded down, and those errors add up.
		w.ArrivalSpread = math.Abs(w.ArrivalSpread + nudgeMs()/shortestPeriodMs)
	}
	// A policy may plan for a job to end exactly at a release, whatever its WCET. Only less work moves that end.
	w.Execution.Ratio *= max(0.5, 1-math.Abs(nudgeMs())/longestMs)
	if w.Horizon > 0 {
		w.Horizon = max(1, w.Horizon+nudge())
	}
	changed.platform.SleepThresholdMs += nudgeMs()
	return &changed
}

func scaleWork(t *taskset.Task, factor float64) {
	t.WCETMs *= factor
	t.BCETMs *= factor
	t.ACETMs *= factor
	if t.Jobs == nil {
		return
	}
	jobs := *t.Jobs
	jobs.WorkMs = slices.Clone(jobs.WorkMs)
	for i := range jobs.WorkMs {
		jobs.WorkMs[i] *= factor
	}
	t.Jobs = &jobs
}

// isSlowToStart finds the runs that take seconds before their first job, which hundreds of nudges would make hours.
// Under fixed priorities with a deadline past the period, la-procrastinate follows a busy period for 10^7 steps.
func isSlowToStart(run *trial) bool {
	hasLongDeadline := func(t taskset.Task) bool { return t.Deadline > t.Period }
	isFixed := run.platform.Scheduling.Order().IsFixed()
	return isFixed && run.point.Text(param.Policy) == "la-procrastinate" &&
		slices.ContainsFunc(run.workload.Tasks, hasLongDeadline)
}

// isTimedAcrossTie reports whether a run's response times are those of another schedule than its trace. The kernel
// repeats a run of the fast path to time it, and may break a tie about a move the other way. checkLoops compares the
// counts of those two loops, and so makes sure that it was a tie.
func (c *checker) isTimedAcrossTie(run *trial) bool {
	if _, moves := run.policy.(engine.Mover); !moves || run.platform.Scheduling.Scheduler != nil {
		return false
	}
	inKernel := *run
	inKernel.platform.Scheduling.Scheduler = scheduler.EDF()
	return c.perform(&inKernel, nil).Migrations != run.result.Migrations
}
