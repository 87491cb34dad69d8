package kernel

import "github.com/rtsweep/rtsweep/engine/internal/state"

// A JobQueue is a queue that belongs to a scheduler. All such queues share the kernel's ownPlaces.
type JobQueue struct {
	ranks queue
	jobs  []Job
}

// notQueued is the place of a job that is in no JobQueue.
const notQueued = -1

// Reset empties the queue, and gives it room for so many jobs.
func (q *JobQueue) Reset(room int) {
	*q = JobQueue{ranks: queue{heap: state.Resize(q.ranks.heap, room)[:0]}}
}

// Len returns the number of jobs in the queue.
func (q *JobQueue) Len() int { return len(q.ranks.heap) }

// Push adds a job with a rank.
func (q *JobQueue) Push(j *Job, first, second int64) {
	if q.jobs == nil {
		q.jobs, q.ranks.places = j.kernel.jobs, j.kernel.ownPlaces
	}
	if q.ranks.places[j.rank.task] != notQueued {
		panic("engine: the scheduler pushed a job that is in a queue already")
	}
	q.ranks.push(&rank{ordered(first), ordered(second), j.rank.task})
}

// First returns the job with the least rank, and that rank.
func (q *JobQueue) First() (j *Job, first, second int64) {
	least := &q.ranks.heap[0]
	return &q.jobs[least.task], signed(least.first), signed(least.second)
}

// Holds reports whether a job is in the queue.
func (q *JobQueue) Holds(j *Job) bool { return q.Len() > 0 && q.ranks.holds(j.rank.task) }

// Remove takes a job out of the queue, and reports whether it was there.
func (q *JobQueue) Remove(j *Job) bool {
	if !q.Holds(j) {
		return false
	}
	q.ranks.remove(int(j.rank.task))
	q.ranks.places[j.rank.task] = notQueued
	return true
}
