package engine

import (
	"errors"
	"fmt"
	"math"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// Tolerance is allowed in every comparison of times, work or utilizations, so
// that 0.3 + 0.1 <= 0.4 holds.
const Tolerance = state.Tolerance

// Limits of a run.
const (
	MaxCores   = state.MaxCores
	MaxHorizon = state.MaxHorizon
)

// A Platform is a processor, and how tasks are first placed on it.
type Platform struct {
	Cores int
	Power *power.Model
	// PerCoreSpeed gives each core its own speed. Otherwise all share one.
	PerCoreSpeed bool
	// IdleAtMinSpeed makes an idle core draw the power of the lowest speed,
	// whatever the speed is.
	IdleAtMinSpeed bool
	// AlwaysOnW adds to the static power of an awake core.
	AlwaysOnW   float64
	SleepPowerW float64
	// SwitchEnergyMJ is paid at each wake-up, and MigrationEnergyMJ at each move of a task to another core.
	SwitchEnergyMJ, MigrationEnergyMJ float64
	// CriticalSpeed is the speed below which leakage-aware policies do not go.
	CriticalSpeed float64
	// SleepThresholdMs is the shortest idle time worth sleeping through.
	SleepThresholdMs float64
	Partition        Partition
	// PartitionCapacity is the utilization up to which FirstFit and BestFit fill a core.
	PartitionCapacity float64
	// Partitioner, if not nil, takes the place of Partition.
	Partitioner Partitioner

	// Scheduling's zero value is preemptive partitioned EDF.
	Scheduling Scheduling

	// CoresPerDomain, if above 0, makes islands of so many cores, each with a speed of its own.
	CoresPerDomain int
	// WakeLatencyMs is the time that a core takes to wake. It starts early enough to be up when it is next
	// needed. With WakesLate, it starts only when it is needed.
	WakeLatencyMs float64
	WakesLate     bool
	// These are the time and the energy that a change of speed takes.
	SpeedChangeMs, SpeedChangeMJ float64
	// Hardware, if not nil, describes a real chip. It replaces Cores, Power, the domains, the power, energy and
	// threshold of sleep, and the latencies. A CriticalSpeed of 0 then gives each cluster its own.
	Hardware *hardware.Chip
	// Heat, if not nil, gives the cores temperatures, on which their leakage depends. The heat of a chip file counts
	// only if it is put here.
	Heat *hardware.Heat

	// TightBound makes [Result].BoundMJ respect releases and deadlines, in a run with no miss. Finding that
	// bound takes far longer than the run.
	TightBound bool
}

// BreakEvenMs returns the idle time at the lowest speed that costs as much as sleeping and waking up. It is the
// usual value of SleepThresholdMs.
func (p *Platform) BreakEvenMs() float64 {
	savedW := p.Power.At(p.Power.MinSpeed()).IdleW + p.AlwaysOnW - p.SleepPowerW
	if savedW <= 0 {
		return math.Inf(1)
	}
	return p.SwitchEnergyMJ / savedW
}

// A Workload is a set of tasks and the work of all their jobs.
type Workload struct {
	Tasks     []taskset.Task
	Execution taskset.Execution
	Seed      uint64
	// Horizon is the length of the run. It may be 0 if there is a schedulability test, which then runs alone.
	Horizon taskset.Time
	// ArrivalSpread makes tasks sporadic: a gap is the period × (1 + x), with x uniform from 0 to this.
	ArrivalSpread float64
}

// check returns what is wrong with the input of a run. It leaves out the tasks, which are checked only if they
// differ from those of the last run.
func check(p *Platform, w *Workload) error {
	switch {
	case p.Cores < 1 || p.Cores > MaxCores:
		return fmt.Errorf("%d cores: must be from 1 to %d", p.Cores, MaxCores)
	case p.Power == nil:
		return errors.New("the platform has no power model")
	case p.CoresPerDomain < 0 || p.CoresPerDomain > 0 && p.Cores%p.CoresPerDomain != 0:
		return fmt.Errorf("%d cores do not divide into domains of %d", p.Cores, p.CoresPerDomain)
	case !isAmount(p.WakeLatencyMs) || !isAmount(p.SpeedChangeMs) || !isAmount(p.SpeedChangeMJ):
		return errors.New("the latencies and the energy of a change of speed must be from 0 to 10^9")
	case !(w.ArrivalSpread >= 0 && w.ArrivalSpread <= taskset.MaxSpread):
		return fmt.Errorf("the spread of arrivals must be from 0 to %d", taskset.MaxSpread)
	case w.Horizon < 0 || w.Horizon > MaxHorizon || w.Horizon == 0 && !p.Scheduling.HasTest():
		return fmt.Errorf("the horizon must be from 1 ns to %g ms", MaxHorizon.Ms())
	case !(w.Execution.Ratio > 0 && w.Execution.Ratio <= 1):
		return errors.New("the execution ratio must be above 0 and at most 1")
	}
	if p.Heat != nil {
		if err := p.Heat.Check(p.Hardware); err != nil {
			return err
		}
	}
	return p.Scheduling.check(p)
}

func isAmount(number float64) bool { return number >= 0 && number <= 1e9 }
