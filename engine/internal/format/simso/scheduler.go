package simso

import (
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
)

// schedulers has the settings that match each of SimSo's classes, by the name of the class in lower case.
var schedulers = map[string]taskfile.Settings{
	"edf":        {Scheduler: "edf", Placement: "global"},
	"edf2":       {Scheduler: "edf", Placement: "global"},
	"rm":         {Scheduler: "rm", Placement: "global"},
	"fp":         {Scheduler: "fp", Placement: "global"},
	"edzl":       {Scheduler: "edzl", Placement: "global"},
	"llf":        {Scheduler: "llf", Placement: "global"},
	"pd2":        {Scheduler: "pd2", Placement: "global"},
	"run":        {Scheduler: "run", Placement: "global"},
	"edf_mono":   {Scheduler: "edf"},
	"rm_mono":    {Scheduler: "rm"},
	"p_edf":      {Scheduler: "edf", Partition: "first-fit"},
	"p_edf2":     {Scheduler: "edf", Partition: "first-fit", PartitionOrder: "given"},
	"p_edf_wf":   {Scheduler: "edf", Partition: "worst-fit"},
	"p_rm":       {Scheduler: "rm", Partition: "worst-fit", PartitionOrder: "given"},
	"fixed_pedf": {Scheduler: "edf", Partition: "file"},
}

// readScheduler takes a class such as simso.schedulers.EDF, or a file such as ../schedulers/EDF.py.
func (r *reader) readScheduler(source string) {
	name := strings.TrimSuffix(source, ".py")
	r.scheduler = name[strings.LastIndexAny(name, `./\`)+1:]
	if source != "simso.schedulers."+r.scheduler {
		r.ownSource = source
	}
}

func (r *reader) setScheduler() {
	name := strings.ToLower(r.scheduler)
	asked, known := schedulers[name]
	switch {
	case r.scheduler == "":
	case !known:
		r.Note("the scheduler %.40s is not modelled; "+
			"the parameters scheduler and placement apply, by default partitioned EDF", r.scheduler)
	case name == "p_edf_wf" && r.Cores > 1:
		r.Note("P_EDF_WF is taken as worst fit, as its name says; SimSo 0.8.5 packs it by next fit")
	case strings.HasSuffix(name, "_mono") && r.Cores > 1:
		r.Note("%s is for one processor; the tasks are partitioned over %d", r.scheduler, r.Cores)
	}
	s := &r.Settings
	s.Scheduler, s.Placement = asked.Scheduler, asked.Placement
	s.Partition, s.PartitionOrder = asked.Partition, asked.PartitionOrder
	s.PriorityOrder = "high-first"
	for i, id := range r.cpus {
		t := &r.Tasks[i]
		if id != "" {
			t.Core, t.HasCore = r.processors[id]
		}
		if s.Partition == "file" && !t.HasCore {
			s.Partition = ""
			r.Note("Fixed_PEDF needs a processor's id as each task's cpu, and %.60q has none; "+
				"the parameter partition applies", t.Name)
		}
		// In SimSo, a task that names no priority has the priority 0.
		t.HasPriority = t.HasPriority || s.Scheduler == "fp"
	}
	if known {
		r.noteDifferences()
	}
}

// noteDifferences says where SimSo's schedule can differ from that of our scheduler of the same name.
func (r *reader) noteDifferences() {
	if r.ownSource != "" {
		r.Note("the scheduler %.200s is not read, but taken by its name for SimSo's built-in %s; "+
			"if it is your own, the results are not its own", r.ownSource, r.scheduler)
	}
	if r.Settings.Scheduler == "pd2" {
		r.Note(
			"SimSo 0.8.5 gives PD2 a quantum of 0.1 ms, and the default here is 1 ms; to match it, set quantum_ms=0.1")
	}
	if r.canTie() {
		r.Note("SimSo may run equally urgent jobs in another order, which can change response times, " +
			"preemptions and misses")
	}
}

// canTie reports whether the scheduler may have to choose between equally urgent jobs.
func (r *reader) canTie() bool {
	if r.Settings.Placement == "global" && len(r.Tasks) <= r.Cores {
		return false // No task ever waits for another.
	}
	// Two tasks can tie if they have the same rank. The deadlines or laxities of any two jobs may happen to be
	// equal, so under the schedulers that go by those, all tasks have one rank.
	ranks := map[float64]bool{}
	for _, t := range r.Tasks {
		switch r.Settings.Scheduler {
		case "rm":
			ranks[float64(taskfile.SpanNs(t.PeriodMs))] = true
		case "fp":
			ranks[t.Priority] = true
		default:
			ranks[0] = true
		}
	}
	return len(ranks) < len(r.Tasks)
}
