package engine

import "github.com/rtsweep/rtsweep/engine/internal/kernel"

// A Dispatcher is a scheduler that chooses the jobs of a group itself, as an [Assigner] does, but is told only what
// has changed. It keeps the ready jobs in queues of its own, so an event need not cost more as the tasks grow in
// number. It empties those queues in [Planner.Plan].
//
// If a scheduler is both, the engine calls only these methods. Assign is then the plain definition, to test them by.
type Dispatcher interface {
	// JobReady is called when a job becomes ready. The job waits until Dispatch starts it.
	JobReady(group *Group, job *Job)
	// JobGone is called when a job has finished or is aborted. It has lost its core, if it had one.
	JobGone(group *Group, job *Job)
	// Dispatch is called whenever Assign would be. It returns the waiting jobs that get a core, the most urgent
	// first, and the jobs that lose theirs, in any order. All other jobs stay as they are.
	Dispatch(group *Group) (start, stop []*Job, forMs float64)
}

// A Queue holds ready jobs for a [Dispatcher], in the order of the ranks that they were pushed with. Of two jobs with
// equal ranks, the job whose task has the lower index goes first. A job can be in one queue at a time.
//
// Each method takes a time that grows at most with the logarithm of the length. The zero value is an empty queue.
type Queue struct{ jobs kernel.JobQueue }

// Reset empties the queue before a run. It then takes so many jobs without allocating.
func (q *Queue) Reset(room int) { q.jobs.Reset(room) }

// Len returns the number of jobs in the queue.
func (q *Queue) Len() int { return q.jobs.Len() }

// Push adds a job.
func (q *Queue) Push(job *Job, rank Rank) { q.jobs.Push(job.state(), rank.First, rank.Second) }

// First returns the job with the least rank, and that rank. The queue must not be empty.
func (q *Queue) First() (*Job, Rank) {
	job, first, second := q.jobs.First()
	return (*Job)(job), Rank{first, second}
}

// Pop does what First does, and removes that job.
func (q *Queue) Pop() (*Job, Rank) {
	job, rank := q.First()
	q.jobs.Remove(job.state())
	return job, rank
}

// Holds reports whether a job is in the queue.
func (q *Queue) Holds(job *Job) bool { return q.jobs.Holds(job.state()) }

// Remove takes a job out of the queue, and reports whether it was there.
func (q *Queue) Remove(job *Job) bool { return q.jobs.Remove(job.state()) }
