// Package experiments makes the engine a sweep.Model. It also holds the built-in specs, judges the paper's
// claims from a summary, and turns a run's events into traces and Gantt charts.
//
// A point becomes a run in three parts, each with a package under internal/ that declares its parameters:
// workload has the tasks, scheduling has the scheduler and the policy, and platform has the processor.
// Package param resolves a point by those declarations, and metric declares the columns of the results.
// The built-in policies and schedulers are listed in plugins.go, and scripts.go adds those of a spec.
package experiments

import (
	"embed"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/script"
	"github.com/rtsweep/rtsweep/experiments/internal/claims"
	"github.com/rtsweep/rtsweep/experiments/internal/correction"
	"github.com/rtsweep/rtsweep/experiments/internal/metric"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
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

// Model is the engine as a sweep.Model.
type Model struct {
	plugins plugin.Plugins
	params  *param.Table
	// hasScripts marks a model that [Model.Extend] has made.
	hasScripts bool
}

// New returns the model with the built-in policies and any more. A policy may take the name of a built-in
// one that came after release 0.1.0, and replaces it. New panics if any other name is taken.
func New(more ...Policy) *Model {
	m := new(Model)
	for _, p := range firstPolicies {
		m.plugins.Policies.Add(p.Name, plugin.FirstRelease, p.New)
	}
	for _, p := range builtInPolicies {
		m.plugins.Policies.Add(p.Name, plugin.Later, p.New)
	}
	for _, p := range more {
		m.plugins.Policies.Add(p.Name, plugin.Program, p.New)
	}
	for _, s := range builtInSchedulers {
		m.plugins.Schedulers.Add(s.Name, plugin.Later, s.New)
	}
	m.declareParams()
	return m
}

// AddScheduler adds a scheduler, before the model is used. It panics if the name is taken.
func (m *Model) AddScheduler(s Scheduler) {
	mustBeFree("scheduler", s.Name, m.plugins.Schedulers.Names)
	m.plugins.Schedulers.Add(s.Name, plugin.Program, s.New)
	m.declareParams()
}

// AddTest adds a schedulability test, before the model is used. It panics if the name is taken.
func (m *Model) AddTest(t Test) {
	mustBeFree("test", t.Name, param.Tests)
	m.plugins.Tests.Add(t.Name, plugin.Program, t.New)
	m.declareParams()
}

// AddPartition adds a partition, before the model is used. It panics if the name is taken.
func (m *Model) AddPartition(p Partition) {
	mustBeFree("partition", p.Name, param.Partitions)
	m.plugins.Partitions.Add(p.Name, plugin.Program, p.New)
	m.declareParams()
}

func mustBeFree(kind, name string, taken []string) {
	if slices.Contains(taken, name) {
		panic(fmt.Sprintf("experiments: the %s name %q is taken", kind, name))
	}
}

func (m *Model) declareParams() {
	m.params = param.NewTable(&m.plugins, estimateSeconds,
		workload.Params(), platform.HeatParams(),
		scheduling.Params(&m.plugins), scheduling.ArrivalParams(), platform.Params())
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
	d := sweep.Description{
		Name:        modelName,
		Version:     modelVersion,
		Params:      m.params.Params(),
		Metrics:     metric.Declare(),
		Specs:       map[string]string{},
		Starter:     spec("starter"),
		Corrections: correction.Declare(m.isBuiltIn),
	}
	for _, name := range []string{"paper", "sensitivity", "beyond", "schedulability", "chips", "league", "heat"} {
		d.Specs[name] = spec(name)
	}
	return d
}

// isBuiltIn reports whether a policy is ours, and not one that a program has put in its place.
func (m *Model) isBuiltIn(policy string) bool {
	found := m.plugins.Policies.Get(policy)
	return found != nil && found.Origin != plugin.Program
}

// Resolve implements sweep.Model.
func (m *Model) Resolve(p *sweep.Point) (seconds float64, err error) {
	if m.hasScripts {
		defer script.Recover(&err)
	}
	return m.params.Resolve(p)
}

// Findings judges the paper's claims from the summary of a complete sweep of the
// spec paper or sensitivity. For any other sweep it returns nothing.
func Findings(m *output.Manifest, summary *output.Batch) []report.Finding {
	if m.Model != modelName || m.Name != "paper" && m.Name != "sensitivity" || summary == nil {
		return nil
	}
	return claims.Judge(m, summary)
}
