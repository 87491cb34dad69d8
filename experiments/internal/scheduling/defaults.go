package scheduling

// This file derives the defaults that depend on other parameters. Most come from a task file that says how it is
// to be scheduled. A file gives way to the user. Take a SimSo file that asks for global RM:
//
//	the user sets      the run has
//	nothing            global rm under full-speed, since la-realloc cannot work with that
//	test=rta           partitioned rm, since rta is for one core at a time
//	policy=la-dvs      partitioned edf, with a warning

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

func deriveOnMiss(p *param.Point) { p.SetDefault(param.OnMiss, p.File.Settings.OnMiss) }

func derivePartitionOrder(p *param.Point) {
	p.SetDefault(param.PartitionOrder, p.File.Settings.PartitionOrder)
}

func deriveScheduler(p *param.Point) { p.SetDefault(param.Scheduler, p.File.Settings.Scheduler) }

func derivePriorityOrder(p *param.Point) {
	if !p.KeepsDefaults() {
		p.SetDefault(param.PriorityOrder, p.File.Settings.PriorityOrder)
	}
}

func derivePartition(p *param.Point) {
	switch {
	case p.Text(param.Generator) == "automotive":
		p.SetDefault(param.Partition, "file") // this generator makes the tasks of each core
	case p.File == nil:
	case p.File.Settings.Partition == "file" && p.File.LastCore >= param.CoresOf(p.Point) && !p.Given(param.Partition):
		p.NoteFile("it puts tasks on core %d, and there are fewer cores, so they are placed anew", p.File.LastCore)
	default:
		p.SetDefault(param.Partition, p.File.Settings.Partition)
	}
}

func derivePlacement(p *param.Point) {
	switch asked := &p.File.Settings; {
	case asked.Placement == "" || p.Given(param.Placement) || param.CoresOf(p.Point) == 1:
	case asked.Placement == "global" && p.Given(param.Partition):
		p.NoteFile("it asks for global placement, but partition is set, so the tasks are partitioned")
	case asked.Placement == "global" && !hasEqualCores(p):
		p.NoteFile("it asks for global placement, but the cores are unequal, so the tasks are partitioned")
	default:
		if asked.ClusterCores > 0 && p.IsNull(param.Chip) && !p.Given(param.ClusterCores) {
			p.SetFloat(param.ClusterCores, float64(asked.ClusterCores))
		}
		p.SetText(param.Placement, asked.Placement)
		giveUpGlobal(p)
	}
}

// giveUpGlobal partitions the tasks of a file that asks for global placement, where that lets the user's test
// or policy work with the file's scheduler.
func giveUpGlobal(p *param.Point) {
	underGlobal := obstacle(p)
	if underGlobal == "" || p.Text(param.Placement) != "global" {
		return
	}
	p.SetText(param.Placement, defaultPlacement)
	if obstacle(p) != "" {
		p.SetText(param.Placement, "global")
		return
	}
	p.NoteFile("WARNING: it asks for global placement, under which %s cannot work; "+
		"with that, the tasks are partitioned", underGlobal)
}

// obstacle names the user's test or policy, if that cannot work with the point's present scheduling.
func obstacle(p *param.Point) string {
	scheduling := present(p)
	// For a policy, other files give up their scheduler as well, in derivePolicy. Their runs must keep their bits.
	keepsScheduler := slices.Contains(p.File.Corrections, taskset.RTAppGlobal)
	switch {
	case scheduling.TestObjection() != "":
		return "the test " + p.Text(param.Test)
	case keepsScheduler && p.Given(param.Policy) && scheduling.Objection(p.Policy().Sample) != "":
		return "the policy " + p.Text(param.Policy)
	}
	return ""
}

func derivePolicy(p *param.Point) {
	isAboutScheduling := p.Given(param.Scheduler) || p.Given(param.Placement) || p.Given(param.Preemption) ||
		p.Given(param.Test)
	switch {
	case p.File == nil:
	case fileHindersPolicy(p):
		reconcileWithFile(p)
	case !isAboutScheduling && !p.Given(param.Policy):
		noteDefaultPolicy(p)
	}
	if isAboutScheduling {
		p.SetDefault(param.Policy, plainPolicy)
	}
}

// fileHindersPolicy reports whether the policy cannot work, and could without the file's scheduler and placement.
func fileHindersPolicy(p *param.Point) bool {
	scheduling := present(p)
	if scheduling.Objection(p.Policy().Sample) == "" {
		return false
	}
	if !p.Given(param.Scheduler) {
		scheduling.Scheduler = p.Plugins.Schedulers.Get(DefaultScheduler).Sample
	}
	if !p.Given(param.Placement) {
		scheduling.GroupCores = 0
	}
	return scheduling.Objection(p.Policy().Sample) == ""
}

// reconcileWithFile makes a default policy give way to the file, and the file give way to a policy that the user set.
func reconcileWithFile(p *param.Point) {
	asked := p.Text(param.Placement) + " " + p.Text(param.Scheduler)
	if !p.Given(param.Policy) {
		p.SetText(param.Policy, plainPolicy)
		p.NoteFile("it asks for %s, so the default policy is %s", asked, plainPolicy)
		return
	}
	p.SetDefault(param.Scheduler, DefaultScheduler)
	p.SetDefault(param.Placement, defaultPlacement)
	p.NoteFile("WARNING: it asks for %s, under which %s cannot work; with that policy it runs under %s %s",
		asked, p.Text(param.Policy), p.Text(param.Placement), p.Text(param.Scheduler))
}

// noteDefaultPolicy warns that a file which says how it is scheduled is run under a policy that it did not ask for.
func noteDefaultPolicy(p *param.Point) {
	const what = "it runs under the default policy, %s, which lowers the speed and may move tasks between cores; "
	switch policy := p.Text(param.Policy); {
	case p.File.Settings.Scheduler != "":
		p.NoteFile(what+"policy=full-speed is what SimSo does", policy)
	case p.File.Settings.Partition == "file" && p.Text(param.Partition) == "file":
		p.NoteFile(what+"policy=full-speed keeps each task on the core that the file names", policy)
	}
}

// deriveResponseTimes turns them on, unless the run keeps the defaults of release 0.1.0.
func deriveResponseTimes(p *param.Point) {
	isAsked, isNeeded := p.Timing()
	isOff := p.Text(param.ResponseTimes) == "off"
	switch {
	case isNeeded:
		p.SetKeepsDefaults(false)
	case isAsked:
		p.SetKeepsDefaults(isOff && p.Given(param.ResponseTimes))
	default:
		// Release 0.2.0 kept the defaults of a generated set even with response_times on.
		p.SetKeepsDefaults(isOff || p.File == nil)
	}
	if !p.KeepsDefaults() && isOff {
		p.SetText(param.ResponseTimes, "on")
	}
}
