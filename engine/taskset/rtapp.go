package taskset

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
)

// These name the corrections to the reading of rt-app files. See [File.Corrections].
const (
	// RTAppGlobal is met where threads with no cpus make the placement global. Release 0.2.0 partitioned them.
	RTAppGlobal = "rt-app-global"
	// RTAppDeadline is met by a SCHED_DEADLINE thread with a runtime and a timer, but no period or deadline of
	// its reservation. Its deadline is that runtime, and release 0.2.0 took the timer's period.
	RTAppDeadline = "rt-app-deadline"
)

// readRTApp reads a use case as rt-app's src/rt-app_parse_config.c does.
func (b *builder) readRTApp(text string) error {
	root, err := syntax.ReadJSON(b.path, text)
	if err != nil {
		return err
	}
	all, global := root.Get("tasks"), root.Get("global")
	if len(all.Members) == 0 || all.Members[0].Key == "" {
		return syntax.Errorf(b.path, max(1, all.Line), `not an rt-app file: it needs an object "tasks" with a member for each thread`)
	}
	b.noteOptions("an rt-app file", true)
	if err := b.readDuration(global.Get("duration")); err != nil {
		return err
	}
	var threads []*thread
	for _, member := range all.Members {
		t := &thread{builder: b, name: member.Key, line: member.Line, policy: "SCHED_OTHER", instances: 1}
		t.readPolicy(global.Get("default_policy"))
		if err := t.read(member); err != nil {
			return syntax.Errorf(b.path, t.line, "thread %.60q: %w", member.Key, err)
		}
		if t.instances > 0 {
			threads = append(threads, t)
		}
	}
	b.noteSharedTimers(threads)
	b.setWork()
	b.setPolicy(threads)
	b.setAffinity(threads)
	return nil
}

// numberOf also takes a number in quotes.
func numberOf(m syntax.Member) (float64, bool) {
	if text, quoted := m.Value.(string); quoted {
		text = strings.TrimSpace(text)
		number, err := strconv.ParseFloat(text, 64)
		return number, err == nil && strings.Trim(text, "0123456789+-.eE") == ""
	}
	number, ok := m.Value.(float64)
	return number, ok
}

func (b *builder) readDuration(m syntax.Member) error {
	seconds, ok := numberOf(m)
	switch {
	case m.Line == 0:
	case !ok:
		return syntax.Errorf(b.path, m.Line, "duration must be a number of seconds")
	case seconds > 1e9:
		return syntax.Errorf(b.path, m.Line, "duration is past the limit of 10^12 ms")
	case seconds > 0:
		b.Horizon = FromMs(seconds * 1000)
	}
	return nil
}

// noteSharedTimers counts the threads of each timer that is not marked as unique.
func (b *builder) noteSharedTimers(threads []*thread) {
	users := map[string]float64{}
	for _, t := range threads {
		if t.hasTimer && !strings.HasPrefix(t.timerRef, "unique") {
			users[t.timerRef] += t.instances
		}
		if users[t.timerRef] > 1 {
			b.note("a timer that threads share is not modelled: each task has its own")
		}
	}
}

// setWork makes the threads' events the work of their jobs. Until now that is in ACETMs.
func (b *builder) setWork() {
	isExact := func(t Task) bool { return t.ACETMs == t.WCETMs }
	switch {
	case !slices.ContainsFunc(b.Tasks, func(t Task) bool { return t.ACETMs > 0 }):
		return
	case !slices.ContainsFunc(b.Tasks, func(t Task) bool { return !isExact(t) }):
		b.Settings.AtWCET = true
	default:
		b.Settings.ExecModel = "fixed"
		b.note("dl-runtime is the WCET, and a job takes the time of its thread's events, unless you set exec_ratio")
	}
	for i := range b.Tasks {
		if t := &b.Tasks[i]; b.Settings.AtWCET {
			t.ACETMs = 0
		} else if t.ACETMs == 0 {
			t.ACETMs = t.WCETMs
		}
	}
}

func (b *builder) setPolicy(threads []*thread) {
	b.Settings.PriorityOrder = "high-first"
	has := func(policies ...string) bool {
		return slices.ContainsFunc(threads, func(t *thread) bool { return slices.Contains(policies, t.policy) })
	}
	fixed := has("SCHED_FIFO", "SCHED_RR") && !has("SCHED_DEADLINE")
	if fixed {
		b.Settings.Scheduler = "fp"
	}
	for _, t := range threads {
		switch {
		case t.policy == "SCHED_DEADLINE" || t.policy == "SCHED_FIFO" && fixed:
		case t.policy == "SCHED_RR" && fixed:
			b.note("the time slices of SCHED_RR are not modelled; it is taken as SCHED_FIFO")
		case fixed:
			b.note("the policy %s is not modelled; such threads have the lowest priority", t.policy)
		default:
			b.note("the policy %s is not modelled; the parameter scheduler applies to all threads, by default EDF", t.policy)
		}
	}
	for i := range b.Tasks {
		b.Tasks[i].HasPriority = b.Tasks[i].HasPriority || fixed
	}
}

// setAffinity finds the placement that the threads' cpus amount to, if there is one.
func (b *builder) setAffinity(threads []*thread) {
	var groups [][]int
	for _, t := range threads {
		groups = append(groups, t.cpus)
	}
	slices.SortFunc(groups, slices.Compare)
	groups = slices.CompactFunc(groups, slices.Equal)
	if len(groups) == 0 {
		return
	}
	if groups[0] == nil {
		b.setFreeAffinity(groups[1:])
		return
	}
	used, size := slices.Concat(groups...), len(groups[0])
	slices.Sort(used)
	disjoint := len(slices.Compact(used)) == len(used)
	if !disjoint || slices.ContainsFunc(groups, func(cpus []int) bool { return len(cpus) != size }) {
		b.noteUnevenAffinity()
		return
	}
	b.Cores = len(used)
	switch {
	case size == 1:
		b.Cores, b.Settings.Partition = used[len(used)-1]+1, "file"
	case len(groups) == 1:
		b.Settings.Placement = "global"
		return
	default:
		b.Settings.Placement, b.Settings.Partition = "clustered", "file"
		b.Settings.ClusterCores = size
	}
	for _, t := range threads {
		core := t.cpus[0]
		if size > 1 {
			group, _ := slices.BinarySearchFunc(groups, t.cpus, slices.Compare)
			core = group * size
		}
		for i := t.firstTask; i < t.endTask; i++ {
			b.Tasks[i].Core, b.Tasks[i].HasCore = core, true
		}
	}
}

// setFreeAffinity is for a file in which some threads have no cpus, so that Linux may run them on any core.
// It takes the distinct cpus of the other threads.
func (b *builder) setFreeAffinity(others [][]int) {
	switch {
	case len(others) == 0:
		b.note("threads with no cpus may run on any core, as in Linux, and the file does not say how many there are")
	case len(others) == 1 && isWholeMachine(others[0]):
		b.Cores = len(others[0])
		b.note("threads with no cpus are taken to share the %d cores that the other threads name", b.Cores)
	default:
		b.noteUnevenAffinity()
		return
	}
	b.Settings.Placement = "global"
	b.corrected(RTAppGlobal)
}

// isWholeMachine reports whether sorted, distinct cpus are several, and run from 0 with no gap.
func isWholeMachine(cpus []int) bool { return len(cpus) > 1 && cpus[len(cpus)-1] == len(cpus)-1 }

func (b *builder) noteUnevenAffinity() {
	b.note("WARNING: cpus is not modelled where threads' sets overlap or differ in size, or only some threads have one; " +
		"the parameters cores, placement and partition apply, and by default the tasks are partitioned anew")
}
