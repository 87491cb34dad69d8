package rtapp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// blockingEvents are the starts of the keys by which a thread waits for something other than its timer.
var blockingEvents = strings.Fields(
	"sleep lock unlock wait signal broad sync barrier suspend resume mem iorun yield fork sem_")

var policies = []string{"SCHED_OTHER", "SCHED_IDLE", "SCHED_BATCH", "SCHED_FIFO", "SCHED_RR", "SCHED_DEADLINE"}

// A thread gathers the keys of one of rt-app's threads, and then those of its phase, which override them. All its
// times are in µs.
type thread struct {
	*taskfile.File
	name string
	// line is where the thread starts, or where its first fault is.
	line int
	err  error

	policy            string
	priority          *float64
	cpus              []int
	instances         float64
	delayUs           float64
	reserved, old     reservation
	hasPhases         bool
	oldExecUs, workUs float64
	hasTimer          bool
	timerUs           float64
	timerRef          string
	// isAbsolute is the timer's mode, and worksAfterTimer says that some work follows the timer among the events.
	isAbsolute, worksAfterTimer bool
	// runtimeEventUs is the event called just "runtime". Outside phases, rt-app also reads it as dl-runtime.
	runtimeEventUs float64

	// The thread's tasks are those of the file from firstTask up to, but not including, endTask.
	firstTask, endTask int
}

// A reservation is what a thread asks of SCHED_DEADLINE. It comes from the dl- keys, or from their old names.
type reservation struct{ runtimeUs, periodUs, deadlineUs float64 }

// or fills in what a reservation leaves out from another.
func (r reservation) or(other reservation) reservation {
	r.runtimeUs = cmp.Or(r.runtimeUs, other.runtimeUs)
	r.periodUs = cmp.Or(r.periodUs, other.periodUs)
	r.deadlineUs = cmp.Or(r.deadlineUs, other.deadlineUs)
	return r
}

func (t *thread) fail(m syntax.Member, format string, args ...any) {
	if t.err == nil {
		t.err = fmt.Errorf(format, args...)
		t.line = cmp.Or(m.Line, t.line)
	}
}

func (t *thread) number(m syntax.Member) float64 {
	number, ok := numberOf(m)
	if !ok {
		t.fail(m, "%.40s must be a number", cmp.Or(m.Key, "the timer's period"))
	}
	return number
}

func (t *thread) amount(m syntax.Member) float64 {
	number := t.number(m)
	if number < 0 {
		t.fail(m, "%.40s must not be negative", m.Key)
	}
	return number
}

func (t *thread) read(object syntax.Member) error {
	phases := object.Get("phases")
	t.hasPhases = phases.Line > 0
	t.readKeys(object, false)
	switch {
	case len(phases.Members) == 1:
		t.readKeys(phases.Members[0], true)
	case t.hasPhases:
		t.fail(phases, "it has %d phases, and only threads with one are modelled", len(phases.Members))
	}
	if t.err != nil {
		return t.err
	}
	return t.addTasks()
}

func (t *thread) readKeys(object syntax.Member, inPhase bool) {
	var own reservation
	for _, m := range object.Members {
		switch key := strings.ToLower(m.Key); {
		case key == "dl-runtime":
			own.runtimeUs = t.amount(m)
		case key == "dl-period":
			own.periodUs = t.amount(m)
		case key == "dl-deadline":
			own.deadlineUs = t.amount(m)
		case key == "policy":
			t.readPolicy(m)
		case key == "priority":
			t.priority = new(t.number(m))
		case key == "cpus":
			t.readCPUs(m)
		case key == "loop":
			if t.number(m) >= 0 && !inPhase {
				t.Note("loop is not modelled: tasks repeat up to the horizon")
			}
		case !inPhase && t.readThreadKey(key, m):
		case !isEvent(key):
			t.Note("%.40s is not modelled", m.Key)
		case t.hasPhases && !inPhase:
			t.Note("events outside phases are ignored, as rt-app ignores them")
		default:
			t.readEvent(key, m)
		}
	}
	r := &t.reserved
	if t.policy == "SCHED_DEADLINE" && own.runtimeUs > 0 && own.periodUs == 0 && r.periodUs > 0 {
		t.Note("WARNING: the phase of thread %.60q has a dl-runtime and no dl-period. The thread's dl-period is used, "+
			"but rt-app takes that dl-runtime for the period", t.name)
	}
	if own.runtimeUs > 0 && own.periodUs > 0 {
		*r = own // A whole reservation replaces the thread's, deadline and all.
	}
	*r = own.or(*r)
}

// readThreadKey reads a key that a thread can have, but a phase cannot. It reports whether the key is such a one.
func (t *thread) readThreadKey(key string, m syntax.Member) bool {
	switch {
	case key == "phases":
	case key == "instance":
		if t.instances = t.amount(m); t.instances != math.Trunc(t.instances) {
			t.fail(m, "instance must be a whole number")
		}
	case key == "delay":
		t.delayUs = t.amount(m)
	case key == "period":
		t.old.periodUs = t.amount(m)
	case key == "deadline":
		t.old.deadlineUs = t.amount(m)
	case key == "exec":
		t.oldExecUs = t.amount(m)
	case key == "runtime" && t.hasPhases:
		t.old.runtimeUs = t.amount(m)
	default:
		return false
	}
	return true
}

func (t *thread) readPolicy(m syntax.Member) {
	if m.Line == 0 {
		return
	}
	name, _ := m.Value.(string)
	t.policy = strings.ToUpper(strings.TrimSpace(name))
	if !slices.Contains(policies, t.policy) {
		t.fail(m, "unknown policy %.40q (valid: %s)", name, strings.Join(policies, ", "))
	}
}

func (t *thread) readCPUs(m syntax.Member) {
	t.cpus = nil
	if !m.Nested {
		t.fail(m, "cpus must be a list of numbers, such as [0]")
	}
	for _, cpu := range m.Members {
		number, ok := numberOf(cpu)
		if !ok || number < 0 || number >= 1<<20 {
			t.fail(m, "cpus must be a list of numbers from 0")
			return
		}
		t.cpus = append(t.cpus, int(number))
	}
	slices.Sort(t.cpus)
	t.cpus = slices.Compact(t.cpus)
}

// isEvent reports whether a key is an event. Like rt-app, it goes by the start of the key, so that a thread can
// have both run1 and run2.
func isEvent(key string) bool {
	starts := func(prefix string) bool { return strings.HasPrefix(key, prefix) }
	return key != "membind_nodes" && (starts("run") || starts("timer") || slices.ContainsFunc(blockingEvents, starts))
}

func (t *thread) readEvent(key string, m syntax.Member) {
	switch {
	case strings.HasPrefix(key, "run"):
		t.workUs += t.amount(m)
		t.worksAfterTimer = t.worksAfterTimer || t.hasTimer
		if key == "runtime" && !t.hasPhases {
			t.runtimeEventUs = t.amount(m)
		}
		if strings.HasPrefix(key, "runtime") {
			t.Note("rt-app's runtime lasts as long at any speed; " +
				"here it is work, like run, and stretches as the speed falls")
		}
	case strings.HasPrefix(key, "timer"):
		if t.hasTimer {
			t.fail(m, "it has several timers, and only threads with one are modelled")
		}
		t.hasTimer, t.timerUs = true, t.amount(m.Get("period"))
		t.timerRef, _ = m.Get("ref").Value.(string)
		mode, _ := m.Get("mode").Value.(string)
		t.isAbsolute = strings.HasPrefix(mode, "absolute")
	case strings.HasPrefix(key, "sleep") && t.amount(m) == 0:
	default:
		t.fail(m, "the event %.40s is not modelled; only run or runtime with one timer is", m.Key)
	}
}

// task works out the times of the thread's tasks. There are two sources for them:
//
//	the reservation    "dl-runtime": 2000, "dl-period": 10000
//	the events         "run": 1500, "timer": {"period": 10000}
//
// Under SCHED_DEADLINE the reservation comes first, so this thread has a WCET of 2 ms, and its jobs take 1.5 ms. No
// other policy has a reservation, so the events come first there, and the WCET is 1.5 ms. Either source fills in
// what the other leaves out.
func (t *thread) task() (taskfile.Task, error) {
	r := t.reserved.or(t.old)
	workUs := cmp.Or(t.workUs, t.oldExecUs)
	periodUs := cmp.Or(r.periodUs, t.timerUs)
	wcetUs := cmp.Or(r.runtimeUs, workUs)
	if t.policy != "SCHED_DEADLINE" {
		periodUs = cmp.Or(t.timerUs, r.periodUs)
		wcetUs = cmp.Or(workUs, r.runtimeUs)
		if r.runtimeUs > 0 && r.runtimeUs != wcetUs {
			t.Note("under %s dl-runtime is no budget but at most a time slice, and is ignored", t.policy)
		}
	}
	switch {
	case periodUs == 0 && r.runtimeUs > 0:
		return taskfile.Task{}, errors.New("it is not periodic: it has no dl-period and no timer, " +
			"so rt-app takes its dl-runtime for the period, and lets it run all the time")
	case periodUs == 0 || wcetUs == 0:
		return taskfile.Task{}, errors.New("it is not periodic: it needs dl-runtime and dl-period, or run and a timer")
	case workUs > wcetUs:
		t.Note("WARNING: thread %.60q has more work than its dl-runtime; "+
			"throttling is not modelled, so a job takes dl-runtime", t.name)
	}
	if t.timerUs != 0 && t.timerUs != periodUs {
		t.Note("dl-period is the period; a timer with another period is not modelled")
	}
	t.noteTimer()
	if t.policy == "SCHED_DEADLINE" {
		r.deadlineUs = t.reservedDeadlineUs(r)
	}
	task := taskfile.Task{Name: t.name, PeriodMs: periodUs / 1000, OffsetMs: t.delayUs / 1000}
	task.WCETMs, task.ACETMs = wcetUs/1000, min(workUs, wcetUs)/1000
	if r.deadlineUs != 0 {
		task.DeadlineMs = new(r.deadlineUs / 1000)
	}
	return task, nil
}

func (t *thread) addTasks() error {
	if t.instances == 0 {
		t.Note("thread %.60q has no instance", t.name)
		return nil
	}
	task, err := t.task()
	if err != nil {
		return err
	}
	switch {
	case t.policy == "SCHED_FIFO" || t.policy == "SCHED_RR":
		task.Priority, task.HasPriority = *cmp.Or(t.priority, new(10.0)), true
	case t.priority != nil:
		t.Note("priority is not modelled under %s", t.policy)
	}
	t.firstTask = len(t.Tasks)
	for i := 0; float64(i) < t.instances; i++ {
		if t.instances > 1 {
			task.Name = fmt.Sprintf("%.200s-%d", t.name, i)
		}
		if err := t.Add(task); err != nil {
			return err
		}
	}
	t.endTask = len(t.Tasks)
	return nil
}
