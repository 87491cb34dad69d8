package experiments

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/scheduler"
	"github.com/rtsweep/rtsweep/sweep"
)

// floored is a policy with a parameter, which says that it is safe under EDF only.
type floored struct{ floor float64 }

func newFloored() engine.Policy { return &floored{floor: 0.5} }

func (p *floored) Start(*engine.Chip) engine.Rules { return engine.Rules{SpeedFloor: p.floor} }

func (p *floored) Traits() engine.Traits {
	return engine.Traits{
		Params:        []engine.Param{{Name: "floor", Value: &p.floor, Max: 1}},
		Safe:          true,
		SafeOnlyUnder: (*engine.Scheduling).IsPartitionedEDF,
	}
}

// declaring is EDF with any traits.
type declaring struct {
	engine.Scheduler
	traits engine.Traits
}

func (s declaring) Traits() engine.Traits { return s.traits }

func planOf(t *testing.T, model *Model, settings string) (*sweep.Plan, error) {
	t.Helper()
	return sweep.Parse(t.Context(), model, "", []byte("reps: 1"), sweep.Overrides{Set: strings.Fields(settings)})
}

// cellsOf performs the one run of some settings, and returns some cells of its row and its notes.
func cellsOf(t *testing.T, model *Model, settings, columns string) (cells, notes string) {
	t.Helper()
	plan, err := planOf(t, model, settings)
	must(t, err)
	run, err := plan.Find("", nil, 0)
	must(t, err)
	row, err := run.Run(t.Context(), model.NewSimulator())
	must(t, err)
	return textOf(row, 0, columns), strings.Join(plan.Notes(), "\n")
}

func TestAPluginsParameterIsSweptWhereItApplies(t *testing.T) {
	model := New(Policy{"floored", newFloored})
	// One task of 2 ms every 10 ms, which keeps a core busy for 2 ms / speed.
	oneJob := "cores=1 exec_ratio=1 horizon_ms=10 task_file=" + fileWith(t, "period,wcet\n10,2\n")
	for settings, want := range map[string]string{
		" policy=floored":                    "0.5 4",
		" policy=floored floor=0.8":          "0.8 2.5",
		" policy=la-dvs floor=0.8":           "- 5",
		" policy=floored floor=0.8 test=qpa": "0.8 2.5",
	} {
		if got, _ := cellsOf(t, model, oneJob+settings, "floor busy_ms"); got != want {
			t.Errorf("%s: floor and busy_ms are %s, want %s", settings, got, want)
		}
	}
	plan, err := planOf(t, model, "policy=la-dvs,floored floor=0.5,0.6,0.7")
	must(t, err)
	if plan.Points() != 4 {
		t.Errorf("%d points, want one for la-dvs and three for floored", plan.Points())
	}
	if _, err := planOf(t, model, "policy=floored floor=2"); !errors.Is(err, sweep.ErrBadInput) {
		t.Errorf("a value out of range gives %v", err)
	}
}

func TestAFolderOutlivesAPluginsNewParameter(t *testing.T) {
	withoutParam := New(Policy{"floored", func() engine.Policy { return struct{ engine.Policy }{newFloored()} }})
	dir := t.TempDir()
	for _, step := range []struct {
		model    *Model
		policies string
	}{{withoutParam, "la-dvs,floored"}, {New(Policy{"floored", newFloored}), "la-dvs,floored,pure-dvs"}} {
		plan, err := planOf(t, step.model, "horizon_ms=100 policy="+step.policies)
		must(t, err)
		_, err = plan.Run(t.Context(), dir, sweep.Options{})
		must(t, err)
	}
	results, err := sweep.Open(t.Context(), nil, dir)
	must(t, err)
	if s := results.Status; !s.Complete || s.Done != 3 {
		t.Errorf("%+v", s)
	}
}

func TestNotesFollowAPolicysPromise(t *testing.T) {
	model := New(Policy{"floored", newFloored})
	for settings, isWarned := range map[string]bool{
		"test=qpa":                  false,
		"test=qpa jitter_ratio=0.1": true,
		"test=rta scheduler=rm":     true,
	} {
		_, notes := cellsOf(t, model, "horizon_ms=10 policy=floored "+settings, "policy")
		if strings.Contains(notes, "under floored, a set that passes may still miss") != isWarned {
			t.Errorf("%s has the notes %q", settings, notes)
		}
	}
}

func TestRulesFollowASchedulersTraits(t *testing.T) {
	model := New()
	for name, value := range map[string]engine.Scheduler{
		"undeclared": struct{ engine.Scheduler }{scheduler.EDF()},
		"renamed":    scheduler.FP(),
		"plain":      declaring{scheduler.EDF(), engine.Traits{}},
		"quantized":  declaring{scheduler.EDF(), engine.Traits{UsesQuantum: true}},
		"ranked":     declaring{scheduler.EDF(), engine.Traits{NeedsPriorities: true}},
		"periodic":   declaring{scheduler.EDF(), engine.Traits{WhyPeriodic: "reads a table"}},
	} {
		model.AddScheduler(Scheduler{name, func() engine.Scheduler { return value }})
	}
	file := "horizon_ms=10 task_file=" + fileWith(t, "period,wcet,priority\n10,2,1\n")
	for name, want := range map[string]string{
		"undeclared": "1 low-first", "renamed": "1 low-first",
		"plain": "- -", "quantized": "1 -", "ranked": "- low-first",
	} {
		if got, _ := cellsOf(t, model, file+" scheduler="+name, "quantum_ms priority_order"); got != want {
			t.Errorf("under %s, quantum_ms and priority_order are %s, want %s", name, got, want)
		}
	}
	for settings, want := range map[string]string{
		"scheduler=ranked":                    "scheduler=ranked needs a task file with a priority",
		"scheduler=periodic jitter_ratio=0.1": "the scheduler periodic reads a table",
	} {
		if _, err := planOf(t, model, settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", settings, err, want)
		}
	}
}

func TestAProgramsPolicyTakesThePlaceOfALaterBuiltIn(t *testing.T) {
	model := New(Policy{"static", policy.LADVS})
	if !slices.Equal(model.plugins.Policies.Names, New().plugins.Policies.Names) || model.isBuiltIn("static") {
		t.Errorf("the policies are %v", model.plugins.Policies.Names)
	}
	got, _ := cellsOf(t, model, "horizon_ms=100 policy=static", "response_times energy_mj")
	if want, _ := cellsOf(t, model, "horizon_ms=100 policy=la-dvs", "response_times energy_mj"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// capped is a test that passes up to some utilization, and a partition that fills the last core up to that.
type capped struct{ limit float64 }

func (c *capped) Traits() engine.Traits {
	return engine.Traits{Params: []engine.Param{{Name: "limit", Value: &c.limit}}}
}

func (c *capped) Test(system *analysis.System) bool {
	utilization := 0.0
	for _, task := range system.Tasks {
		utilization += task.WCETMs / task.Period.Ms()
	}
	return utilization <= c.limit
}

func (c *capped) Place(chip *engine.Chip, task *engine.Task) *engine.Group {
	if last := chip.Group(chip.GroupCount() - 1); last.Home().Utilization()+task.Utilization() <= c.limit {
		return last
	}
	return nil
}

func TestAProgramAddsATestAndAPartition(t *testing.T) {
	model := New()
	model.AddTest(Test{"capped", func() engine.Tester { return &capped{limit: 0.5} }})
	model.AddPartition(Partition{"last", func() engine.Partitioner { return &capped{limit: 1} }})
	// Two tasks of utilization 0.3 on two cores. Together they need a speed of 0.6, and apart they run at the floor.
	common := "policy=la-dvs exec_ratio=1 horizon_ms=10 task_file=" + fileWith(t, "period,wcet\n10,3\n10,3\n")
	for settings, want := range map[string]string{
		" test=capped":                           "0.5 1 15",
		" test=capped limit=0.2":                 "0.2 0 15",
		" test=capped partition=first-fit":       "0.5 1 15",
		" test=capped partition=last limit=0.7":  "0.7 1 10",
		" partition=last":                        "1 - 10",
		" partition=last limit=0.5":              "0.5 - 15",
		" test=qpa partition=first-fit limit=.5": "- 1 10",
	} {
		if got, _ := cellsOf(t, model, common+settings, "limit schedulable busy_ms"); got != want {
			t.Errorf("%s: limit, schedulable and busy_ms are %s, want %s", settings, got, want)
		}
	}
}
