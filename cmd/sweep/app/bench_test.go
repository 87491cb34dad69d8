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
			"chip=juno-r0 policy=la-dvs":                          "2500", "chip=hikey960 policy=la-dvs": "1000",
			"policy=la-hybrid": "1500", "policy=la-gather": "3000",
		} {
			run := words("run", "testdata/empty.yaml", "-o", b.TempDir(), "--reps", reps, "--no-report")
			call(b, append(run, sets(settings)...)...)
		}
	}
}
