package experiments

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

// brokenPromises runs small, nearly full sets under each scheduling for which a policy says that it is safe.
// It returns the settings under which a set passed its test and missed a deadline, and how many sets passed.
func brokenPromises(t *testing.T, model *Model, policy string) (broken []string, passed int) {
	t.Helper()
	s := model.newSimulator()
	values := make([]float64, len(model.Describe().Metrics))
	for _, scheduling := range []string{
		"cores=1 tasks=3 test=qpa",
		"cores=1 tasks=3 test=qpa preemption=none",
		"cores=1 tasks=3 test=rta scheduler=rm",
		"cores=1 tasks=3 test=rta scheduler=rm preemption=none",
		"cores=2 tasks=5 test=qpa",
		"cores=2 tasks=3 test=global-rta placement=global",
		"cores=2 tasks=3 test=global-rta placement=global scheduler=rm",
	} {
		settings := fmt.Sprintf("%s policy=%s exec_ratio=1 period_max_ms=30 horizon_ms=200", scheduling, policy)
		plan, err := planOf(t, model, settings)
		if err != nil {
			continue // the policy cannot work with this scheduling
		}
		run, err := plan.Find("", nil, 0)
		must(t, err)
		point := run.Point()
		for seed := range 100 {
			point.SetFloat(param.Utilization, 0.5+float64(seed)/200)
			must(t, s.Run(t.Context(), point, uint64(seed), values))
			if !s.outcome.Schedulable || !model.plugins.Policies.Get(policy).Traits.IsSafe(&s.platform.Scheduling, 0) {
				continue
			}
			passed++
			if s.outcome.DeadlineMisses > 0 {
				broken = append(broken, fmt.Sprintf("%s, seed %d", settings, seed))
			}
		}
	}
	return broken, passed
}

func TestPromisesHoldOnTightSets(t *testing.T) {
	model := New()
	for _, policy := range model.plugins.Policies.All {
		if broken, passed := brokenPromises(t, model, policy.Name); broken != nil || policy.Traits.Safe && passed == 0 {
			t.Errorf("%s misses deadlines in %d of the %d sets that pass: %q", policy.Name, len(broken), passed, broken)
		}
	}
}

// halfway runs halfway between a core's utilization and the top speed. That is safe under EDF, and not under RM.
type halfway struct{}

func (halfway) Start(chip *engine.Chip) engine.Rules {
	return engine.Rules{SpeedFloor: (1 + chip.Core(0).Utilization()) / 2}
}

func (halfway) Traits() engine.Traits { return engine.Traits{Safe: true} }

func TestAFalsePromiseIsFound(t *testing.T) {
	model := New(Policy{"halfway", func() engine.Policy { return halfway{} }})
	broken, _ := brokenPromises(t, model, "halfway")
	isUnderRM := func(settings string) bool { return strings.Contains(settings, "test=rta scheduler=rm policy=") }
	if !slices.ContainsFunc(broken, isUnderRM) {
		t.Errorf("no miss was found under preemptive RM: %q", broken)
	}
}

// With a speed for each core, the event loop stops at the nanosecond after each job. These policies leave no slack,
// so what that rounding loses must not count as a miss.
func TestRoundingBetweenLongJobsIsNoMiss(t *testing.T) {
	model := New()
	s := model.newSimulator()
	values := make([]float64, len(model.Describe().Metrics))
	for _, policy := range []string{"dra", "la-procrastinate"} {
		point := oneRun(t, "policy="+policy, "dvs_domain=per-core", "exec_ratio=1", "tasks=4", "utilization=0.4",
			"period_menu_ms=1e6,2e6", "horizon_ms=2e7").Point()
		for seed := range uint64(100) {
			must(t, s.Run(t.Context(), point, seed, values))
			if s.outcome.DeadlineMisses > 0 {
				t.Errorf("%s misses %d deadlines with seed %d", policy, s.outcome.DeadlineMisses, seed)
			}
		}
	}
}
