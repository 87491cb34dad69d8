package kernel

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Setup describes a run.
type Setup struct {
	state.Workload

	// Islands and GroupSizes are two divisions of the same cores, each from core 0 up.
	Islands    []state.Island
	GroupSizes []int

	NonPreemptive, Aborts             bool
	PreemptionCostMs, MigrationCostMs float64

	WakesLate, IdleAtMinSpeed bool
	AlwaysOnW, MigrationMJ    float64
	// Heat is nil in a run without it.
	Heat *hardware.Heat
}

// A Scheduler is a user's scheduler, in the form in which the kernel calls it.
type Scheduler struct {
	Calls interface {
		Rank(j *Job) (first, second int64)
		Expiry(j *Job) taskset.Time
		Assign(group int, ready []*Job) (chosen []*Job, forMs float64)
		JobReady(group int, j *Job)
		JobGone(group int, j *Job)
		Dispatch(group int) (start, stop []*Job, forMs float64)
	}
	// Assigns says that the scheduler chooses the jobs itself. It does so by the last three methods if Dispatches is
	// set, and otherwise by Assign. Expiry may be called only if Expires is set.
	Assigns, Dispatches, Expires bool
}

// Reset fills a chip with idle cores, and with tasks that have no homes yet. The caller must then give each
// task the first core of a group as its home.
func (k *Kernel) Reset(chip *state.Chip, setup *Setup) {
	chip.Loop = k
	k.setup = *setup
	k.totals = Totals{}
	k.started = false
	k.trace = nil
	k.origin, k.instant, k.nowMs = 0, 0, 0
	k.resetJobs(chip)
	k.resetCores(chip)
	k.resetGroups()
	k.heater.leaf = -1
	if k.hasHeat() {
		k.heater.meter.Reset(setup.Heat, setup.Islands, setup.Horizon)
	}
}

func (k *Kernel) resetJobs(chip *state.Chip) {
	s := &k.setup
	count := len(s.Tasks)
	k.jobs = state.Resize(k.jobs, count)
	chip.Tasks = state.Resize(chip.Tasks, count)
	for _, list := range [...]*[]*Job{&k.fresh, &k.starters, &k.ready, &k.bySubsystem} {
		*list = state.Resize(*list, count)
	}
	k.stack = state.Resize(k.stack, count+1)
	k.idleJob.rank = rank{math.MaxUint64, math.MaxUint64, math.MaxUint64}
	k.waitPlaces = state.Resize(k.waitPlaces, count)
	k.forecastPlaces = state.Resize(k.forecastPlaces, count)
	k.ownPlaces = state.Resize(k.ownPlaces, count)
	for i := range k.jobs {
		t, j := &s.Tasks[i], &k.jobs[i]
		// Filling the job in place is quicker than copying a literal into it.
		*j = Job{}
		j.kernel, j.rank.task = k, uint64(i)
		j.task.Reset(i, t)
		j.arrivals = taskset.ArrivalsOf(t, i, s.ArrivalSpread, s.Seed)
		if s.Horizon > 0 {
			j.draws = s.Execution.Draws(t, i, s.Seed)
		}
		j.task.Arrivals().LeastMs = -state.ToMs(t.Jitter)
		if t.IsListed() {
			j.task.Arrivals().Earliest = 0
		}
		j.nextArrival = j.arrivals.First()
		chip.Tasks[i] = &j.task
		k.ownPlaces[i] = notQueued
	}
}

func (k *Kernel) resetCores(chip *state.Chip) {
	count := 0
	for _, island := range k.setup.Islands {
		count += island.Cores
	}
	k.cores = state.Resize(k.cores, count)
	chip.Cores = state.Resize(chip.Cores, count)
	k.changedCores = state.Resize(k.changedCores, count)
	k.changedGroups = state.Resize(k.changedGroups, count)
	k.changedDomains = state.Resize(k.changedDomains, count)
	index := 0
	for i := range k.setup.Islands {
		island := &k.setup.Islands[i]
		for range island.Cores {
			c := &k.cores[index]
			*c = core{Core: state.NewCore(index, k, island), mode: idle, alarm: state.Never, paceAt: state.Never}
			chip.Cores[index] = &c.Core
			index++
		}
	}
}

func (k *Kernel) resetGroups() {
	k.groups = state.Resize(k.groups, len(k.setup.GroupSizes))
	// Each queue gets room for over twice an even share of the tasks, so that it seldom has to grow.
	room := min(len(k.jobs), 2*len(k.jobs)/len(k.groups)+256)
	rest := k.cores
	for i, size := range k.setup.GroupSizes {
		g := &k.groups[i]
		*g = group{
			index: i, cores: rest[:size], timerMs: farMs,
			waiting:  queue{state.Resize(g.waiting.heap, room)[:0], k.waitPlaces},
			forecast: queue{state.Resize(g.forecast.heap, room)[:0], k.forecastPlaces},
			lowest:   lowestJobs{byBlock: state.Resize(g.lowest.byBlock, (size-1)/blockCores+1)},
		}
		for place := range g.cores {
			c := &g.cores[place]
			c.group, c.place = g, place
			g.setFree(c)
		}
		rest = rest[size:]
	}
}

// Start makes the kernel ready to run, once the tasks have their homes. It calls emit for each event of the
// run, unless emit is nil.
func (k *Kernel) Start(rules *state.Rules, scheduler Scheduler, emit func(Event)) {
	k.rules = *rules
	k.scheduler = scheduler
	k.hasJobAlarms = k.setup.Aborts || scheduler.Expires
	k.rules.Features |= state.SchedulerAlarms.If(scheduler.Assigns || scheduler.Expires)
	k.started = true
	k.keepsForecasts = rules.Sleeps || rules.Asks()
	k.isPunctual = k.setup.ArrivalSpread == 0 && !rules.Moves
	longestMs := 0.0
	for i := range k.jobs {
		j := &k.jobs[i]
		k.join(j)
		longestMs = max(longestMs, j.task.WCETMs())
		k.isPunctual = k.isPunctual && j.task.Spec().Jitter == 0 && !j.task.Spec().IsListed()
	}
	for i := range k.groups {
		k.groups[i].scans = !rules.Moves && len(k.groups[i].forecast.heap) <= scannedTasks
	}
	k.leastToleranceMs = state.ToleranceMs(longestMs)
	k.stepRoundingMs = state.RoundingMs(longestMs)
	k.setRequests()
	k.divideDomains()
	k.divideSubsystems()
	if emit != nil {
		k.trace = newTracer(k, emit)
	}
	k.isWatched = k.trace != nil || k.hasHeat()
}

// setRequests gives each core its least speed, and finds out whether any core's request for speed can change.
func (k *Kernel) setRequests() {
	k.speedsFixed = !k.throttles()
	for i := range k.cores {
		c := &k.cores[i]
		c.floor = max(k.rules.Floor, c.Overrides().Floor, lowestShare(c.Island().Cluster.Power))
		switch {
		case c.Overrides().FixedSpeed:
			c.fixed = true
		case len(c.group.cores) > 1 && !k.rules.Paces:
			// The tasks' demand is a safe speed for one core only. So without a governor, a group runs at the
			// top.
			c.floor, c.fixed = state.WholeShare, true
		case c.floor >= state.WholeShare && !k.rules.Asks():
			c.floor, c.fixed = max(c.floor, c.Utilization()), true
		}
		k.speedsFixed = k.speedsFixed && c.fixed
	}
}

func lowestShare(model *power.Model) state.Share {
	return min(state.WholeShare, state.ShareOf(model.MinSpeed()))
}

// divideDomains makes a domain of each island. If no speed changes and the cluster draws no power of its own,
// an island's cores do not affect each other. It is then split at the ends of groups, which keeps subsystems
// small.
func (k *Kernel) divideDomains() {
	k.domains = state.Resize(k.domains, len(k.cores))[:0]
	rest := k.cores
	for i := range k.setup.Islands {
		island := &k.setup.Islands[i]
		cores := rest[:island.Cores]
		rest = rest[island.Cores:]
		var floor state.Share
		for place := range cores {
			floor = max(floor, cores[place].floor)
		}
		splits := k.speedsFixed && island.Cluster.Points == nil
		for len(cores) > 0 {
			size := len(cores)
			if splits {
				size = min(size, len(cores[0].group.cores)-cores[0].place)
			}
			k.domains = k.domains[:len(k.domains)+1]
			k.resetDomain(&k.domains[len(k.domains)-1], cores[:size], floor)
			cores = cores[size:]
		}
	}
}

// divideSubsystems cuts the chip wherever both a group and a domain end. A policy that is called during the run
// may look at any core, and heat spreads to every core. With either, the whole chip is one subsystem.
func (k *Kernel) divideSubsystems() {
	k.subsystems = state.Resize(k.subsystems, len(k.cores))[:0]
	var firstCore, firstGroup, firstDomain, firstJob, tasks int
	for i := range k.domains {
		cores := k.domains[i].cores
		for place := range cores {
			cores[place].subsystem = len(k.subsystems)
			tasks += cores[place].TaskCount()
		}
		last := &cores[len(cores)-1]
		if i < len(k.domains)-1 && (k.rules.Asks() || k.hasHeat() || last.place < len(last.group.cores)-1) {
			continue
		}
		k.subsystems = append(k.subsystems, subsystem{
			cores: k.cores[firstCore : last.Index()+1], groups: k.groups[firstGroup : last.group.index+1],
			domains: k.domains[firstDomain : i+1], jobs: k.bySubsystem[firstJob:firstJob],
		})
		firstCore, firstGroup = last.Index()+1, last.group.index+1
		firstDomain, firstJob = i+1, tasks
	}
	for i := range k.jobs {
		j := &k.jobs[i]
		sub := &k.subsystems[j.group.cores[0].subsystem]
		j.leaf = len(sub.jobs)
		sub.jobs = append(sub.jobs, j)
	}
}

// enter makes a subsystem the present one, at time 0. It marks everything as changed, for the first step.
func (k *Kernel) enter(sub *subsystem) {
	k.subsystem = *sub
	k.checker = checker{}
	k.origin, k.instant, k.nowMs = 0, 0, 0
	k.steps = 0
	k.toleranceMs = k.leastToleranceMs
	k.changedGroups = k.changedGroups[:0]
	k.changedCores = k.changedCores[:0]
	k.changedDomains = k.changedDomains[:0]
	alarms := k.firstTimerLeaf() + len(sub.jobs)*state.One(k.rules.Follows)
	k.alarms.reset(alarms + state.One(k.hasHeat()))
	k.nextChanges.reset(len(sub.domains) + len(sub.groups)*state.One(k.scheduler.Assigns))
	k.timers.reset(len(sub.groups) * state.One(k.scheduler.Assigns))
	times := k.releases.reset(len(sub.jobs))
	for leaf, j := range sub.jobs {
		times[leaf] = k.nextRelease(j)
	}
	k.releases.rebuild()
	for i := range sub.domains {
		sub.domains[i].leaf = i
		k.markDomain(&sub.domains[i])
	}
	for i := range sub.groups {
		sub.groups[i].leaf = len(sub.domains) + i
		k.markGroup(&sub.groups[i])
	}
	for i := range sub.cores {
		sub.cores[i].leaf = i
		k.markCore(&sub.cores[i])
	}
	if k.hasHeat() {
		k.startHeat(alarms)
	}
}
