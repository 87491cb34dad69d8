package scheduling

import (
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
	if hadObjection || r.policyObjection() == "" {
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
