package kernel

import "math/bits"

// A rank is a task's place in line: the least goes first.
type rank struct {
	first, second, task uint64
}

// ordered maps a number to one with no sign, in the same order.
func ordered(number int64) uint64 { return uint64(number) ^ 1<<63 }

// ahead returns 1 if a goes before b, and otherwise 0, without a branch.
func (a *rank) ahead(b *rank) int {
	_, borrow := bits.Sub64(a.task, b.task, 0)
	_, borrow = bits.Sub64(a.second, b.second, borrow)
	_, borrow = bits.Sub64(a.first, b.first, borrow)
	return int(borrow)
}

func (a *rank) before(b *rank) bool { return a.ahead(b) == 1 }

// A queue is a binary heap of ranks, at most one for a task.
type queue struct {
	heap []rank
	// places is by task. Queues that never hold the same task share it.
	places []int32
}

func (q *queue) push(t *rank) {
	q.heap = append(q.heap, *t)
	q.rise(len(q.heap)-1, t)
}

// pop removes the first rank, and returns its task.
func (q *queue) pop() int {
	task := q.heap[0].task
	q.removeAt(0)
	return int(task)
}

// swap is pop and then push.
func (q *queue) swap(t *rank) int {
	task := q.heap[0].task
	q.fill(0, t)
	return int(task)
}

func (q *queue) remove(task int) { q.removeAt(int(q.places[task])) }

func (q *queue) removeAt(place int) {
	last := len(q.heap) - 1
	moved := q.heap[last]
	q.heap = q.heap[:last]
	if place < last {
		q.fill(place, &moved)
	}
}

// replace gives a task of the queue a new rank.
func (q *queue) replace(t *rank) { q.fill(int(q.places[t.task]), t) }

// fill moves a hole down to a leaf, and lets a rank rise from there. It seldom rises far.
func (q *queue) fill(hole int, t *rank) {
	heap := q.heap
	for child := 2*hole + 1; child < len(heap); child = 2*hole + 1 {
		child += heap[min(child+1, len(heap)-1)].ahead(&heap[child])
		q.put(hole, &heap[child])
		hole = child
	}
	q.rise(hole, t)
}

func (q *queue) rise(hole int, t *rank) {
	for hole > 0 {
		parent := (hole - 1) >> 1
		if !t.before(&q.heap[parent]) {
			break
		}
		q.put(hole, &q.heap[parent])
		hole = parent
	}
	q.put(hole, t)
}

func (q *queue) put(place int, t *rank) {
	q.heap[place] = *t
	q.places[t.task] = int32(place)
}
