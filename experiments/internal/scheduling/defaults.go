package scheduling

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

// takeFileSettings makes how a task file asks to be run the default of each parameter concerned.
func (r *resolver) takeFileSettings() {
	asked := &r.file.Settings
	param.SetDefault(r.Point, param.OnMiss, asked.OnMiss)
	param.SetDefault(r.Point, param.PriorityOrder, asked.PriorityOrder)
	param.SetDefault(r.Point, param.PartitionOrder, asked.PartitionOrder)
	if asked.Partition == "file" && r.file.LastCore >= param.CoresOf(r.Point) && !r.Given(param.Partition) {
		r.noteFile("it puts tasks on core %d, and there are fewer cores, so they are placed anew", r.file.LastCore)
	} else {
		param.SetDefault(r.Point, param.Partition, asked.Partition)
	}
	hadObjection := r.policyObjection() != ""
	param.SetDefault(r.Point, param.Scheduler, asked.Scheduler)
	r.takePlacement()
	r.giveUpGlobal()
	if hadObjection || r.policyObjection() == "" {
		r.noteDefaultPolicy()
		return
	}
	setting := r.Text(param.Placement) + " " + r.Text(param.Scheduler)
	if !r.Given(param.Policy) {
		r.SetText(param.Policy, "full-speed")
		r.noteFile("it asks for %s, so the default policy is full-speed", setting)
		return
	}
	param.SetDefault(r.Point, param.Scheduler, "edf")
	param.SetDefault(r.Point, param.Placement, "partitioned")
	r.noteFile("WARNING: it asks for %s, under which %s cannot work; with that policy it runs under %s %s",
		setting, r.Text(param.Policy), r.Text(param.Placement), r.Text(param.Scheduler))
}

// noteDefaultPolicy warns that a file which says how it is scheduled is run under a policy that it did not ask for.
func (r *resolver) noteDefaultPolicy() {
	// Giving any but the first of these makes the default policy full-speed.
	deciding := []int{param.Policy, param.Scheduler, param.Placement, param.Preemption, param.Test}
	if slices.ContainsFunc(deciding, r.Given) {
		return
	}
	const what = "it runs under the default policy, %s, which lowers the speed and may move tasks between cores; "
	switch policy := r.Text(param.Policy); {
	case r.file.Settings.Scheduler != "":
		r.noteFile(what+"policy=full-speed is what SimSo does", policy)
	case r.file.Settings.Partition == "file" && r.Text(param.Partition) == "file":
		r.noteFile(what+"policy=full-speed keeps each task on the core that the file names", policy)
	}
}

// giveUpGlobal partitions the tasks of a file that asks for global placement, where that lets the user's test
// or policy work with the file's scheduler.
func (r *resolver) giveUpGlobal() {
	// Other files give up their scheduler as well for a policy, and their runs must keep their bits.
	keepsScheduler := slices.Contains(r.file.Corrections, taskset.RTAppGlobal)
	obstacle := func() string {
		switch s := r.scheduling(); {
		case s.TestObjection() != "":
			return "the test " + r.Text(param.Test)
		case keepsScheduler && r.Given(param.Policy) && r.policyObjection() != "":
			return "the policy " + r.Text(param.Policy)
		}
		return ""
	}
	underGlobal := obstacle()
	if underGlobal == "" || r.Given(param.Placement) || r.Text(param.Placement) != "global" {
		return
	}
	r.SetText(param.Placement, "partitioned")
	if obstacle() != "" {
		r.SetText(param.Placement, "global")
		return
	}
	r.noteFile("WARNING: it asks for global placement, under which %s cannot work; with that, the tasks are partitioned",
		underGlobal)
}

func (r *resolver) takePlacement() {
	asked, cores := &r.file.Settings, param.CoresOf(r.Point)
	switch {
	case asked.Placement == "" || r.Given(param.Placement) || cores == 1:
	case asked.Placement == "global" && r.Given(param.Partition):
		r.noteFile("it asks for global placement, but partition is set, so the tasks are partitioned")
	case asked.Placement == "global" && !r.hasEqualCores():
		r.noteFile("it asks for global placement, but the cores are unequal, so the tasks are partitioned")
	case asked.ClusterCores > 0 && r.IsNull(param.Chip) && !r.Given(param.ClusterCores):
		r.SetFloat(param.ClusterCores, float64(asked.ClusterCores))
		fallthrough
	default:
		r.SetText(param.Placement, asked.Placement)
	}
}

func (r *resolver) hasEqualCores() bool {
	chip := param.ChipOf(r.Point)
	if chip == nil {
		return true
	}
	slowest, fastest := chip.TopSpeeds()
	return slowest == fastest
}
