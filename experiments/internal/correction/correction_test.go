package correction_test

import (
	"strings"
	"testing"
)

// Each correction has runs that it concerns, and their nearest neighbours, whose folders stay as usable as ever.
func TestWhichRunsAreConcerned(t *testing.T) {
	const peers = "period,wcet,jitter,priority\n20,2,0,1\n20,2,2,1"
	const ranks = "period,wcet,jitter,priority\n20,2,0,1\n20,2,2,2"
	const closeArrivals = "period,wcet,arrival_times\n10,2,0 4 8"
	for _, c := range []struct{ settings, tasks, want string }{
		{"policy=cc-rm scheduler=rm", "", "cc-rm-budget"},
		{"policy=dra horizon_ms=2e6", "", "dra-clock"},
		{"policy=dra horizon_ms=1e6", "", ""},
		{"policy=dra dvs_domain=per-core exec_ratio=1", "", "per-core-slivers"},
		{"policy=dra dvs_domain=per-core", "", ""},
		{"policy=dra exec_ratio=1", "", ""},
		{"policy=look-ahead dvs_domain=per-core", "", "per-core-slivers"},
		{"policy=look-ahead", "", ""},
		{"policy=la-hybrid dvs_domain=per-core period_menu_ms=0.5", "", "per-core-slivers"},
		{"policy=la-procrastinate dvs_domain=per-core period_max_ms=2000", "", "per-core-slivers"},
		{"policy=la-procrastinate dvs_domain=per-core", "period,wcet\n9000,1001", "per-core-slivers"},
		{"policy=la-procrastinate dvs_domain=per-core exec_ratio=1", "", ""},
		{"policy=la-dvs dvs_domain=per-core period_max_ms=2000", "", ""},
		{"policy=la-realloc chip=juno-r0 wake_timing=late", "", "cluster-sleep"},
		{"policy=la-realloc chip=juno-r0", "", ""},
		{"policy=la-dvs chip=juno-r0 wake_timing=late", "", ""},
		{"policy=race-to-idle chip=juno-r0 wake_timing=late placement=clustered", "", "cluster-sleep race-to-idle-wait"},
		{"policy=static period_min_ms=0.5 period_step_ms=0.5", "", "static-margin"},
		{"policy=static jitter_ratio=0.95", "", "static-margin"},
		{"policy=static jitter_ratio=0.5", "", ""},
		{"policy=static", closeArrivals, "static-arrivals"},
		{"policy=la-dvs", closeArrivals, ""},
		{"policy=race-to-idle wake_latency_ms=1 wake_timing=late scheduler=rm", "", "race-to-idle-wait"},
		{"policy=race-to-idle wake_latency_ms=1 wake_timing=late", "", ""},
		{"policy=la-hybrid jitter_ratio=0.1 wake_latency_ms=1 wake_timing=late", "", "la-hybrid-jitter"},
		{"policy=la-hybrid jitter_ratio=0.1 wake_latency_ms=1", "", ""},
		{"policy=la-gather jitter_ratio=0.1", "", "la-gather-jitter"},
		{"policy=la-gather", "", ""},
		{"policy=own scheduler=run placement=partitioned", "", "run-moves"},
		{"policy=own scheduler=run placement=global", "", ""},
		{"scheduler=run placement=partitioned", "", ""},

		{"test=qpa preemption=none jitter_ratio=0.1", "", "self-blocking"},
		{"test=qpa preemption=none", "", ""},
		{"test=qpa preemption=none cores=1 utilization=1", "", "full-load"},
		{"test=qpa cores=1 utilization=1", "", ""},
		{"test=qpa", "period,wcet,jitter\n10,5,1\n10,5,0", "full-load"},
		{"test=qpa", "period,wcet,jitter\n10,5,1\n10,4,0", ""},
		{"test=rta scheduler=dm", "period,wcet,deadline,jitter\n10,5,30,1\n10,5,30,0", "full-load"},
		{"test=rta scheduler=fp preemption_cost_ms=1", peers, "peer-cost"},
		{"test=rta scheduler=fp preemption_cost_ms=1", ranks, ""},
		{"test=rta scheduler=fp", peers, ""},
		{"test=gfb placement=global migration_cost_ms=0.1", "", "rival-releases"},
		{"test=gfb placement=global", "", ""},
		{"policy=static scheduler=rm placement=global", "", "global-rta-creep"},
		{"scheduler=rm placement=global", "", ""},
		{"test=density", "period,wcet\n10,3.3333333333334", "test-rounding"},
		{"test=density", "period,wcet\n3600000,1", "test-rounding"},
		{"test=density", "period,wcet\n10,3.333333", ""},
	} {
		settings := strings.Fields(c.settings)
		if c.tasks != "" {
			settings = append(settings, "task_file="+fileWith(t, c.tasks))
		}
		if got := correctionsOf(t, settings...); got != c.want {
			t.Errorf("%s %q: got the corrections %q, want %q", c.settings, c.tasks, got, c.want)
		}
	}
}
