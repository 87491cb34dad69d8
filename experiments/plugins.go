package experiments

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/scheduler"
)

// A Policy is a value of the parameter policy.
type Policy struct {
	Name string
	// New is called once for each worker that needs it, and once to ask for the traits, version and limits.
	New func() engine.Policy
}

// A Scheduler is a value of the parameter scheduler.
type Scheduler struct {
	Name string
	// New is called once for each worker that needs it, and once to ask for the traits, version and limits.
	New func() engine.Scheduler
}

// A Test is a value of the parameter test.
type Test struct {
	Name string
	// New is called as that of a [Policy] is.
	New func() engine.Tester
}

// A Partition is a value of the parameter partition.
type Partition struct {
	Name string
	// New is called as that of a [Policy] is.
	New func() engine.Partitioner
}

// firstPolicies are those of release 0.1.0. A new policy goes at the end of builtInPolicies.
var firstPolicies = []Policy{
	{"pure-dvs", policy.PureDVS},
	{"la-dvs", policy.LADVS},
	{"la-realloc", policy.Realloc},
	{"la-realloc-listing", policy.ReallocListing},
	{"la-procrastinate", policy.Procrastinate},
	{"la-hybrid", policy.Hybrid},
}

var builtInPolicies = []Policy{
	{"full-speed", policy.FullSpeed},
	{"race-to-idle", policy.RaceToIdle},
	{"static", policy.Static},
	{"cc-rm", policy.CCRM},
	{"look-ahead", policy.LookAhead},
	{"dra", policy.DRA},
	{"repartition", policy.Repartition},
	{"core-scaling", policy.CoreScaling},
	{"la-gather", policy.Gather},
	{"grub-pa", policy.GRUBPA},
	{"la-adaptive", policy.Adaptive},
}

var builtInSchedulers = []Scheduler{
	{"edf", scheduler.EDF},
	{"rm", scheduler.RM},
	{"dm", scheduler.DM},
	{"fp", scheduler.FP},
	{"edzl", scheduler.EDZL},
	{"llf", scheduler.LLF},
	{"pd2", scheduler.PD2},
	{"run", scheduler.RUN},
}
