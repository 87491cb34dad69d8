package app

import "testing"

// BenchmarkProfile is the workload behind cmd/sweep/default.pgo: a second or two of each kind of work.
func BenchmarkProfile(b *testing.B) {
	for b.Loop() {
		call(b, "run", "paper", "-o", b.TempDir(), "--reps", "200", "--no-report")
		call(b, "run", "beyond", "-o", b.TempDir(), "--reps", "10", "--no-report")
		call(b, "run", "paper", "-o", b.TempDir(), "--reps", "3", "--set", "tasks=400", "--no-report")
		for settings, reps := range map[string]string{
			"cores=4 utilization=0.7": "5000", "cores=4 utilization=0.7 scheduler=rm": "5000",
			"cores=4 utilization=0.7 placement=global":            "3000",
			"cores=16 tasks=200 utilization=0.7 placement=global": "300",
			"chip=juno-r0 policy=la-dvs":                          "4000", "chip=hikey960 policy=la-dvs": "1000",
			"policy=la-hybrid": "1500", "policy=la-gather": "3000",
			"cores=16 tasks=160 utilization=0.7 scheduler=llf": "50", "cores=16 tasks=160 utilization=0.7 scheduler=pd2": "20",
			"policy=look-ahead tasks=200 horizon_ms=1000": "60", "policy=la-dvs bound=tight": "20",
			"policy=la-dvs core_resistance_k_per_w=10":                   "400",
			"scheduler=rm test=rta cores=1 utilization=0.8 horizon_ms=0": "80000",
		} {
			run := words("run", "testdata/empty.yaml", "-o", b.TempDir(), "--reps", reps, "--no-report")
			call(b, append(run, sets(settings)...)...)
		}
	}
}
