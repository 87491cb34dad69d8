//go:build unix

package experiments

import (
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/rtsweep/rtsweep/sweep"
)

// A kindOfWork is a policy, a scheduler or a test, with the settings that it needs and the load of each core.
type kindOfWork struct {
	name, settings string
	utilization    float64
}

func kindsOfWork() (kinds []kindOfWork) {
	for _, p := range slices.Concat(firstPolicies, builtInPolicies) {
		settings := "policy=" + p.Name
		if p.Name == "cc-rm" {
			settings += " scheduler=rm"
		}
		kinds = append(kinds, kindOfWork{"policy=" + p.Name, settings, 0.3})
	}
	for _, s := range builtInSchedulers {
		if s.Name != "fp" { // It needs a file of priorities, and is rm with other ranks.
			settings := "policy=full-speed exec_ratio=1 placement=global scheduler=" + s.Name
			kinds = append(kinds, kindOfWork{"scheduler=" + s.Name, settings, 0.7})
			kinds = append(kinds, kindOfWork{"full=" + s.Name, settings, 0.99})
		}
	}
	for _, other := range []string{
		"dvs_domain=per-core policy=la-dvs", "core_resistance_k_per_w=1 policy=la-dvs", "stall_ratio=0.3 policy=la-dvs",
		"placement=global policy=race-to-idle", "placement=global policy=grub-pa", "scheduler=rm policy=la-procrastinate",
	} {
		kinds = append(kinds, kindOfWork{"with=" + strings.ReplaceAll(other, " policy=", ","), other, 0.3})
	}
	for _, test := range []string{
		"liu-layland scheduler=rm", "hyperbolic scheduler=rm", "rta scheduler=rm", "density", "qpa deadline_spread=0.5",
		"gfb placement=global", "global-rta placement=global",
	} {
		kinds = append(kinds, kindOfWork{"test=" + strings.Fields(test)[0], "horizon_ms=0 test=" + test, 0.5})
	}
	return kinds
}

// BenchmarkGrowth times each kind of work at few and at many tasks and cores, and compares the model's guess with that.
// A test counts its tasks as jobs. Few tasks cannot load many cores, so their mean utilization is at most a half.
func BenchmarkGrowth(b *testing.B) {
	for _, kind := range kindsOfWork() {
		for _, cores := range []int{4, 64, 1024} {
			for _, tasks := range []int{20, 200, 2000} {
				utilization := min(kind.utilization, 0.5*float64(tasks)/float64(cores))
				settings := fmt.Sprintf("horizon_ms=%d cores=%d tasks=%d utilization=%g", 2_000_000/tasks, cores, tasks, utilization)
				if strings.Contains(kind.settings, "horizon_ms") {
					_, settings, _ = strings.Cut(settings, " ")
				}
				b.Run(fmt.Sprintf("%s/cores=%d/tasks=%d", kind.name, cores, tasks), func(b *testing.B) {
					timeWork(b, settings+" "+kind.settings)
				})
			}
		}
	}
}

func timeWork(b *testing.B, settings string) {
	model := New()
	plan, err := sweep.Parse(b.Context(), model, "", []byte("{}"), sweep.Overrides{Set: strings.Fields(settings)})
	must(b, err)
	run, err := plan.Find("", nil, 0)
	must(b, err)
	variant, err := run.Vary()
	must(b, err)
	simulator, values := model.newSimulator(), make([]float64, len(model.Describe().Metrics))
	must(b, simulator.Run(b.Context(), run.Point(), 0, values)) // This warms the simulator up.
	var jobs, runs float64
	beganNs := cpuNs(b)
	for b.Loop() {
		runs++
		must(b, simulator.Run(b.Context(), run.Point(), uint64(runs), values))
		jobs += max(float64(simulator.outcome.JobsReleased), float64(simulator.outcome.Tasks))
	}
	tookNs := cpuNs(b) - beganNs
	b.ReportMetric(tookNs/jobs, "ns/job")
	b.ReportMetric(variant.Seconds*1e9*runs/tookNs, "guess/real")
}

func cpuNs(b *testing.B) float64 {
	var usage syscall.Rusage
	must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return float64(usage.Utime.Nano() + usage.Stime.Nano())
}
