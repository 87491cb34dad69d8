package app

import "testing"

// BenchmarkProfile is the workload behind cmd/sweep/default.pgo.
func BenchmarkProfile(b *testing.B) {
	for b.Loop() {
		call(b, "run", "paper", "-o", b.TempDir(), "--reps", "300", "--no-report")
		call(b, "run", "beyond", "-o", b.TempDir(), "--reps", "20", "--no-report")
		call(b, "run", "paper", "-o", b.TempDir(), "--reps", "5", "--set", "tasks=400", "--no-report")
	}
}
