package analysis

import "testing"

func TestMostBlockedAgreesWithAskingEachTask(t *testing.T) {
	var a Analyzer
	for seed := range uint64(1000) {
		a.load(blocking(drawSystem(seed, 1, 1)))
		want := 0.0
		for _, task := range a.tasks {
			due := task.deadline - task.jitter
			want = max(want, a.blockingMs(due)/due.Ms())
		}
		if got := a.mostBlocked(); got != want {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}
