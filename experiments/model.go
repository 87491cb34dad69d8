// Package experiments makes the engine a sweep.Model. It declares the parameters
// and result columns, holds the built-in specs, judges the paper's claims from a
// summary, and turns a run's events into traces and Gantt charts.
package experiments

import (
	"context"
	"embed"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/sweep"
)

const (
	modelName = "rtsweep"
	// modelVersion must rise whenever a change alters any bit of any result.
	// TestGoldenRows notices such a change.
	modelVersion = 2
)

// A Policy is a value of the parameter policy.
type Policy struct {
	Name string
	// New is called once for each worker.
	New func() engine.Policy
}

// Model is the engine as a sweep.Model.
type Model struct {
	policies []Policy
	names    []string
}

// New returns the model with the built-in policies and any more. It panics if
// two have the same name.
func New(more ...Policy) *Model {
	m := &Model{policies: append([]Policy{
		{"pure-dvs", policy.PureDVS},
		{"la-dvs", policy.LADVS},
		{"la-realloc", policy.Realloc},
		{"la-realloc-listing", policy.ReallocListing},
		{"la-procrastinate", policy.Procrastinate},
		{"la-hybrid", policy.Hybrid},
	}, more...)}
	for _, p := range m.policies {
		if p.Name == "" || slices.Contains(m.names, p.Name) {
			panic(fmt.Sprintf("experiments: the policy name %q is empty or taken", p.Name))
		}
		m.names = append(m.names, p.Name)
	}
	return m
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

// Describe implements sweep.Model.
func (m *Model) Describe() sweep.Description {
	d := sweep.Description{
		Name: modelName, Version: modelVersion, Params: declareParams(m.names), Starter: spec("starter"),
		Specs: map[string]string{"paper": spec("paper"), "sensitivity": spec("sensitivity"), "beyond": spec("beyond")},
	}
	for _, metric := range metrics {
		d.Metrics = append(d.Metrics, metric.Metric)
	}
	return d
}

// NewSimulator implements sweep.Model.
func (m *Model) NewSimulator() sweep.Simulator { return m.newSimulator() }

func (m *Model) newSimulator() *simulator {
	s := &simulator{model: m}
	for _, p := range m.policies {
		s.policies = append(s.policies, p.New())
	}
	return s
}

type simulator struct {
	model    *Model
	engine   engine.Simulator
	policies []engine.Policy

	platform engine.Platform
	workload engine.Workload
	outcome  outcome
	// generated is the set that generator gave for generatedSeed.
	generated      []taskset.Task
	generatedSeed  uint64
	generator      taskset.Generator
	menu, nextMenu []taskset.Time
}

func (s *simulator) Run(ctx context.Context, p *sweep.Point, seed uint64, values []float64) (err error) {
	s.platform = platformOf(p)
	s.workload = engine.Workload{Tasks: s.tasks(p, seed), Seed: seed, Horizon: taskset.FromMs(p.Float(pHorizon))}
	s.workload.Execution = taskset.Execution{Model: taskset.ExecModel(slices.Index(execModels, p.Text(pExecModel))), Ratio: 1}
	if !p.IsNull(pExecRatio) {
		s.workload.Execution.Ratio = p.Float(pExecRatio)
	}
	s.outcome.tasks = len(s.workload.Tasks)
	s.outcome.Result, err = s.engine.Run(ctx, &s.platform, &s.workload, s.policies[slices.Index(s.model.names, p.Text(pPolicy))])
	for i := range metrics {
		values[i] = metrics[i].of(&s.outcome)
	}
	return err
}

// tasks generates a set only if it is not the last run's.
func (s *simulator) tasks(p *sweep.Point, seed uint64) []taskset.Task {
	if file, ok := p.Loaded(pTaskFile).(*taskFile); ok {
		return file.Tasks
	}
	g, old := generatorOf(p, s.nextMenu), &s.generator
	s.nextMenu = g.Periods.Menu
	if s.generated == nil || seed != s.generatedSeed || !g.Equal(old) {
		s.generated, s.generatedSeed, s.generator = g.Generate(s.generated, seed), seed, g
		s.menu, s.nextMenu = s.nextMenu, s.menu
	}
	return s.generated
}

// generatorOf reuses the memory of menu.
func generatorOf(p *sweep.Point, menu []taskset.Time) taskset.Generator {
	g := taskset.Generator{TotalUtilization: float64(p.Float(pUtilization) * p.Float(pCores))}
	if p.Text(pGenerator) == "fill" {
		g.FillUpTo = p.Float(pMaxTaskUtilization)
	} else {
		g.Tasks = p.Int(pTasks)
	}
	if p.IsNull(pPeriodMenu) {
		g.Periods = taskset.Periods{
			Min: taskset.FromMs(p.Float(pPeriodMin)), Max: taskset.FromMs(p.Float(pPeriodMax)), Step: taskset.FromMs(p.Float(pPeriodStep)),
			LogUniform: p.Text(pPeriodDistribution) == "log-uniform",
		}
	}
	g.Periods.Menu = menu[:0]
	for _, ms := range p.Floats(pPeriodMenu) {
		g.Periods.Menu = append(g.Periods.Menu, taskset.FromMs(ms))
	}
	return g
}

func powerOf(p *sweep.Point) *power.Model {
	if model, ok := p.Loaded(pPowerModel).(*power.Model); ok {
		return model
	}
	return power.Default()
}

func platformOf(p *sweep.Point) engine.Platform {
	platform := engine.Platform{
		Cores: p.Int(pCores), Power: powerOf(p), PerCoreSpeed: !sharesSpeed(p), IdleAtMinSpeed: p.Text(pIdleSpeed) == "min",
		AlwaysOnW: p.Float(pAlwaysOn), SleepPowerW: p.Float(pSleepPower),
		SwitchEnergyMJ: p.Float(pSwitchEnergy), MigrationEnergyMJ: p.Float(pMigrationEnergy),
		CriticalSpeed: p.Float(pCriticalSpeed), SleepThresholdMs: p.Float(pSleepThreshold),
		Partition: engine.Partition(slices.Index(partitions, p.Text(pPartition))), PartitionCapacity: 1,
	}
	if p.IsNull(pSleepThreshold) {
		platform.SleepThresholdMs = platform.BreakEvenMs()
	}
	if !p.IsNull(pPartitionCapacity) {
		platform.PartitionCapacity = p.Float(pPartitionCapacity)
	}
	return platform
}
