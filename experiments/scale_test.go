package experiments

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

var everyScale = flag.Bool("every-scale", false, "try more scales and platforms in TestExtremeScalesGiveResults")

func tempTasks(t *testing.T, table string) string {
	path := filepath.Join(t.TempDir(), "tasks.csv")
	must(t, os.WriteFile(path, []byte(table), 0o666))
	return path
}

// metricsText performs a run, and returns its metrics with all their digits.
func metricsText(t *testing.T, s *simulator, run *sweep.Replay) string {
	values := make([]float64, len(s.model.Describe().Metrics))
	must(t, s.Run(t.Context(), run.Point(), run.Seed(), values))
	return fmt.Sprint(values)
}

func TestAScaledFileRunsAsTheMultipliedFile(t *testing.T) {
	const table = "name,period_ms,wcet_ms,deadline_ms,offset_ms,bcet_ms,acet_ms,jitter_ms,arrival_times_ms," +
		"job_work_ms\na,10,%v,8,1,%v,%v,,,\nb,20,%v,,,,,1,,%v\nc,25,%v,,,%v,,,0 30 55 90,\n"
	multiplied := map[string]string{
		"1.5":  tempTasks(t, fmt.Sprintf(table, 3, 0.75, 1.5, 9, "9 1.5 3.75", 6, 1.5)),
		"10":   tempTasks(t, fmt.Sprintf(table, 20, 5, 10, 60, "60 10 25", 40, 10)),
		"0.25": tempTasks(t, fmt.Sprintf(table, 0.5, 0.125, 0.25, 1.5, "1.5 0.25 0.625", 1, 0.25)),
	}
	used := New().newSimulator()
	for _, settings := range []string{"bound=tight", "scheduler=rm test=rta", "scheduler=pd2 placement=global"} {
		with := func(more ...string) *sweep.Replay {
			return oneRun(t, append(strings.Fields(settings+" horizon_ms=200"), more...)...)
		}
		for _, scale := range []string{"1.5", "0.25", "10", "1.5"} {
			got := metricsText(t, used, with("task_file=testdata/listed-work.csv", "wcet_scale="+scale))
			want := metricsText(t, New().newSimulator(), with("task_file="+multiplied[scale]))
			if got != want {
				t.Errorf("%s at a scale of %s:\n got %s\nwant %s", settings, scale, got, want)
			}
		}
	}
}

func TestAScaleChangesOnlyTheWorkOfAGeneratedSet(t *testing.T) {
	for _, settings := range []string{
		"deadline_spread=1 jitter_ratio=0.1", "generator=automotive", "generator=fill chip=juno-r0 seeding=independent",
	} {
		plain := oneRun(t, strings.Fields(settings)...)
		scaled := oneRun(t, strings.Fields(settings+" wcet_scale=3")...)
		want := tasksOf(plain)
		for i := range want {
			want[i].WCETMs *= 3
			want[i].BCETMs *= 3
			want[i].ACETMs *= 3
		}
		if got := tasksOf(scaled); !slices.Equal(got, want) || scaled.Seed() != plain.Seed() {
			t.Errorf("%s:\n got %v\nwant %v", settings, got, want)
		}
	}
}

func TestRulesSeeTheScaledWork(t *testing.T) {
	halves := " task_file=" + tempTasks(t, "period_ms,wcet_ms\n4,1.5\n6,0.5\n")
	wholes := " task_file=" + tempTasks(t, "period_ms,wcet_ms\n4,3\n4,3\n4,3\n")
	const pd2 = "scheduler=pd2 placement=global cores=3 "
	for _, c := range []struct {
		settings, message string
		isSaid            bool
	}{
		{pd2 + halves, "whole quanta", true},
		{pd2 + "wcet_scale=2" + halves, "whole quanta", false},
		{pd2 + wholes, "whole quanta", false},
		{pd2 + "wcet_scale=0.5" + wholes, "whole quanta", true},
		{"wcet_scale=2" + wholes, "need at least 3 cores", true},
		{"wcet_scale=0.5" + wholes, "need at least", false},
		{"wcet_scale=10" + halves, "need at least", false},
		{"wcet_scale=1000" + wholes, "would fill 2250 cores, and the limit is 2000; keep the scale below 888.9", true},
		{"wcet_scale=10 cores=1000 tasks=2000", "keep the scale below 6.667", true},
		{"wcet_scale=0", "(0, 1e9]", true},
	} {
		var said string
		if plan, err := planOf(t, New(), c.settings); err != nil {
			said = err.Error()
		} else {
			said = strings.Join(plan.Notes(), "\n")
		}
		if strings.Contains(said, c.message) != c.isSaid {
			t.Errorf("%s: got %q", c.settings, said)
		}
	}
}

// A threshold search pushes the scale far to both sides, under any scheduler, policy and test.
func TestExtremeScalesGiveResults(t *testing.T) {
	model := New()
	scales, platforms := []float64{1e-300, 1e-9, 10, 1000}, []string{"cores=2"}
	if *everyScale {
		scales = append(scales, math.SmallestNonzeroFloat64, 1e-15, 1e-12, 1e-6, 1e-3, 0.1, 2, 3.3333333, 4, 30, 100)
		platforms = append(platforms, "cores=4 dvs_domain=per-core jitter_ratio=0.1 partition=first-fit",
			"chip=juno-r0 utilization=0.2 wake_timing=late", "deadline_spread=0.3 on_miss=abort bound=tight",
			"generator=automotive", "preemption_cost_ms=0.01 speed_change_ms=0.1 arrival_spread=0.5",
			"task_file=testdata/listed-work.csv", "task_file=testdata/mixed.csv cores=8 partition=efficient")
	}
	s := model.newSimulator()
	values := make([]float64, len(model.Describe().Metrics))
	runs := 0
	for _, platform := range platforms {
		for _, settings := range everyScheduling(model) {
			settings += " tasks=5 horizon_ms=400 exec_ratio=1 " + platform
			plan, err := planOf(t, model, settings)
			if errors.Is(err, sweep.ErrBadInput) {
				continue
			}
			must(t, err)
			run, err := plan.Find("", nil, 0)
			must(t, err)
			for _, scale := range scales {
				point := run.Point()
				point.SetFloat(param.WCETScale, scale)
				if _, err := model.Resolve(point); err != nil && scale == 1000 && *everyScale {
					continue
				}
				runs++
				if err := s.Run(t.Context(), point, uint64(runs), values); err != nil {
					t.Fatalf("%s at a scale of %g: %v", settings, scale, err)
				}
				if fault := faultAtExtreme(s, scale); fault != "" {
					t.Errorf("%s at a scale of %g: %s: %+v", settings, scale, fault, s.outcome)
				}
			}
		}
	}
	t.Logf("%d runs", runs)
	if runs < 300 {
		t.Errorf("plan accepted only %d runs", runs)
	}
}

// everyScheduling lists each policy and each test under each scheduler. Plan refuses many of these.
func everyScheduling(model *Model) (all []string) {
	for _, scheduler := range model.plugins.Schedulers.Names {
		for _, manner := range []string{"placement=partitioned", "placement=global", "preemption=none"} {
			for _, policy := range model.plugins.Policies.Names {
				all = append(all, fmt.Sprintf("scheduler=%s %s policy=%s", scheduler, manner, policy))
			}
			for _, test := range param.Tests[1:] {
				all = append(all, fmt.Sprintf("scheduler=%s %s test=%s", scheduler, manner, test))
			}
		}
	}
	for _, policy := range model.plugins.Policies.Names {
		all = append(all, "policy="+policy) // With nothing else set, a policy may take the fast path.
	}
	return all
}

// faultAtExtreme says what is wrong with the outcome of a simulator's last run, if anything.
func faultAtExtreme(s *simulator, scale float64) string {
	o := &s.outcome
	isTooLong := func(t taskset.Task) bool { return t.WCETMs > 2*t.Period.Ms() && t.ACETMs == 0 && t.Jobs == nil }
	switch {
	case !(o.EnergyMJ >= o.BoundMJ) || math.IsInf(o.EnergyMJ, 0) || o.JobsReleased == 0:
		return "the row is not that of a run"
	case slices.ContainsFunc(s.workload.Tasks, isTooLong) && (o.DeadlineMisses == 0 || o.Schedulable || o.Feasible):
		return "an overload went unseen"
	case scale == 1e-9 && !*everyScale && (o.DeadlineMisses > 0 || !o.Feasible || o.Tested && !o.Schedulable):
		return "next to no work was too much"
	}
	return ""
}
