package engine_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/policy"
)

var heatRuns = flag.Int("heat-runs", 300, "runs that TestHeatAgreesWithItsReference draws")

// A heatComparison keeps the worst error of each quantity, and counts the kinds of run that it has seen.
type heatComparison struct {
	t     *testing.T
	run   string
	worst map[string]float64
	seen  map[string]int
}

// compare allows a relative error of 1e-6. For a number below 1, the error is absolute.
func (c *heatComparison) compare(quantity string, got, want float64) {
	off := math.Abs(got-want) / max(1, math.Abs(want))
	if !(off <= 1e-6) {
		c.t.Fatalf("%s: %s is %v, want %v", c.run, quantity, got, want)
	}
	c.worst[quantity] = max(c.worst[quantity], off)
}

func (c *heatComparison) compareRow(got *engine.Result, want *heatReference) {
	c.compare("energy_mj", got.EnergyMJ, want.energyMJ)
	c.compare("energy_static_mj", got.StaticMJ, want.staticMJ)
	c.compare("energy_idle_mj", got.IdleMJ, want.idleMJ)
	c.compare("peak_temperature_c", got.Temperatures.PeakC, want.peakC)
	c.compare("mean_temperature_c", got.Temperatures.MeanC, want.meanC)
	c.compare("throttled_ms", got.Temperatures.ThrottledMs, want.throttledMs)
	if got.Temperatures.Overheated != (want.peakC > 150) || got.BoundMJ > got.EnergyMJ {
		c.t.Fatalf("%s: the result is %+v", c.run, got)
	}
}

func (c *heatComparison) compareTrace(trace []engine.Event, want *heatReference) {
	reported := make([]int, len(want.domains))
	for _, e := range trace {
		switch e.Kind {
		case engine.EventTemperature:
			step := &want.steps[reported[e.Core]]
			reported[e.Core]++
			c.compare("the end of a step", e.EndMs, step.endMs)
			c.compare("a temperature", e.TemperatureC, step.endC[e.Core])
		case engine.EventRun, engine.EventIdle, engine.EventWaking, engine.EventSleep:
			c.compare("the energy of an interval", e.EnergyMJ, want.heatedMJ(e))
			c.compare("the throttled time above the lowest speed", want.tooFastMs(e), 0)
		default:
		}
	}
	for _, steps := range reported {
		c.compare("the number of steps", float64(steps), float64(len(want.steps)))
	}
}

func (c *heatComparison) count(r *engine.Result, want *heatReference) {
	last, heat := want.steps[len(want.steps)-1], want.Heat
	isSometimesThrottled := want.throttledMs > 0 && want.throttledMs < 0.9*want.horizonMs*float64(len(want.domains))
	changesSlowly := want.domains[0].changeMs > 0 && len(want.domains[0].changesAtMs) > 0
	for kind, isOfKind := range map[string]bool{
		"runaway":                        r.Temperatures.Overheated,
		"throttling that comes and goes": isSometimesThrottled,
		"throttling and slow changes":    isSometimesThrottled && changesSlowly,
		"jobs that move":                 r.JobMigrations > 0 && r.MigrationMJ > 0,
		"wake-ups that take time":        r.WakingMs > 0 && r.SwitchMJ > 0,
		"a cooling for each cluster":     len(heat.Cores) > 1,
		"several domains of equal cores": want.Hardware == nil && want.domains[0].cores < want.Cores,
		"stalls and power ratios":        want.tasks[0].IsUnlike(),
		"a short last step":              len(want.steps) > 1 && last.endMs-last.startMs < heat.StepMs-1e-6,
		"many jobs in a step":            r.JobsCompleted > 20*int64(len(want.steps)),
		"many steps in a job":            r.BusyMs > 20*heat.StepMs*float64(r.JobsReleased),
		"an ambient below the reference": heat.AmbientC < heat.ReferenceC,
	} {
		c.seen[kind] += map[bool]int{true: 1}[isOfKind]
	}
}

func TestHeatAgreesWithItsReference(t *testing.T) {
	c := &heatComparison{t: t, worst: map[string]float64{}, seen: map[string]int{}}
	var s engine.Simulator
	var trace []engine.Event
	for seed := range uint64(*heatRuns) {
		p, w, policy := heatScenario(seed)
		c.run = fmt.Sprintf("seed %d, %s", seed, policy.name)
		s.Trace, trace = func(e engine.Event) { trace = append(trace, e) }, trace[:0]
		traced := run(t, &s, p, w, policy.Policy)
		s.Trace = nil
		got := run(t, &s, p, w, policy.Policy)
		if got != traced {
			t.Fatalf("%s: a trace changes the result: %v", c.run, differences(traced, got, 0))
		}
		want := newHeatReference(p, w, trace)
		c.compareRow(&got, want)
		c.compareTrace(trace, want)
		c.count(&got, want)
	}
	for _, quantity := range slices.Sorted(maps.Keys(c.worst)) {
		t.Logf("%8.1e is the worst error of %s", c.worst[quantity], quantity)
	}
	for _, kind := range slices.Sorted(maps.Keys(c.seen)) {
		t.Logf("%8d runs had %s", c.seen[kind], kind)
		if c.seen[kind] == 0 {
			t.Errorf("no run had %s", kind)
		}
	}
}

// One plain task at full speed comes near to the bound, so a bound that forgets the cold is too high.
func TestTheBoundAllowsForColdAndUnlikeTasksAtOnce(t *testing.T) {
	heat := hardware.DefaultHeat()
	heat.AmbientC = heat.ReferenceC - 2*heat.LeakageDoublingK
	p, w := defaultPlatform(1), atWCET(100, periodic(10, 10))
	var s engine.Simulator
	plainMJ := run(t, &s, p, w, policy.FullSpeed()).BoundMJ
	p.Heat, w.Tasks[0].PowerRatio = &heat, 0.9
	if r := run(t, &s, p, w, policy.FullSpeed()); !near(r.BoundMJ, 0.9*plainMJ/4, 1e-9) || r.BoundMJ > r.EnergyMJ {
		t.Errorf("the bound is %v mJ and the energy %v mJ; the plain bound is %v mJ", r.BoundMJ, r.EnergyMJ, plainMJ)
	}
}

// A chipKeeper lets a test see how far its run has come.
type chipKeeper struct{ chip *engine.Chip }

func (k *chipKeeper) Start(chip *engine.Chip) engine.Rules {
	k.chip = chip
	return engine.Rules{}
}

// These runs have one job and 10^10 steps, so only the alarm of heat can make them look at their context.
func TestARunOfManyStepsCanBeCancelled(t *testing.T) {
	for _, throttleC := range []float64{math.Inf(1), 100} {
		heat := hardware.DefaultHeat()
		heat.StepMs, heat.ThrottleC = 1e-6, throttleC
		p, w := defaultPlatform(1), atWCET(1e4, periodic(1e4, 1e4))
		p.Heat = &heat
		// The countdown ends at the next look.
		ctx := &countdown{Context: t.Context(), asked: 3}
		var keeper chipKeeper
		_, err := new(engine.Simulator).Run(ctx, &p, &w, &keeper)
		if steps := keeper.chip.Core(0).NowMs() / heat.StepMs; !errors.Is(err, context.Canceled) || steps > 5e6 {
			t.Errorf("throttled at %v °C: got %v after %v steps", throttleC, err, steps)
		}
	}
}
