// Package rtapp reads a use case of rt-app, a program that runs periodic threads on Linux. Its times are in µs:
//
//	{"tasks": {"a": {"policy": "SCHED_DEADLINE", "dl-runtime": 2000, "dl-period": 10000, "cpus": [0]}}}
//
// It follows src/rt-app_parse_config.c of rt-app. Each thread becomes one task for each of its instances
// (thread.go). The scheduler and the placement then follow from all the threads together.
package rtapp

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// These name the corrections to this reader. Package taskset says which files meet them.
const (
	GlobalCorrection   = "rt-app-global"
	DeadlineCorrection = "rt-app-deadline"
)

// A useCase is a file of rt-app. Its methods deal with what concerns all threads together.
type useCase struct{ *taskfile.File }

// readUseCase reads the threads, and then works out the settings from them.
func readUseCase(f *taskfile.File) error {
	root, _ := f.Source.JSON() // The format recognises only valid JSON.
	global := root.Get("global")
	u := useCase{f}
	u.NoteOptions(true)
	if err := u.readDuration(global.Get("duration")); err != nil {
		return err
	}
	var threads []*thread
	for _, member := range root.Get("tasks").Members {
		t := &thread{File: f, name: member.Key, line: member.Line, policy: "SCHED_OTHER", instances: 1}
		t.readPolicy(global.Get("default_policy"))
		if err := t.read(member); err != nil {
			return u.Errorf(t.line, "thread %.60q: %w", member.Key, err)
		}
		if t.instances > 0 {
			threads = append(threads, t)
		}
	}
	u.noteSharedTimers(threads)
	u.setWork()
	u.setPolicy(threads)
	u.setAffinity(threads)
	return nil
}

// numberOf returns a member's number, which may be in quotes.
func numberOf(m syntax.Member) (float64, bool) {
	if text, quoted := m.Value.(string); quoted {
		return source.ParseDecimal(strings.TrimSpace(text))
	}
	number, ok := m.Value.(float64)
	return number, ok
}

func (u useCase) readDuration(m syntax.Member) error {
	seconds, ok := numberOf(m)
	switch {
	case m.Line == 0:
	case !ok:
		return u.Errorf(m.Line, "duration must be a number of seconds")
	case seconds > 1e9:
		return u.Errorf(m.Line, "duration is past the limit of 10^12 ms")
	case seconds > 0:
		u.HorizonMs = seconds * 1000
	}
	return nil
}

// noteSharedTimers tells the user if several threads use one timer. A timer whose name starts with "unique" is
// never shared.
func (u useCase) noteSharedTimers(threads []*thread) {
	users := map[string]float64{}
	for _, t := range threads {
		if t.hasTimer && !strings.HasPrefix(t.timerRef, "unique") {
			users[t.timerRef] += t.instances
		}
		if users[t.timerRef] > 1 {
			u.Note("a timer that threads share is not modelled: each task has its own")
		}
	}
}

// setWork decides how long jobs take. Each task's ACETMs has the time of its thread's events, or 0 if there are
// none. If that equals the WCET for every task, jobs simply take their WCET.
func (u useCase) setWork() {
	isBelowWCET := func(t taskfile.Task) bool { return t.ACETMs != t.WCETMs }
	switch {
	case !slices.ContainsFunc(u.Tasks, func(t taskfile.Task) bool { return t.ACETMs > 0 }):
		return
	case !slices.ContainsFunc(u.Tasks, isBelowWCET):
		u.Settings.AtWCET = true
	default:
		u.Settings.ExecModel = "fixed"
		u.Note("dl-runtime is the WCET, and a job takes the time of its thread's events, unless you set exec_ratio")
	}
	for i := range u.Tasks {
		if t := &u.Tasks[i]; u.Settings.AtWCET {
			t.ACETMs = 0
		} else if t.ACETMs == 0 {
			t.ACETMs = t.WCETMs
		}
	}
}

// setPolicy chooses fixed priorities if some thread has them, and none has SCHED_DEADLINE. It notes every policy
// that the chosen scheduler does not match.
func (u useCase) setPolicy(threads []*thread) {
	u.Settings.PriorityOrder = "high-first"
	has := func(policies ...string) bool {
		return slices.ContainsFunc(threads, func(t *thread) bool { return slices.Contains(policies, t.policy) })
	}
	fixed := has("SCHED_FIFO", "SCHED_RR") && !has("SCHED_DEADLINE")
	if fixed {
		u.Settings.Scheduler = "fp"
	}
	for _, t := range threads {
		switch {
		case t.policy == "SCHED_DEADLINE" || t.policy == "SCHED_FIFO" && fixed:
		case t.policy == "SCHED_RR" && fixed:
			u.Note("the time slices of SCHED_RR are not modelled; it is taken as SCHED_FIFO")
		case fixed:
			u.Note("the policy %s is not modelled; such threads have the lowest priority", t.policy)
		default:
			u.Note("the policy %s is not modelled; the parameter scheduler applies to all threads, by default EDF",
				t.policy)
		}
	}
	for i := range u.Tasks {
		u.Tasks[i].HasPriority = u.Tasks[i].HasPriority || fixed
	}
}

// setAffinity finds the placement that the threads' cpus amount to, if there is one. For two threads:
//
//	[0] and [2]          partitioned as the file says, on 3 cores
//	[0, 1] and [0, 1]    global, on 2 cores
//	[0, 1] and [2, 3]    clustered, in two clusters of 2 cores
//	[0, 1] and [1, 2]    not modelled, so there is a warning
func (u useCase) setAffinity(threads []*thread) {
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
		u.setFreeAffinity(groups[1:])
		return
	}
	used := slices.Concat(groups...)
	size := len(groups[0])
	slices.Sort(used)
	disjoint := len(slices.Compact(used)) == len(used)
	if !disjoint || slices.ContainsFunc(groups, func(cpus []int) bool { return len(cpus) != size }) {
		u.noteUnevenAffinity()
		return
	}
	u.Cores = len(used)
	switch {
	case size == 1:
		u.Cores = used[len(used)-1] + 1
		u.Settings.Partition = "file"
	case len(groups) == 1:
		u.Settings.Placement = "global"
		return
	default:
		u.Settings.Placement, u.Settings.Partition = "clustered", "file"
		u.Settings.ClusterCores = size
	}
	for _, t := range threads {
		core := t.cpus[0]
		if size > 1 {
			group, _ := slices.BinarySearchFunc(groups, t.cpus, slices.Compare)
			core = group * size
		}
		for i := t.firstTask; i < t.endTask; i++ {
			u.Tasks[i].Core, u.Tasks[i].HasCore = core, true
		}
	}
}

// setFreeAffinity is for a file in which some threads have no cpus, so that Linux may run them on any core. It is
// given the distinct sets of cpus of the other threads.
func (u useCase) setFreeAffinity(others [][]int) {
	switch {
	case len(others) == 0:
		u.Note("threads with no cpus may run on any core, as in Linux, and the file does not say how many there are")
	case len(others) == 1 && isWholeMachine(others[0]):
		u.Cores = len(others[0])
		u.Note("threads with no cpus are taken to share the %d cores that the other threads name", u.Cores)
	default:
		u.noteUnevenAffinity()
		return
	}
	u.Settings.Placement = "global"
	u.Corrected(GlobalCorrection)
}

// isWholeMachine reports whether a sorted set has several cpus, and they run from 0 with no gap.
func isWholeMachine(cpus []int) bool { return len(cpus) > 1 && cpus[len(cpus)-1] == len(cpus)-1 }

func (u useCase) noteUnevenAffinity() {
	u.Note("WARNING: cpus is not modelled where threads' sets overlap or differ in size, " +
		"or only some threads have one; the parameters cores, placement and partition apply, " +
		"and by default the tasks are partitioned anew")
}
