package kernel

import "math/bits"

// A rank is a task's place in line. Ranks are compared field by field, and the least goes first.
type rank struct {
	first, second, task uint64
}

// ordered maps a signed number to an unsigned one, and keeps the order.
func ordered(number int64) uint64 { return uint64(number) ^ 1<<63 }

// signed undoes ordered.
func signed(number uint64) int64 { return int64(number ^ 1<<63) }

// ahead returns 1 if a goes before b, and otherwise 0. It subtracts one as a number of 192 bits from the other,
// which needs no branch.
func (a *rank) ahead(b *rank) int {
	_, borrow := bits.Sub64(a.task, b.task, 0)
	_, borrow = bits.Sub64(a.second, b.second, borrow)
	_, borrow = bits.Sub64(a.first, b.first, borrow)
	return int(borrow)
}

func (a *rank) before(b *rank) bool { return a.ahead(b) == 1 }

// A queue is a binary heap of ranks, with at most one for each task.
type queue struct {
	heap []rank
	// places has each task's place in the heap. Queues that never hold the same task share one slice.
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

// swap does a pop and then a push, in one pass.
func (q *queue) swap(t *rank) int {
	task := q.heap[0].task
	q.fill(0, t)
	return int(task)
}

// holds reports whether a task is in the queue. Its place may be left from another queue, or from an earlier stay.
func (q *queue) holds(task uint64) bool {
	place := uint(q.places[task])
	return place < uint(len(q.heap)) && q.heap[place].task == task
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

// drop removes a task from a queue whose order does not matter.
func (q *queue) drop(task uint64) {
	last := len(q.heap) - 1
	q.put(int(q.places[task]), &q.heap[last])
	q.heap = q.heap[:last]
}

// replace gives a new rank to a task that is in the queue.
func (q *queue) replace(t *rank) { q.fill(int(q.places[t.task]), t) }

// fill puts a rank into a hole of the heap. It moves the hole down to a leaf, and lets the rank rise from
// there. That saves comparisons, because a rank seldom rises far.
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
