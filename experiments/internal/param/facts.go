package param

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/internal/rerun"
)

// facts are what one rule works out for later ones. They stay from one point of a grid to the next, so the rule that
// sets a fact must set it every time that it runs, and no rule may read it before that.
type facts struct {
	// tracker is nil if all rules run. Otherwise it knows the facts by the keys from firstKey on.
	tracker  *rerun.Tracker
	firstKey int

	jobsPerMs     float64
	size          Size
	scheduling    engine.Scheduling
	keepsDefaults bool
	// These two have a bit for each of the table's timed parameters.
	askTiming, needTiming uint64
}

const (
	jobsPerMsFact = iota
	sizeFact
	schedulingFact
	keepsDefaultsFact
	timingFact
	factCount
)

func (f *facts) read(fact int) { f.tracker.Read(f.firstKey + fact) }

func (f *facts) change(fact int) { f.tracker.Changed(f.firstKey + fact) }

// JobsPerMs returns the mean rate of a task whose period is drawn. It is known once the workload is prepared.
func (f *facts) JobsPerMs() float64 {
	f.read(jobsPerMsFact)
	return f.jobsPerMs
}

// SetJobsPerMs sets what JobsPerMs returns.
func (f *facts) SetJobsPerMs(jobsPerMs float64) {
	f.jobsPerMs = jobsPerMs
	f.change(jobsPerMsFact)
}

// A Size is what a run is expected to have.
type Size struct{ Tasks, Jobs float64 }

// Size is known to the checks of the workload, and from then on.
func (f *facts) Size() Size {
	f.read(sizeFact)
	return f.size
}

// SetSize sets what Size returns.
func (f *facts) SetSize(size Size) {
	if size != f.size {
		f.size = size
		f.change(sizeFact)
	}
}

// Scheduling is known to the checks of the scheduling, and from then on. The caller must not change it.
func (f *facts) Scheduling() *engine.Scheduling {
	f.read(schedulingFact)
	return &f.scheduling
}

// SetScheduling sets what Scheduling returns.
func (f *facts) SetScheduling(scheduling engine.Scheduling) {
	f.scheduling = scheduling // a user's plug-in in it may not be comparable
	f.change(schedulingFact)
}

// KeepsDefaults reports whether release 0.1.0 could describe the run. Its stored rows have no response times, and
// no null in the parameters that came later. So that it keeps its id, it must stay that way.
// It is known once response_times is derived.
func (f *facts) KeepsDefaults() bool {
	f.read(keepsDefaultsFact)
	return f.keepsDefaults
}

// SetKeepsDefaults sets what KeepsDefaults returns.
func (f *facts) SetKeepsDefaults(keeps bool) {
	if keeps != f.keepsDefaults {
		f.keepsDefaults = keeps
		f.change(keepsDefaultsFact)
	}
}

// Timing reports whether some parameter that is given asks for response times, and whether some value needs them.
// It is known to the derivation that is marked with [Declaration.AfterTiming].
func (f *facts) Timing() (isAsked, isNeeded bool) {
	f.read(timingFact)
	return f.askTiming != 0, f.needTiming != 0
}

// setTiming records what the timed parameter with the given bit adds to Timing.
func (f *facts) setTiming(bit uint64, asks, needs bool) {
	if asks == (f.askTiming&bit != 0) && needs == (f.needTiming&bit != 0) {
		return
	}
	wasAsked, wasNeeded := f.askTiming != 0, f.needTiming != 0
	f.askTiming &^= bit
	f.needTiming &^= bit
	if asks {
		f.askTiming |= bit
	}
	if needs {
		f.needTiming |= bit
	}
	if wasAsked != (f.askTiming != 0) || wasNeeded != (f.needTiming != 0) {
		f.change(timingFact)
	}
}
