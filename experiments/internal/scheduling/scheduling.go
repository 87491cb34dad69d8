// Package scheduling makes the engine's scheduling from a point's parameters, and refuses
// the combinations that make no sense.
package scheduling

import (
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/sweep"
)

// Plugins are those of a model.
type Plugins struct {
	Policies   plugin.Registry[engine.Policy]
	Schedulers plugin.Registry[engine.Scheduler]
}

// Of returns a point's scheduling, with a value of its scheduler.
func Of(p *sweep.Point, scheduler engine.Scheduler) engine.Scheduling {
	s := engine.Scheduling{
		Scheduler:        scheduler,
		InGivenOrder:     p.Text(param.PartitionOrder) == "given",
		NonPreemptive:    p.Text(param.Preemption) == "none",
		Aborts:           p.Text(param.OnMiss) == "abort",
		PreemptionCostMs: p.Float(param.PreemptionCost),
		MigrationCostMs:  p.Float(param.MigrationCost),
		Test:             analysis.Test(slices.Index(param.Tests, p.Text(param.Test))),
		Timed:            p.Text(param.ResponseTimes) == "on",
	}
	if size := groupCores(p); size != 1 {
		s.GroupCores = size
	}
	if !p.IsNull(param.Quantum) && p.Float(param.Quantum) != 1 {
		s.Quantum = taskset.FromMs(p.Float(param.Quantum))
	}
	return s
}

func groupCores(p *sweep.Point) int {
	switch placement := p.Text(param.Placement); {
	case placement == "global":
		return param.CoresOf(p)
	case placement == "partitioned":
		return 1
	case p.IsNull(param.ClusterCores):
		return engine.ByCluster
	}
	return p.Int(param.ClusterCores)
}

// A resolver completes one point.
type resolver struct {
	*sweep.Point
	*Plugins
	// file is nil for a generated set.
	file *param.TaskSet
}

func (r *resolver) scheduling() engine.Scheduling {
	return Of(r.Point, r.Schedulers.Sample(r.Text(param.Scheduler)))
}

func (r *resolver) policyObjection() string {
	s := r.scheduling()
	return s.Objection(r.Policies.Sample(r.Text(param.Policy)))
}

func (r *resolver) noteFile(format string, args ...any) {
	r.Note(r.Text(param.TaskFile) + ": " + fmt.Sprintf(format, args...))
}

// Resolve checks and completes the parameters of scheduling. Those of the workload and the number of cores must be.
func Resolve(p *sweep.Point, plugins *Plugins) error {
	r := &resolver{p, plugins, param.TaskSetOf(p)}
	if r.file == nil && !slices.ContainsFunc(newParams, p.Given) && p.Float(param.Horizon) >= 1e-6 && r.isPlain() {
		return nil // most points
	}
	if r.file != nil {
		r.takeFileSettings()
	}
	if p.Text(param.Generator) == "automotive" {
		param.SetDefault(p, param.Partition, "file")
	}
	if slices.ContainsFunc([]int{param.Scheduler, param.Placement, param.Preemption, param.Test}, p.Given) {
		param.SetDefault(p, param.Policy, "full-speed")
	}
	for _, check := range [...]func() error{r.checkGroups, r.checkPlugins, r.checkTest, r.checkPriorities, r.checkPartition, r.checkArrivals} {
		if err := check(); err != nil {
			return err
		}
	}
	r.dropWhatDoesNotApply()
	return nil
}

// newParams are those that 0.1.0 lacked, and that change a schedule.
var newParams = []int{
	param.Scheduler, param.Placement, param.ClusterCores, param.Preemption, param.OnMiss, param.PreemptionCost, param.MigrationCost,
	param.Quantum, param.PriorityOrder, param.PartitionOrder, param.ArrivalSpread, param.JitterRatio, param.DeadlineSpread, param.Test,
	param.WakeLatency, param.WakeTiming, param.SpeedChange, param.SpeedChangeEnergy, param.CoresPerDomain, param.Chip,
}

// isPlain reports whether the run is one of periodic tasks under partitioned EDF, and uses nothing that 0.1.0 lacked.
func (r *resolver) isPlain() bool {
	s := Of(r.Point, nil)
	s.Timed, s.Quantum = false, 0
	isSet := func(parameter int) bool { return r.Float(parameter) > 0 }
	return s == engine.Scheduling{} && r.Text(param.Scheduler) == "edf" && r.Policies.IsReserved(r.Text(param.Policy)) &&
		(r.file == nil || !r.file.Irregular) && r.IsNull(param.Chip) && r.Text(param.Generator) != "automotive" &&
		slices.Index(param.Partitions, r.Text(param.Partition)) <= int(engine.BestFit) &&
		!slices.ContainsFunc(amounts, isSet)
}

var amounts = []int{
	param.ArrivalSpread, param.JitterRatio, param.DeadlineSpread, param.WakeLatency, param.SpeedChange, param.SpeedChangeEnergy, param.CoresPerDomain,
}

// dropWhatDoesNotApply also turns response_times on, unless the run is plain and nothing
// asks for them. Such a run keeps every default, and with them its id.
func (r *resolver) dropWhatDoesNotApply() {
	if r.isPlain() && (r.Given(param.ResponseTimes) || !slices.ContainsFunc(newParams, r.Given)) && r.Text(param.ResponseTimes) == "off" {
		param.SetDefault(r.Point, param.PriorityOrder, "low-first") // in place of a file's
		return
	}
	r.SetText(param.ResponseTimes, "on")
	name := r.Text(param.Scheduler)
	isOwn := r.Schedulers.IsReserved(name)
	if !isOwn && name != "llf" && name != "pd2" {
		r.SetNull(param.Quantum)
	}
	if r.file == nil || !isOwn && name != "fp" {
		r.SetNull(param.PriorityOrder)
	}
	switch {
	case r.Text(param.Placement) == "global":
		r.SetNull(param.Partition, param.PartitionCapacity, param.PartitionOrder)
	case r.Text(param.Partition) == "file":
		r.SetNull(param.PartitionCapacity, param.PartitionOrder)
	}
}
