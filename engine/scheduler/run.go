package scheduler

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// RUN returns run, after Regnier, Lima, Massa, Levin and Brandt (2011). It reduces a group
// of cores to single ones. Three tasks of rate 2/3 on two cores each rest for 1/3 of the
// time, and exactly one rests at any moment, so their rests are a full single core:
//
//	       root, rate 1              EDF picks one rest at a time
//	 1/3        1/3        1/3       rests: the duals
//	 2/3        2/3        2/3       servers, which run unless their dual does
//	task       task       task       a running server runs its jobs by EDF
//
// run_reduce.go builds that tree. Periodic tasks miss nothing up to a density of m.
func RUN() engine.Scheduler { return new(run) }

type run struct {
	// servers has those of each group together, clients before their parents.
	servers []server
	// Those of group i are from ends[i] up to ends[i+1].
	ends []int
	// tasks is by index, and items is scratch space.
	tasks []client
	items []item
}

// A client is a task. Its server's budgets are renewed at its releases and deadlines.
type client struct {
	server                         int
	offsetNs, periodNs, deadlineNs int64
}

type server struct {
	rate rate
	// parent is the server that schedules its dual, or none for a root.
	parent int
	// Its tasks, or its clients, are those that name it. These bound their indexes.
	firstTask, endTask, firstClient int
	// The dual has budgetMs until deadlineNs, which was leftMs away at the last event.
	deadlineNs       int64
	budgetMs, leftMs float64
	// These hold from one event to the next. choice is the client whose dual it would run.
	runs, isTaken bool
	choice        int
	nextNs        int64
}

const none = -1

// spentMs is what rounding may leave of a budget.
const spentMs = 1e-11

func (*run) Rank(job *engine.Job) engine.Rank { return edf{}.Rank(job) }

// MayIdle is false on one core, where RUN is EDF.
func (*run) MayIdle(group *engine.Group) bool { return group.CoreCount() > 1 }

func (*run) Traits() engine.Traits {
	return engine.Traits{
		Optimal:     true,
		WhyPeriodic: "plans its budgets up to the next releases, so it needs periodic tasks with no jitter; pd2 does not",
		Cost:        engine.Cost{PerJobAndTaskNs: 60},
	}
}

func (*run) Objection(s *engine.Scheduling) string { return needsPreemption(s) }

func (r *run) Assign(group *engine.Group, ready []*engine.Job) ([]*engine.Job, float64) {
	start, end := r.ends[group.Index()], r.ends[group.Index()+1]
	for i := start; i < end; i++ {
		r.account(group, i)
	}
	forMs := math.Inf(1)
	for i := end - 1; i >= start; i-- {
		s := &r.servers[i]
		s.runs = s.parent == none || !r.servers[s.parent].runs || r.servers[s.parent].choice != i
		s.isTaken = false
		if s.parent != none {
			forMs = min(forMs, s.leftMs)
		}
		if !s.runs && s.budgetMs > spentMs {
			forMs = min(forMs, s.budgetMs)
		}
	}
	chosen := ready[:0]
	for _, job := range ready {
		if s := &r.servers[r.tasks[job.Task().Index()].server]; s.runs && !s.isTaken {
			s.isTaken = true
			chosen = append(chosen, job)
		}
	}
	return chosen, forMs
}

// account charges a server's dual for the time that it ran, renews its budget at its
// deadline, and offers it to its parent. The server's clients have had their turn.
func (r *run) account(group *engine.Group, i int) {
	s := &r.servers[i]
	if s.parent == none {
		return
	}
	leftMs := group.MsUntil(s.deadlineNs)
	if !s.runs {
		s.budgetMs -= s.leftMs - leftMs
	}
	s.leftMs = leftMs
	if leftMs <= engine.Tolerance {
		s.deadlineNs = min(s.nextNs, r.nextOfTasks(i, group.NowNs()))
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

// goesBefore is EDF among the duals that have budget. Of equal ones, that which runs goes on.
func (s *server) goesBefore(other *server) bool {
	if has, otherHas := s.budgetMs > spentMs, other.budgetMs > spentMs; has != otherHas {
		return has
	}
	return s.deadlineNs < other.deadlineNs || s.deadlineNs == other.deadlineNs && !s.runs
}

// nextOfTasks returns the next release or deadline among a server's own tasks.
func (r *run) nextOfTasks(i int, nowNs int64) int64 {
	nextNs := engine.NeverNs
	for task := r.servers[i].firstTask; task < r.servers[i].endTask; task++ {
		if t := &r.tasks[task]; t.server == i {
			nextNs = min(nextNs, t.nextFrom(t.offsetNs, nowNs), t.nextFrom(t.offsetNs+t.deadlineNs, nowNs))
		}
	}
	return nextNs
}

// nextFrom returns the first of firstNs and the times whole periods after it that is still to come.
func (t *client) nextFrom(firstNs, nowNs int64) int64 {
	if nowNs < firstNs {
		return firstNs
	}
	return firstNs + ((nowNs-firstNs)/t.periodNs+1)*t.periodNs
}
