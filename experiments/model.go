// Package experiments makes the engine a sweep.Model. It holds the built-in specs,
// judges the paper's claims from a summary, and turns a run's events into traces
// and Gantt charts.
//
// Under internal/, param and metric declare the columns, workload, scheduling and platform
// make a run from a point, and claims has the paper's.
package experiments

import (
	"embed"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/scheduler"
	"github.com/rtsweep/rtsweep/experiments/internal/claims"
	"github.com/rtsweep/rtsweep/experiments/internal/correction"
	"github.com/rtsweep/rtsweep/experiments/internal/metric"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
	"github.com/rtsweep/rtsweep/experiments/internal/scheduling"
	"github.com/rtsweep/rtsweep/experiments/internal/workload"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

const (
	modelName = "rtsweep"
	// modelVersion stays as long as every released run keeps its bits, but for those in the
	// table of corrections. TestGoldenRows holds it to that. To improve a policy, give it a new name.
	modelVersion = 2
)

// A Policy is a value of the parameter policy.
type Policy struct {
	Name string
	// New is called once for each worker, and once to ask the policy for its version and its limits.
	New func() engine.Policy
}

// A Scheduler is a value of the parameter scheduler.
type Scheduler struct {
	Name string
	// New is called as that of a [Policy] is.
	New func() engine.Scheduler
}

// releasedPolicies are those of 0.1.0. A program may replace any other built-in with one of its own.
var releasedPolicies = []Policy{
	{"pure-dvs", policy.PureDVS},
	{"la-dvs", policy.LADVS},
	{"la-realloc", policy.Realloc},
	{"la-realloc-listing", policy.ReallocListing},
	{"la-procrastinate", policy.Procrastinate},
	{"la-hybrid", policy.Hybrid},
}

var laterPolicies = []Policy{
	{"full-speed", policy.FullSpeed},
	{"race-to-idle", policy.RaceToIdle},
	{"static", policy.Static},
	{"cc-rm", policy.CCRM},
	{"look-ahead", policy.LookAhead},
	{"dra", policy.DRA},
	{"repartition", policy.Repartition},
	{"core-scaling", policy.CoreScaling},
	{"la-gather", policy.Gather},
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

// Model is the engine as a sweep.Model.
type Model struct{ plugins scheduling.Plugins }

// New returns the model with the built-in policies and any more. It panics if
// two have the same name.
func New(more ...Policy) *Model {
	m := new(Model)
	for _, p := range releasedPolicies {
		m.plugins.Policies.Add(p.Name, p.New)
	}
	for _, p := range laterPolicies {
		m.plugins.Policies.Offer(p.Name, p.New)
	}
	for _, p := range more {
		m.plugins.Policies.Add(p.Name, p.New)
	}
	for _, s := range builtInSchedulers {
		m.plugins.Schedulers.Offer(s.Name, s.New)
	}
	return m
}

// AddScheduler adds one, before the model is used. It panics if the name is taken.
func (m *Model) AddScheduler(s Scheduler) {
	if slices.Contains(m.plugins.Schedulers.Names, s.Name) {
		panic(fmt.Sprintf("experiments: the scheduler name %q is taken", s.Name))
	}
	m.plugins.Schedulers.Add(s.Name, s.New)
}

//go:embed specs
var specs embed.FS

func spec(name string) string {
	text, err := specs.ReadFile("specs/" + name + ".yaml")
	if err != nil {
		panic(err)
	}
	return string(text)
}

// StarterChip returns a commented chip file.
func StarterChip() string { return hardware.Starter }

// Describe implements sweep.Model.
func (m *Model) Describe() sweep.Description {
	policies, schedulers := &m.plugins.Policies, &m.plugins.Schedulers
	d := sweep.Description{
		Name: modelName, Version: modelVersion, Metrics: metric.Declare(), Starter: spec("starter"), Specs: map[string]string{},
		Params: param.Declare(param.Plugins{Names: policies.Names, Versions: policies.Versions}, param.Plugins{Names: schedulers.Names, Versions: schedulers.Versions}),
	}
	d.Corrections = correction.Declare(m.isBuiltIn)
	for _, name := range []string{"paper", "sensitivity", "beyond", "schedulability", "chips", "league"} {
		d.Specs[name] = spec(name)
	}
	return d
}

// isBuiltIn reports whether a policy is ours. A program may replace any but those of 0.1.0.
func (m *Model) isBuiltIn(policy string) bool {
	isNamed := func(p Policy) bool { return p.Name == policy }
	return slices.ContainsFunc(releasedPolicies, isNamed) || !m.plugins.Policies.IsReserved(policy)
}

// Resolve implements sweep.Model.
func (m *Model) Resolve(p *sweep.Point) (seconds float64, err error) {
	if err := platform.CheckChip(p); err != nil {
		return 0, err
	}
	size, err := workload.Resolve(p)
	if err != nil {
		return 0, err
	}
	if err := scheduling.Resolve(p, &m.plugins); err != nil {
		return 0, err
	}
	if err := platform.Resolve(p); err != nil {
		return 0, err
	}
	return secondsOf(p, size)
}

// Findings judges the paper's claims from the summary of a complete sweep of the
// spec paper or sensitivity. For any other sweep it returns nothing.
func Findings(m *output.Manifest, summary *output.Batch) []report.Finding {
	if m.Model != modelName || m.Name != "paper" && m.Name != "sensitivity" || summary == nil {
		return nil
	}
	return claims.Judge(m, summary)
}
