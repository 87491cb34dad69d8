// Package param is how the scheduling model declares its parameters, and resolves a point by those declarations.
//
// A parameter is declared once, with all its rules, in the package that hands it to the engine: workload,
// scheduling or platform. This declaration is from package platform:
//
//	param.Fraction(param.PartitionCapacity, "partition_capacity", "1").
//		Help("utilization up to which first-fit, best-fit and efficient fill a core").
//		Applies(withFilledCores),
//
// [Declaration] lists the kinds of rule, and [Table.Resolve] applies them. The tables of docs/parameters.md are
// made from the same declarations. A parameter that belongs to one policy or scheduler is not declared here, but
// in that plug-in's [engine.Traits].
//
// In a grid, a rule runs again only when something that it has read has changed. That needs no declaration. But a rule
// must depend on nothing but its [Point], and hand what it finds to later rules only as a value or a fact (facts.go).
package param

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// The places of the parameters among the columns. Programs know them by these numbers, so a new one goes last.
const (
	Policy = iota
	Cores
	Tasks
	Utilization
	Generator
	MaxTaskUtilization
	PeriodMin
	PeriodMax
	PeriodStep
	PeriodDistribution
	PeriodMenu
	TaskFile
	ExecRatio
	ExecModel
	SwitchEnergy
	CriticalSpeed
	SleepThreshold
	IdleSpeed
	AlwaysOn
	SleepPower
	MigrationEnergy
	PowerModel
	DVSDomain
	Partition
	PartitionCapacity
	Horizon
	TaskColumns
	TimeUnit
	PowerRows
	Scheduler
	Placement
	ClusterCores
	Preemption
	OnMiss
	PreemptionCost
	MigrationCost
	Quantum
	PriorityOrder
	PartitionOrder
	ArrivalSpread
	JitterRatio
	DeadlineSpread
	Test
	ResponseTimes
	WakeLatency
	WakeTiming
	SpeedChange
	SpeedChangeEnergy
	CoresPerDomain
	Chip
	Bound
	WCETScale
	CoreResistance
	CoreTimeConstant
	PackageResistance
	PackageTimeConstant
	Ambient
	Reference
	LeakageDoubling
	HeatStep
	Throttle
	StallRatio
	PowerSpread
	// Count is the number of the built-in parameters. Those of plug-ins come after them.
	Count
)

// These lists have the words for the engine's constants, in the order of those constants.
var (
	ExecModels = []string{
		taskset.Uniform: "uniform", taskset.Fixed: "fixed", taskset.Normal: "normal", taskset.Bimodal: "bimodal",
	}
	Partitions = []string{
		engine.WorstFit: "worst-fit", engine.FirstFit: "first-fit", engine.BestFit: "best-fit",
		engine.AsGiven: "file", engine.Efficient: "efficient",
	}
	Tests = []string{
		analysis.None: "none", analysis.LiuLayland: "liu-layland", analysis.Hyperbolic: "hyperbolic",
		analysis.RTA: "rta", analysis.Density: "density", analysis.QPA: "qpa",
		analysis.GFB: "gfb", analysis.GlobalRTA: "global-rta",
	}
)
