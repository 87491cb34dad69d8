package scheduling

// This file has the refusals and the notes about scheduling.

import (
	"fmt"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

func checkGlobalCores(p *param.Point) error {
	if p.Text(param.Placement) != "global" || hasEqualCores(p) {
		return nil
	}
	return p.Errorf([]int{param.Placement, param.Chip},
		"placement=global cannot be used on %s, whose cores are unequal; use clustered", p.Text(param.Chip))
}

func refuseLoneClusterCores(p *param.Point) error {
	if !p.Given(param.ClusterCores) || p.Given(param.Placement) {
		return nil
	}
	return p.Errorf([]int{param.ClusterCores}, "cluster_cores is for placement=clustered; set that too")
}

func checkClusters(p *param.Point) error {
	if p.Text(param.Placement) != "clustered" || !p.IsNull(param.Chip) {
		return nil
	}
	atFault := []int{param.ClusterCores, param.Placement, param.Cores}
	if p.IsNull(param.ClusterCores) {
		return p.Errorf(atFault, "placement=clustered needs cluster_cores, the number of cores in a group")
	}
	if cores, size := p.Int(param.Cores), p.Int(param.ClusterCores); cores%size != 0 {
		return p.Errorf(atFault,
			"%d cores do not divide into groups of %d; change cluster_cores, or leave the point out with where",
			cores, size)
	}
	return nil
}

func notePartitionedOptimal(p *param.Point) error {
	isByDefault := p.Text(param.Placement) == defaultPlacement && !p.Given(param.Placement)
	if scheduler := p.Scheduler(); scheduler.Traits.Optimal && isByDefault && param.CoresOf(p.Point) > 1 {
		p.Notef("%s is made for several cores, and the default placement is partitioned; set placement=global",
			scheduler.Name)
	}
	return nil
}

func checkScheduler(p *param.Point) error {
	objection := p.Scheduling().Objection(p.Scheduling().Scheduler)
	if objection == "" {
		return nil
	}
	return p.Errorf([]int{param.Preemption, param.Placement, param.Scheduler},
		"the scheduler %s cannot work with %s: it %s", p.Text(param.Scheduler), describe(p), objection)
}

func checkPolicy(p *param.Point) error {
	objection := p.Scheduling().Objection(p.Policy().Sample)
	if objection == "" {
		return nil
	}
	return p.Errorf([]int{param.Policy, param.Scheduler, param.Placement, param.Preemption},
		"the policy %s cannot work with %s: it %s; "+
			"use full-speed, race-to-idle or static, or leave the point out with where",
		p.Text(param.Policy), describe(p), objection)
}

func checkPartitioner(p *param.Point) error {
	objection := p.Scheduling().Objection(p.Plugins.Partitions.Sample(p.Text(param.Partition)))
	if objection == "" {
		return nil
	}
	return p.Errorf([]int{param.Partition, param.Scheduler, param.Placement, param.Preemption},
		"the partition %s cannot work with %s: it %s", p.Text(param.Partition), describe(p), objection)
}

// describe returns the settings that a plug-in or a test may object to.
func describe(p *param.Point) string {
	return fmt.Sprintf("scheduler=%s placement=%s preemption=%s",
		p.Text(param.Scheduler), p.Text(param.Placement), p.Text(param.Preemption))
}

func checkTestHasWork(p *param.Point) error {
	horizonMs := p.Float(param.Horizon)
	if horizonMs >= 1e-6 || horizonMs == 0 && p.Scheduling().HasTest() {
		return nil
	}
	return p.Errorf([]int{param.Horizon},
		"horizon_ms is %g; it must be at least 1e-06, or 0 to run a test alone, which needs the parameter test",
		horizonMs)
}

func checkTestApplies(p *param.Point) error {
	test, name := p.Scheduling().Test, p.Text(param.Test)
	if objection := p.Scheduling().TestObjection(); objection != "" {
		return p.Errorf([]int{param.Test}, "the test %s does not apply to %s: it %s", name, describe(p), objection)
	}
	switch isUtilizationBound := test == analysis.LiuLayland || test == analysis.Hyperbolic; {
	case isUtilizationBound && p.Float(param.DeadlineSpread)+p.Float(param.JitterRatio) > 0:
		return p.Errorf([]int{param.Test}, "the test %s is for deadlines at the periods and no jitter; use rta", name)
	case isUtilizationBound && p.File != nil && p.File.ShortWindows:
		p.NoteFile("%s says nothing of jitter or of deadlines before the periods, so it does not pass; use rta", name)
	}
	return nil
}

func noteUnsafePolicy(p *param.Point) error {
	if p.Scheduling().HasTest() && !isSafe(p) {
		p.Notef("a test's verdict is for cores that are awake at their top speed; "+
			"under %s, a set that passes may still miss", p.Text(param.Policy))
	}
	return nil
}

// isSafe reports whether the policy promises that a set which passes its test misses nothing at this point.
func isSafe(p *param.Point) bool {
	return p.Policy().Traits.IsSafe(p.Scheduling(), param.HazardsOf(p.Point))
}

func checkPriorities(p *param.Point) error {
	file, scheduler := p.File, p.Scheduler()
	if !scheduler.Traits.NeedsPriorities {
		if file != nil && file.Priorities > 0 && file.Settings.PriorityOrder == "" && !scheduler.IsUndeclared {
			p.NoteFile("ignored columns: priority, unless scheduler=fp")
		}
		return nil
	}
	if file == nil || file.Priorities == 0 {
		return p.Errorf([]int{param.Scheduler},
			"scheduler=%s needs a task file with a priority for each task; to derive them, use rm or dm",
			scheduler.Name)
	}
	if file.Priorities < len(file.Tasks) {
		return p.Errorf([]int{param.Scheduler},
			"%s: scheduler=%s needs a priority for each task, and only %d of %d have one",
			p.Text(param.TaskFile), scheduler.Name, file.Priorities, len(file.Tasks))
	}
	mostUrgent := file.Lowest
	if p.Text(param.PriorityOrder) == "high-first" {
		mostUrgent = file.Highest
	}
	p.NoteFile("with priority_order=%s, the most urgent task is %.60q, of priority %g",
		p.Text(param.PriorityOrder), param.TaskName(file.Tasks, mostUrgent), file.Tasks[mostUrgent].Priority)
	return nil
}

func checkCoresOfFile(p *param.Point) error {
	file := p.File
	if p.Text(param.Partition) != "file" {
		if file != nil && file.Placed > 0 && file.Settings.Partition != "file" && file.Settings.Scheduler == "" {
			p.NoteFile("ignored columns: core, unless partition=file")
		}
		return nil
	}
	atFault := []int{param.Partition, param.TaskFile}
	switch cores := param.CoresOf(p.Point); {
	case p.Text(param.Generator) == "automotive":
	case file == nil || file.Placed < len(file.Tasks):
		return p.Errorf(atFault, "partition=file needs a task file with a core, from 0, for each task")
	case file.LastCore >= cores:
		return p.Errorf(atFault, "%s puts a task on core %d, and with %d cores the last is %d; cores count from 0",
			p.Text(param.TaskFile), file.LastCore, cores, cores-1)
	}
	return nil
}
