package app

import "testing"

// BenchmarkProfile is the workload behind cmd/sweep/default.pgo.
func BenchmarkProfile(b *testing.B) {
	for b.Loop() {
		call(b, "run", "paper", "-o", b.TempDir(), "--reps", "300", "--no-report")
		call(b, "run", "beyond", "-o", b.TempDir(), "--reps", "20", "--no-report")
		call(b, "run", "paper", "-o", b.TempDir(), "--reps", "5", "--set", "tasks=400", "--no-report")
		for _, settings := range []string{
			"cores=4 utilization=0.7", "cores=4 utilization=0.7 scheduler=rm", "cores=4 utilization=0.7 placement=global",
			"chip=juno-r0 policy=la-dvs", "chip=hikey960 policy=la-dvs", "policy=la-gather",
		} {
			call(b, append(words("run", "testdata/empty.yaml", "-o", b.TempDir(), "--reps", "1500", "--no-report"), sets(settings)...)...)
		}
	}
}
