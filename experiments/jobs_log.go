package experiments

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A jobLog turns the events of a run into one record for each job.
//
// The jobs of a task end in order, so the log keeps only the oldest of each. The later ones are merely counted, since
// an overloaded task may have millions waiting. Their arrivals, releases and work follow from their numbers.
//
// The hard part is a job's start, since a trace reports an interval only when it ends, and so after the job's own end:
//
//	event                 the log
//	idle   0-1  core 0    notes that the core's next interval begins at 1
//	finish 3    job A0    has seen no interval of A0, so the core's present one is its first: it started at 1
//	run    1-3  job A0    is done with A0 already
//	abort  8    job B0    has seen no interval of B0, which may be running or may never have run: it holds B0 back
//	run    3-8  job B0    fills in that B0 started at 3
//	finish 9    job A1    knows that nothing more will come about the time 8, and reports B0, and then A1
type jobLog struct {
	tasks []taskLog
	// sinceMs has the time at which each core's present interval began.
	sinceMs [engine.MaxCores]float64
	// ended holds the jobs that have ended at endedAtMs, which is the latest time at which any has.
	ended     []job
	endedAtMs float64
	report    func(*job)
}

// A job is the record of one job. A time is NaN until it has come.
type job struct {
	task              int
	number            int64
	arrival, release  taskset.Time
	startMs, finishMs float64
	workMs            float64
	// core is where the job has last run.
	core            int
	missed, aborted bool
}

func (j *job) hasStarted() bool  { return !math.IsNaN(j.startMs) }
func (j *job) hasFinished() bool { return !math.IsNaN(j.finishMs) }

// noteRun is given an interval of the job. Rounding may put its start a sliver before the job's release.
func (j *job) noteRun(core int, fromMs float64) {
	j.core = core
	if !j.hasStarted() {
		j.startMs = max(fromMs, j.release.Ms())
	}
}

type taskLog struct {
	// oldest is the first job that has not ended. It may not be released yet.
	oldest job
	// The jobs from the number released on are not released yet, and those from unmissed on have missed nothing yet.
	released, unmissed int64
	arrivals           taskset.Arrivals
	draws              taskset.Draws
}

// begin prepares the log for a run. It reports the jobs as they end, and lastly those that are left at the horizon.
func (l *jobLog) begin(w *engine.Workload, report func(*job)) {
	l.tasks, l.ended, l.report = l.tasks[:0], l.ended[:0], report
	clear(l.sinceMs[:])
	for i := range w.Tasks {
		t := taskLog{
			oldest:   job{task: i},
			arrivals: taskset.ArrivalsOf(&w.Tasks[i], i, w.ArrivalSpread, w.Seed),
			draws:    w.Execution.Draws(&w.Tasks[i], i, w.Seed),
		}
		t.turnTo(0, t.arrivals.First())
		l.tasks = append(l.tasks, t)
	}
}

// turnTo makes the next job the oldest. Jitter never releases it before the job that came before it.
func (t *taskLog) turnTo(number int64, arrival taskset.Time) {
	t.oldest = job{
		task: t.oldest.task, number: number, workMs: t.draws.WorkMs(number),
		arrival: arrival, release: max(arrival+t.arrivals.Delay(number), t.oldest.release),
		startMs: math.NaN(), finishMs: math.NaN(),
	}
}

// takeOldest returns the record of the oldest job, and turns to the next.
func (t *taskLog) takeOldest() job {
	j := t.oldest
	j.missed = j.number < t.unmissed
	t.turnTo(j.number+1, t.arrivals.Next(j.number+1, j.arrival))
	return j
}

// take is given each event of the run.
func (l *jobLog) take(e engine.Event) {
	switch e.Kind {
	case engine.EventRelease:
		l.tasks[e.Task].released++
	case engine.EventMiss:
		l.tasks[e.Task].unmissed = e.Job + 1
	case engine.EventIdle, engine.EventSleep, engine.EventWaking:
		l.sinceMs[e.Core] = e.EndMs
	case engine.EventRun:
		l.sinceMs[e.Core] = e.EndMs
		if j := l.find(e.Task, e.Job); j != nil {
			j.noteRun(e.Core, e.StartMs)
		}
	case engine.EventFinish:
		j := l.tasks[e.Task].takeOldest()
		j.noteRun(e.Core, l.sinceMs[e.Core])
		j.finishMs = max(e.EndMs, j.startMs)
		// If the core's next job ends at once too, that one has no interval.
		l.sinceMs[e.Core] = e.EndMs
		l.hold(j, e.EndMs)
	case engine.EventAbort:
		j := l.tasks[e.Task].takeOldest()
		j.aborted = true
		l.hold(j, e.EndMs)
	}
}

// find returns the record of a job that may still lack an interval, or nil.
func (l *jobLog) find(task int, number int64) *job {
	if oldest := &l.tasks[task].oldest; oldest.number == number {
		return oldest
	}
	for i := range l.ended {
		if j := &l.ended[i]; j.aborted && j.task == task && j.number == number {
			return j
		}
	}
	return nil
}

// hold keeps a job that has just ended, and reports those that ended at another time.
func (l *jobLog) hold(j job, nowMs float64) {
	if nowMs != l.endedAtMs {
		l.reportEnded()
	}
	l.ended, l.endedAtMs = append(l.ended, j), nowMs
}

func (l *jobLog) reportEnded() {
	for i := range l.ended {
		l.report(&l.ended[i])
	}
	l.ended = l.ended[:0]
}

// end is called after the last event.
func (l *jobLog) end() {
	l.reportEnded()
	var unfinished job
	for i := range l.tasks {
		for t := &l.tasks[i]; t.oldest.number < t.released; {
			unfinished = t.takeOldest()
			l.report(&unfinished)
		}
	}
}
