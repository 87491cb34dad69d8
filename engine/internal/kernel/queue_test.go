package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQueueAndTournamentGiveTheLeastAndOfEqualOnesTheFirst(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for count := 1; count < 20; count++ {
		keys := make([]int64, count)
		q := queue{places: make([]int32, count)}
		var tree tournament
		tree.reset(count)
		for task := range keys {
			q.push(&rank{first: ordered(0), task: uint64(task)})
			tree.set(task, 0)
		}
		for range 100 {
			task := r.IntN(count)
			keys[task] = r.Int64N(9) - 4
			q.replace(&rank{first: ordered(keys[task]), task: uint64(task)})
			tree.set(task, keys[task])
			want := slices.Index(keys, slices.Min(keys))
			if int(q.heap[0].task) != want || tree.first.index != want {
				t.Fatalf("of %v, the queue gives %d and the tournament %d", keys, q.heap[0].task, tree.first.index)
			}
		}
	}
}
