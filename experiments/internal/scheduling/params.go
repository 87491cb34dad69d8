package scheduling

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/script"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/sweep"
)

const (
	// DefaultScheduler is also the one that the engine has built in.
	DefaultScheduler = "edf"
	defaultPlacement = "partitioned"
	// plainPolicy is the default wherever a point is about scheduling, and not about energy.
	plainPolicy = "full-speed"
)

// Params declares the parameters of scheduling.
func Params(plugins *plugin.Plugins) param.Stage {
	const ofFile = "a task file that has its own"
	prepare := []func(*param.Point){setScheduling}
	return param.Stage{AreTreatments: true, Prepare: prepare, Params: []*param.Declaration{
		param.Choice(param.Placement, "placement", defaultPlacement, "global", "clustered").
			Help("whether a task has one core, all of them, or a group").
			FromFile(ofFile+", unless the test or the policy cannot work with that", derivePlacement,
				param.Scheduler, param.Partition).
			Check(checkGlobalCores).
			TimedIfGiven().
			TimedWhen(func(p *param.Point) bool { return groupCores(p.Point) != 1 }),
		param.CoreCount(param.ClusterCores, "cluster_cores", "").
			Help("neighbouring cores in a group, under clustered placement").
			ExcludedBy(param.ByChip).
			Applies(underClusters).
			Otherwise(refuseLoneClusterCores).
			Check(checkClusters).
			TimedIfGiven(),
		pluginChoice(param.Scheduler, "scheduler", DefaultScheduler, &plugins.Schedulers).
			Help("which of the ready jobs run").
			FromFile(ofFile+", unless the policy cannot work with that", deriveScheduler, param.OnMiss,
				param.PartitionOrder).
			Check(notePartitionedOptimal, checkScheduler).
			Timed(),
		pluginChoice(param.Policy, "policy", "la-realloc", &plugins.Policies).
			Help("how speed, sleep and moves are managed; "+
				"full-speed by default where scheduler, placement, preemption or test is set").
			DependsOn("`full-speed` if `scheduler`, `placement`, `preemption` or `test` is set, "+
				"or if `la-realloc` cannot work with what a task file asks for", derivePolicy, param.Placement).
			Check(checkPolicy).
			TimedWhen(func(p *param.Point) bool { return p.Policy().Origin == plugin.Later }),
		pluginChoice(param.Test, "test", param.Tests[0], &plugins.Tests, param.Tests...).
			Help("schedulability test").
			Check(checkTestHasWork, checkTestApplies, noteUnsafePolicy).
			Timed(),
		param.Choice(param.PriorityOrder, "priority_order", "low-first", "high-first").
			Help("which priorities are the most urgent; high-first for SimSo and rt-app files").
			FromFile(ofFile, derivePriorityOrder, param.ResponseTimes).
			Applies(withPriorities).
			Check(checkPriorities).
			TimedIfGiven(),
		param.Period(param.Quantum, "quantum_ms", "1").
			Help("of llf and pd2").
			Applies(withQuanta).
			TimedIfGiven(),

		pluginChoice(param.Partition, "partition", param.Partitions[0], &plugins.Partitions, param.Partitions...).
			Help("how tasks are first placed").
			DependsOn(ofFile+"; `file` under `automotive`", derivePartition).
			Applies(withPartition).
			Check(checkCoresOfFile, checkPartitioner).
			TimedWhen(func(p *param.Point) bool { return isOneOf(p, param.Partition, "file", "efficient") }),
		param.Fraction(param.PartitionCapacity, "partition_capacity", "1").
			Help("utilization up to which first-fit, best-fit and efficient fill a core").
			Applies(withFilledCores),
		param.Choice(param.PartitionOrder, "partition_order", "largest", "given").
			Help("order in which tasks are placed").
			FromFile(ofFile, derivePartitionOrder).
			Applies(withOrderedPartition).
			Timed(),

		param.Choice(param.Preemption, "preemption", "full", "none").
			Help("with none, a job that has started keeps its core").
			Timed(),
		param.Choice(param.OnMiss, "on_miss", "continue", "abort").
			Help("whether a job unfinished at its deadline runs on, or is dropped").
			FromFile(ofFile, deriveOnMiss).
			Timed(),
		param.Amount(param.PreemptionCost, "preemption_cost_ms", "0", "ms").
			Help("work added to a job that resumes on the core it left").
			Timed(),
		param.Amount(param.MigrationCost, "migration_cost_ms", "0", "ms").
			Help("work added to a job that resumes on another core").
			Timed(),
		param.Choice(param.ResponseTimes, "response_times", "off", "on").
			Help("fills the timing columns; on wherever a newer policy, or a parameter from scheduler to chip, is set").
			DependsOn("`on` in any run that release 0.1.0 could not describe", deriveResponseTimes, param.Policy).
			AfterTiming(),
	}}
}

// pluginChoice declares a parameter whose values are the engine's own words, the plug-ins of a registry, and scripts.
func pluginChoice[T any](place int, name, standard string, registry *plugin.Registry[T],
	words ...string) *param.Declaration {
	return param.New(place, sweep.Param{
		Name: name, Type: sweep.Text, Default: standard, Words: slices.Concat(words, registry.Words()),
		Versions: registry.Versions, Extension: script.Extension,
	})
}

var (
	underClusters = &param.Condition{
		Text:  "under `clustered` placement",
		Holds: func(p *param.Point) bool { return p.Text(param.Placement) == "clustered" },
	}
	withPriorities = &param.Condition{
		Text: "to a task file, under a scheduler that needs priorities, such as `fp`",
		Holds: func(p *param.Point) bool {
			scheduler := p.Scheduler()
			return p.KeepsDefaults() || p.File != nil && (scheduler.Traits.NeedsPriorities || scheduler.IsUndeclared)
		},
	}
	withQuanta = &param.Condition{
		Text: "under a scheduler that uses a quantum, such as `llf` and `pd2`",
		Holds: func(p *param.Point) bool {
			return p.KeepsDefaults() || p.Scheduler().Traits.UsesQuantum || p.Scheduler().IsUndeclared
		},
	}
	withPartition   = &param.Condition{Text: "unless the placement is `global`", Holds: hasPartition}
	withFilledCores = &param.Condition{
		Text: "under `first-fit`, `best-fit`, `efficient` and a partition of your own",
		Holds: func(p *param.Point) bool {
			return hasPartition(p) && !isOneOf(p, param.Partition, "worst-fit", "file")
		},
	}
	withOrderedPartition = &param.Condition{
		Text:  "under any `partition` but `file`",
		Holds: func(p *param.Point) bool { return hasPartition(p) && p.Text(param.Partition) != "file" },
	}
)

func hasPartition(p *param.Point) bool {
	return p.KeepsDefaults() || p.Text(param.Placement) != "global"
}

func isOneOf(p *param.Point, parameter int, words ...string) bool {
	return slices.Contains(words, p.Text(parameter))
}
