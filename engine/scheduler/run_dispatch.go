package scheduler

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// This file chooses the jobs that run.Assign does, but each server keeps its own jobs in order. A root is looked at
// only when one of its jobs comes or goes.

type runQueues struct {
	// byServer holds an entry for each server, by its index.
	byServer []serverQueue
	// touched lists, for each group, the servers whose jobs have changed since its last dispatch.
	touched [][]int
	answer  answer
}

type serverQueue struct {
	// jobs has the server's ready jobs in the order of Rank, and placed is the one that has a core.
	jobs      engine.Queue
	placed    *engine.Job
	isTouched bool
}

func (r *run) resetQueues(chip *engine.Chip) {
	q := &r.queues
	q.answer.reset(chip)
	q.byServer = resized(q.byServer, len(r.servers))
	for i := range q.byServer {
		s := &q.byServer[i]
		s.jobs.Reset(r.servers[i].taskCount)
		s.placed, s.isTouched = nil, false
	}
	q.touched = resized(q.touched, chip.GroupCount())
	for i := range q.touched {
		q.touched[i] = resized(q.touched[i], 2*chip.Group(i).CoreCount())[:0]
	}
}

func (r *run) JobReady(group *engine.Group, job *engine.Job) {
	r.touch(group, job).jobs.Push(job, r.Rank(job))
}

func (r *run) JobGone(group *engine.Group, job *engine.Job) {
	s := r.touch(group, job)
	s.jobs.Remove(job)
	if s.placed == job {
		s.placed = nil
	}
}

// touch returns the queue of a job's server, and has the next dispatch look at that server.
func (r *run) touch(group *engine.Group, job *engine.Job) *serverQueue {
	q, server := &r.queues, r.serverOf(group, job)
	if !q.byServer[server].isTouched {
		q.byServer[server].isTouched = true
		q.touched[group.Index()] = append(q.touched[group.Index()], server)
	}
	return &q.byServer[server]
}

func (r *run) Dispatch(group *engine.Group) (start, stop []*engine.Job, forMs float64) {
	forMs = r.chooseServers(group)
	q := &r.queues
	q.answer.clear()
	for _, server := range q.touched[group.Index()] {
		r.serve(server)
	}
	q.touched[group.Index()] = q.touched[group.Index()][:0]
	for _, server := range r.groups[group.Index()].withDual {
		if r.servers[server].runs != (q.byServer[server].placed != nil) {
			r.serve(server)
		}
	}
	slices.SortFunc(q.answer.start, byDeadline)
	return q.answer.start, q.answer.stop, forMs
}

// serve gives a server's core to its most urgent job if the server runs, and takes it from any other.
func (r *run) serve(server int) {
	q := &r.queues
	s := &q.byServer[server]
	s.isTouched = false
	var best *engine.Job
	if r.servers[server].runs && s.jobs.Len() > 0 {
		best, _ = s.jobs.First()
	}
	if best == s.placed {
		return
	}
	if s.placed != nil {
		q.answer.stop = append(q.answer.stop, s.placed)
	}
	if best != nil {
		q.answer.start = append(q.answer.start, best)
	}
	s.placed = best
}

// byDeadline compares two jobs as the engine does by their ranks under EDF.
func byDeadline(a, b *engine.Job) int {
	x, y := edf{}.Rank(a), edf{}.Rank(b)
	return cmp.Or(cmp.Compare(x.First, y.First), cmp.Compare(x.Second, y.Second), a.Task().Index()-b.Task().Index())
}
