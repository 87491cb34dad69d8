package engine_test

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

type workedCase struct {
	Name   string
	Tasks  []struct{ Period, WCET float64 }
	Params struct {
		Policy      string
		Cores       int
		HorizonMs   float64  `json:"horizon_ms"`
		ExecModel   string   `json:"exec_model"`
		ExecRatio   float64  `json:"exec_ratio"`
		ThresholdMs *float64 `json:"sleep_threshold_ms"`
		SwitchMJ    float64  `json:"switch_energy_mj"`
		AlwaysOnW   float64  `json:"always_on_w"`
		IdleSpeed   string   `json:"idle_speed"`
	}
	Want map[string]any
}

func (c *workedCase) scenario() (engine.Platform, engine.Workload) {
	p := defaultPlatform(c.Params.Cores)
	p.SwitchEnergyMJ, p.AlwaysOnW, p.IdleAtMinSpeed = c.Params.SwitchMJ, c.Params.AlwaysOnW, c.Params.IdleSpeed == "min"
	p.SleepThresholdMs = p.BreakEvenMs()
	if c.Params.ThresholdMs != nil {
		p.SleepThresholdMs = *c.Params.ThresholdMs
	}
	w := engine.Workload{
		Execution: taskset.Execution{Model: taskset.Fixed, Ratio: c.Params.ExecRatio},
		Horizon:   taskset.FromMs(c.Params.HorizonMs),
	}
	for _, task := range c.Tasks {
		w.Tasks = append(w.Tasks, taskset.Task{Period: taskset.FromMs(task.Period), WCETMs: task.WCET})
	}
	return p, w
}

func (c *workedCase) check(t *testing.T, who string, r engine.Result) {
	t.Helper()
	got := map[string]any{
		"energy_mj": r.EnergyMJ, "energy_dynamic_mj": r.DynamicMJ, "energy_static_mj": r.StaticMJ,
		"energy_idle_mj":   r.IdleMJ,
		"energy_switch_mj": r.SwitchMJ, "busy_ms": r.BusyMs, "idle_ms": r.IdleMs, "sleep_ms": r.SleepMs,
		"jobs_released": r.JobsReleased, "jobs_completed": r.JobsCompleted, "deadline_misses": r.DeadlineMisses,
		"preemptions": r.Preemptions, "migrations": r.Migrations, "wakeups": r.Wakeups, "feasible": r.Feasible,
	}
	for name, want := range c.Want {
		ok := got[name] == want
		switch value := got[name].(type) {
		case float64:
			ok = near(value, want.(float64), 1e-6)
		case int64:
			ok = float64(value) == want
		}
		if !ok {
			t.Errorf("%s, %s: %s = %v, want %v", c.Name, who, name, got[name], want)
		}
	}
}

// The cases were worked out in 50-digit arithmetic.
func TestWorkedCases(t *testing.T) {
	data, err := os.ReadFile("testdata/schedules.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	var s engine.Simulator
	ran := 0
	for decoder.More() {
		var c workedCase
		c.Params.SwitchMJ = 0.5
		if err := decoder.Decode(&c); err != nil {
			t.Fatal(err)
		}
		for _, policy := range allPolicies() {
			if policy.name == c.Params.Policy && c.Params.ExecModel == "fixed" {
				p, w := c.scenario()
				c.check(t, "engine", run(t, &s, p, w, policy.Policy))
				c.check(t, "reference", simulateReference(p, w, policy.name))
				ran++
			}
		}
	}
	if ran != 44 {
		t.Errorf("ran %d cases, want 44", ran)
	}
}
