package engine

// Traits are what a plug-in says about itself. The engine does not read them. A sweep does: it
// takes a plug-in's parameters from them, and its notes and refusals. This policy has a parameter, works under
// any scheduler, and promises to meet deadlines only under partitioned EDF:
//
//	func (p *margin) Traits() engine.Traits {
//		return engine.Traits{
//			Params:        []engine.Param{{Name: "margin", Value: &p.margin, Max: 1, Help: "added to the speed"}},
//			Safe:          true,
//			SafeOnlyUnder: (*engine.Scheduling).IsPartitionedEDF,
//			NeverSleeps:   true,
//		}
//	}
//
// A plug-in that cannot work at all under some scheduling says so by being [Limited].
type Traits struct {
	// Params are the plug-in's own parameters. Each becomes a column, which is null in the runs of other plug-ins.
	Params []Param
	// Cost helps a sweep to estimate its time, and to give its shards even shares.
	Cost Cost

	// The next four are for a policy.

	// Safe promises that the policy misses no deadline of a set that passes its scheduler's test.
	Safe bool
	// SafeOnlyUnder limits that promise to some schedulings. If it is nil, the promise holds wherever the policy works.
	SafeOnlyUnder func(*Scheduling) bool
	// SafeDespite names the hazards under which the promise still holds.
	SafeDespite Hazards
	// NeverSleeps says that every core stays awake, so that slow wake-ups cannot harm the policy.
	NeverSleeps bool

	// The rest are for a scheduler.

	// UsesQuantum says that the scheduler reads [Group.QuantumNs].
	UsesQuantum bool
	// RoundsToQuanta says that it rounds the tasks' times to whole quanta, which wastes some of the cores' time.
	RoundsToQuanta bool
	// NeedsPriorities says that every task must have a priority of its own.
	NeedsPriorities bool
	// Optimal says that the scheduler is made for a group of m cores, and meets every deadline up to a load of m.
	Optimal bool
	// WhyPeriodic is set by a scheduler that cannot work with jitter or sporadic arrivals. It completes the
	// sentence "the scheduler NAME ...", with which such a point is refused.
	WhyPeriodic string
}

// A Param is a number that a plug-in lets a sweep vary.
type Param struct {
	// Name has letters, digits and "_", and ends in the unit if there is one, as in "delay_ms".
	Name string
	// Value points to the field of the plug-in that a sweep sets before each run.
	// The field's initial value is the default. The method Traits must have a pointer receiver.
	Value *float64
	// Min and Max bound the value, unless both are 0.
	Min, Max float64
	// Whole allows only whole numbers.
	Whole bool
	// Truth makes the parameter true or false, and Value 1 or 0.
	Truth bool
	// Words, if there are any, make the parameter one of them, and Value its index.
	Words []string
	// Unit is "ms", "mJ", "W" or empty. Help is the line that "sweep params" prints.
	Unit, Help string
}

// A Cost is a rough guess at the CPU time that a plug-in adds to a run. Each field is multiplied by what it names.
type Cost struct {
	// PerTaskNs is for what a plug-in works out once in a run.
	PerJobNs, PerTaskNs float64
	// These are for a plug-in that, for each job, looks at all tasks, at the tasks of one core, or at all cores.
	PerJobAndTaskNs, PerJobAndTaskOfCoreNs, PerJobAndCoreNs float64
	// These are for a scheduler that, at each quantum, looks at all tasks, or only at those that run.
	PerQuantumAndTaskNs, PerQuantumAndBusyCoreNs float64
}

// Declarer is a policy, a scheduler, a test or a partition that has [Traits].
type Declarer interface {
	Traits() Traits
}

// TraitsOf returns the traits of a plug-in. One that declares none has the zero value.
func TraitsOf(plugin any) Traits {
	if declarer, declares := plugin.(Declarer); declares {
		return declarer.Traits()
	}
	return Traits{}
}

// IsSafe reports whether a policy with these traits promises to meet deadlines under a scheduling and some hazards.
func (t *Traits) IsSafe(s *Scheduling, hazards Hazards) bool {
	if !t.Safe || t.SafeOnlyUnder != nil && !t.SafeOnlyUnder(s) {
		return false
	}
	if t.NeverSleeps {
		hazards &^= SlowWakeUp | LateWakeUp
	}
	return hazards&^t.SafeDespite == 0
}
