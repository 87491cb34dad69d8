package scheduler

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// RUN returns run, the reduction to uniprocessor of Regnier, Lima, Massa, Levin and Brandt (2011). It turns the
// problem of scheduling a group of cores into problems on single cores, which EDF solves.
//
// A server is a bundle of tasks whose rates add up to at most one core. The dual of a server stands for the server's
// idle time, so a server runs exactly when its dual does not. Duals are bundled into servers in their turn.
//
// For example, take three tasks of rate 2/3 on two cores. Each task is idle for 1/3 of the time, and exactly one task
// is idle at any moment. So the three duals fill a single core:
//
//	       root, rate 1              the root runs one dual at a time, by EDF
//	 1/3        1/3        1/3       duals
//	 2/3        2/3        2/3       servers, each of which runs unless its dual does
//	task       task       task       a running server runs its jobs by EDF
//
// run_reduce.go builds this tree before the run, and this file follows it. On m cores, periodic tasks miss no deadline
// up to a total density of m.
func RUN() engine.Scheduler { return new(run) }

type run struct {
	// servers holds the tree of each group, one group after another. A server comes before its parent.
	servers []server
	// groups holds an entry for each group, by its index.
	groups []servedGroup
	// tasks holds an entry for each task, by its index.
	tasks []servedTask
	// These are the memory of all lists of their kinds.
	allWithDual []int
	allRenewals []entry
	// items and fills are scratch space for building the tree.
	items []item
	fills leastFirst
	// queues belongs to run_dispatch.go, which makes the choices of Assign more quickly.
	queues runQueues
}

// A servedGroup says which servers are a group's.
type servedGroup struct {
	firstServer int
	// withDual lists those that have a dual, in order. The others are roots, which always run.
	withDual []int
}

// A servedTask is a task with the index of its server. The server's budget is renewed at each of the task's releases
// and deadlines.
type servedTask struct {
	server                         int
	offsetNs, periodNs, deadlineNs int64
}

// A server is a node of the tree, together with its dual. A server on the lowest level schedules tasks. Any other
// server schedules the duals of servers on the level below, which are called its clients.
type server struct {
	rate rate
	// parent is the index of the server that schedules this server's dual. A root has none.
	parent int
	// firstClient is the lowest index among its clients.
	firstClient, taskCount int
	// renewals has the server's own tasks, by the time of their next release or deadline when they were last seen.
	renewals leastFirst
	// The dual may run for budgetMs before deadlineNs. At the last event, that deadline was leftMs away.
	deadlineNs       int64
	budgetMs, leftMs float64
	// The remaining fields are set anew at each event. hasJob says that Assign has given the server a job to run.
	runs, hasJob bool
	// choice is the client whose dual runs if this server runs. nextNs is the earliest deadline among the clients.
	choice int
	nextNs int64
}

const none = -1

// A budget of at most spentMs counts as used up, since rounding may leave that much.
const spentMs = 1e-11

func (*run) Rank(job *engine.Job) engine.Rank { return edf{}.Rank(job) }

// MayIdle is false on one core, where RUN is EDF.
func (*run) MayIdle(group *engine.Group) bool { return group.CoreCount() > 1 }

func (*run) Traits() engine.Traits {
	return engine.Traits{
		Optimal: true,
		WhyPeriodic: "plans its budgets up to the next releases, " +
			"so it needs periodic tasks with no jitter; pd2 does not",
		Cost: engine.Cost{PerJobNs: 250},
	}
}

func (*run) Objection(s *engine.Scheduling) string { return needsPreemption(s) }

// Assign lets each running server take its most urgent job.
func (r *run) Assign(group *engine.Group, ready []*engine.Job) ([]*engine.Job, float64) {
	forMs := r.chooseServers(group)
	for _, job := range ready {
		r.servers[r.serverOf(group, job)].hasJob = false
	}
	chosen := ready[:0]
	for _, job := range ready {
		if s := &r.servers[r.serverOf(group, job)]; s.runs && !s.hasJob {
			s.hasJob = true
			chosen = append(chosen, job)
		}
	}
	return chosen, forMs
}

// serverOf returns the server that runs a job. A single core has one server, also for the tasks that move there.
func (r *run) serverOf(group *engine.Group, job *engine.Job) int {
	if group.CoreCount() == 1 {
		return r.groups[group.Index()].firstServer
	}
	return r.tasks[job.Task().Index()].server
}

// chooseServers goes up the tree to update the budgets, and then down the tree to decide which servers run. That
// holds until a budget runs out or is due to be renewed.
func (r *run) chooseServers(group *engine.Group) (forMs float64) {
	withDual := r.groups[group.Index()].withDual
	for _, i := range withDual {
		r.account(group, i)
	}
	forMs = math.Inf(1)
	for _, i := range slices.Backward(withDual) {
		s := &r.servers[i]
		s.runs = !r.servers[s.parent].runs || r.servers[s.parent].choice != i
		forMs = min(forMs, s.leftMs)
		if !s.runs && s.budgetMs > spentMs {
			forMs = min(forMs, s.budgetMs)
		}
	}
	return forMs
}

// account charges a server's dual for the time that it ran, and renews the dual's budget if its deadline has come. It
// then offers the dual to the parent as its choice. The server's own clients must have been accounted for already.
func (r *run) account(group *engine.Group, i int) {
	s := &r.servers[i]
	leftMs := group.MsUntil(s.deadlineNs)
	if !s.runs {
		s.budgetMs -= s.leftMs - leftMs
	}
	s.leftMs = leftMs
	if leftMs <= engine.Tolerance {
		s.deadlineNs = min(s.nextNs, r.nextOfTasks(s, group.NowNs()))
		s.leftMs = group.MsUntil(s.deadlineNs)
		s.budgetMs = float64((whole - s.rate).fraction() * s.leftMs)
	}
	parent := &r.servers[s.parent]
	if i == parent.firstClient {
		parent.choice, parent.nextNs = i, s.deadlineNs
	}
	parent.nextNs = min(parent.nextNs, s.deadlineNs)
	if s.goesBefore(&r.servers[parent.choice]) {
		parent.choice = i
	}
}

// goesBefore orders two duals by EDF, but puts a dual with no budget last. Of two duals with equal deadlines, the
// dual that is running goes on.
func (s *server) goesBefore(other *server) bool {
	if has, otherHas := s.budgetMs > spentMs, other.budgetMs > spentMs; has != otherHas {
		return has
	}
	return s.deadlineNs < other.deadlineNs || s.deadlineNs == other.deadlineNs && !s.runs
}

// nextOfTasks returns the next release or deadline among a server's own tasks.
func (r *run) nextOfTasks(s *server, nowNs int64) int64 {
	if len(s.renewals) == 0 {
		return engine.NeverNs
	}
	for s.renewals[0].key <= nowNs {
		t := &r.tasks[s.renewals[0].index]
		s.renewals.raiseFirst(min(t.nextFrom(t.offsetNs, nowNs), t.nextFrom(t.offsetNs+t.deadlineNs, nowNs)))
	}
	return s.renewals[0].key
}

// nextFrom returns the first time after nowNs in the series firstNs, firstNs + period, firstNs + 2 × period, and so on.
func (t *servedTask) nextFrom(firstNs, nowNs int64) int64 {
	if nowNs < firstNs {
		return firstNs
	}
	return firstNs + ((nowNs-firstNs)/t.periodNs+1)*t.periodNs
}
