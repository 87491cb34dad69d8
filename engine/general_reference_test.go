package engine_test

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// The general reference is docs/schedulers.md, docs/chips.md and docs/unlike-tasks.md, line by line, for a
// platform with Hardware. It keeps every job, and looks at everything at every event.
// It reads only a chip's plain numbers. Keep it slow and obvious.
type general struct {
	engine.Platform
	engine.Result
	scheduler, policy string
	tasks             []*genTask
	cores             []*genCore
	clusters          []*genCluster
	groups            [][]*genCore
	now, sumResponses float64
}

type genTask struct {
	taskset.Task
	index    int
	group    []*genCore
	last     *genCore
	future   []*genJob
	jobs     []*genJob
	earliest float64
	lastWork float64
	zeroLag  float64
}

type genJob struct {
	task                       *genTask
	arrival, release, deadline float64
	work, left, wcetLeft       float64
	ran, missed                bool
}

type genCore struct {
	cluster   *genCluster
	job       *genJob
	running   bool
	sleep     *hardware.SleepState
	waking    bool
	due, up   float64
	candidate bool
}

type genCluster struct {
	hardware.Cluster
	cores         []*genCore
	top, critical float64
	from, to      *hardware.Point
	changeEnd, up float64
	asleep        bool
}

func simulateGeneral(p engine.Platform, w engine.Workload, scheduler, policy string) engine.Result {
	r := &general{Platform: p, scheduler: scheduler, policy: policy}
	r.buildChip()
	r.buildTasks(w)
	r.partition()
	for horizon := w.Horizon.Ms(); ; r.pass(horizon) {
		r.finishAndMiss()
		if r.now >= horizon {
			break
		}
		for _, t := range r.admit() {
			r.reallocate(t)
		}
		for _, group := range r.groups {
			r.dispatch(group)
		}
		for _, c := range r.clusters {
			r.wakeAndSleep(c)
		}
		for _, c := range r.clusters {
			r.setSpeed(c)
		}
	}
	r.MigrationMJ = float64(r.Migrations) * r.MigrationEnergyMJ
	r.EnergyMJ = r.DynamicMJ + r.StaticMJ + r.IdleMJ + r.SwitchMJ + r.SleepMJ + r.MigrationMJ + r.ClusterMJ
	r.Timing.Measured, r.Timing.MeanResponseMs = true, r.sumResponses/float64(max(1, r.JobsCompleted))
	return r.Result
}

func (r *general) buildChip() {
	for _, spec := range r.Hardware.Clusters {
		c := &genCluster{Cluster: spec, top: spec.Points[len(spec.Points)-1].Speed}
		c.critical = slices.MinFunc(spec.Points, func(a, b hardware.Point) int {
			n := float64(spec.Cores)
			return cmp.Compare((a.ActiveW+a.ClusterW/n)/a.Speed, (b.ActiveW+b.ClusterW/n)/b.Speed)
		}).Speed
		for range spec.Cores {
			c.cores = append(c.cores, &genCore{cluster: c})
		}
		r.clusters, r.cores = append(r.clusters, c), append(r.cores, c.cores...)
		if r.Scheduling.GroupCores == engine.ByCluster {
			r.groups = append(r.groups, c.cores)
		}
	}
	if r.groups == nil {
		r.groups = slices.Collect(slices.Chunk(r.cores, max(1, r.Scheduling.GroupCores)))
	}
}

func (r *general) buildTasks(w engine.Workload) {
	for i := range w.Tasks {
		t := &genTask{Task: w.Tasks[i], index: i, lastWork: w.Tasks[i].WCETMs}
		if !t.IsListed() {
			t.earliest = t.Offset.Ms()
		}
		arrivals := taskset.ArrivalsOf(&t.Task, i, w.ArrivalSpread, w.Seed)
		draws := w.Execution.Draws(&t.Task, i, w.Seed)
		var release taskset.Time
		for n, at := int64(0), arrivals.First(); at < w.Horizon; n, at = n+1, arrivals.Next(n+1, at) {
			release = max(release, at+arrivals.Delay(n))
			work := draws.WorkMs(n)
			t.future = append(t.future, &genJob{
				task: t, arrival: at.Ms(), release: release.Ms(), deadline: (at + t.RelativeDeadline()).Ms(),
				work: work, left: work, wcetLeft: t.WCETMs,
			})
		}
		r.tasks = append(r.tasks, t)
	}
}

func (r *general) tasksOf(group []*genCore) (tasks []*genTask) {
	for _, t := range r.tasks {
		if t.group != nil && t.group[0] == group[0] {
			tasks = append(tasks, t)
		}
	}
	return tasks
}

// load is in work for each ms.
func (r *general) load(group []*genCore, dynamic bool) (sum float64) {
	for _, t := range r.tasksOf(group) {
		if dynamic && len(t.jobs) == 0 {
			sum += t.lastWork / t.Window().Ms()
		} else {
			sum += t.Density()
		}
	}
	return sum
}

func (r *general) partition() {
	for range r.tasks {
		var largest *genTask
		for _, t := range r.tasks {
			if t.group == nil && (largest == nil || t.Density() > largest.Density()+eps) {
				largest = t
			}
		}
		share := func(group []*genCore) float64 {
			top, n := group[0].cluster.top, float64(len(group))
			if largest.Density() > top+eps && n > 1 {
				return (largest.Density() + r.load(group, false)/n) / top
			}
			return (r.load(group, false) + largest.Density()) / top / n
		}
		best := r.groups[0]
		for _, group := range r.groups {
			if share(group) < share(best)-eps {
				best = group
			}
		}
		largest.group = best
	}
	r.Feasible = !slices.ContainsFunc(r.tasks, func(t *genTask) bool {
		top := t.group[0].cluster.top
		return r.load(t.group, false)/top > float64(len(t.group))+eps || t.Density()/top > 1+eps
	})
}

func (r *general) remove(j *genJob, lastWork float64) {
	j.task.jobs, j.task.lastWork = j.task.jobs[1:], lastWork
	r.noteZeroLag(j)
	for _, c := range r.cores {
		if c.job == j {
			c.job, c.running = nil, false
		}
	}
}

func (r *general) finishAndMiss() {
	for _, c := range r.cores {
		if j := c.job; c.running && j.left <= eps {
			r.JobsCompleted++
			r.sumResponses += r.now - j.arrival
			r.Timing.MaxResponseMs = max(r.Timing.MaxResponseMs, r.now-j.arrival)
			r.Timing.MaxTardinessMs = max(r.Timing.MaxTardinessMs, r.now-j.deadline)
			r.remove(j, j.work)
		}
	}
	r.miss()
}

func (r *general) miss() {
	for _, t := range r.tasks {
		for _, j := range t.jobs {
			if j.missed || j.deadline > r.now {
				continue
			}
			j.missed = true
			r.DeadlineMisses++
			r.Timing.FirstMissMs = min(j.deadline, cmp.Or(r.Timing.FirstMissMs, j.deadline))
			if r.Scheduling.Aborts {
				r.JobsAborted++
				r.remove(j, t.WCETMs)
			}
		}
	}
}

func (r *general) admit() (released []*genTask) {
	for _, t := range r.tasks {
		for len(t.future) > 0 && t.future[0].release <= r.now {
			t.earliest = t.future[0].arrival + t.Period.Ms()
			t.jobs, t.future = append(t.jobs, t.future[0]), t.future[1:]
			r.JobsReleased++
			released = append(released, t)
		}
	}
	r.miss()
	return released
}

func (r *general) due(group []*genCore) float64 {
	due := 1e13
	for _, t := range r.tasksOf(group) {
		due = min(due, max(r.now, t.earliest))
	}
	return due
}

func (c *genCluster) threshold() float64 {
	least := math.Inf(1)
	for _, s := range c.CoreSleep {
		if saved := c.Points[0].IdleW - s.PowerW; saved > 0 {
			least = min(least, s.WakeMs+s.WakeMJ/saved)
		}
	}
	return least
}

func (r *general) reallocate(t *genTask) {
	if r.policy != "la-realloc" {
		return
	}
	home, pending := t.group[0], 0.0
	for _, other := range r.tasksOf(t.group) {
		pending += float64(len(other.jobs)) * other.WCETMs
	}
	var to []*genCore
	if len(t.jobs) == 1 && r.due(t.group)-r.now-(pending-t.WCETMs)/home.cluster.critical >= home.cluster.threshold()-eps {
		for _, g := range r.groups {
			top := g[0].cluster.top
			if g[0] != home && g[0].candidate && (r.load(g, false)+t.Density())/top <= 1+eps &&
				(to == nil || r.load(g, true)/top < r.load(to, true)/to[0].cluster.top-eps) {
				to = g
			}
		}
	}
	moved := to != nil && r.load(to, true)+t.Density() <= to[0].cluster.critical+eps
	if moved {
		t.group, t.last = to, nil
		r.Migrations++
	}
	home.candidate = !moved
}

func (r *general) laxity(j *genJob) float64 {
	return j.deadline - r.now - j.wcetLeft/j.task.group[0].cluster.top
}

func (r *general) compare(a, b *genJob) int {
	key := func(j *genJob) []float64 {
		switch r.scheduler {
		case "rm":
			return []float64{j.task.Period.Ms()}
		case "dm":
			return []float64{j.task.RelativeDeadline().Ms()}
		case "fp":
			return []float64{j.task.Priority, j.arrival}
		case "edzl":
			if r.laxity(j) <= eps {
				return []float64{0, j.deadline, j.arrival}
			}
		case "llf":
			return []float64{math.Round(r.laxity(j) * 1e6)}
		}
		return []float64{1, j.deadline, j.arrival}
	}
	return cmp.Or(slices.Compare(key(a), key(b)), a.task.index-b.task.index)
}

func (r *general) dispatch(group []*genCore) {
	var pinned, ready []*genJob
	for _, t := range r.tasksOf(group) {
		switch {
		case len(t.jobs) == 0:
		case r.Scheduling.NonPreemptive && t.jobs[0].ran:
			pinned = append(pinned, t.jobs[0])
		default:
			ready = append(ready, t.jobs[0])
		}
	}
	slices.SortFunc(ready, r.compare)
	chosen := append(pinned, ready[:min(len(ready), len(group)-len(pinned))]...)
	for _, c := range group {
		if i := slices.Index(chosen, c.job); i >= 0 {
			chosen = slices.Delete(chosen, i, i+1)
			continue
		}
		if c.running {
			r.Preemptions++
		}
		c.job, c.running = nil, false
	}
	for _, j := range chosen {
		c := j.task.last
		if c == nil || c.job != nil {
			c = group[slices.IndexFunc(group, func(c *genCore) bool { return c.job == nil })]
		}
		c.job = j
	}
}

func (r *general) groupOf(c *genCore) []*genCore {
	return r.groups[slices.IndexFunc(r.groups, func(group []*genCore) bool { return slices.Contains(group, c) })]
}

func (c *genCore) latency() float64 {
	if c.cluster.asleep {
		return max(c.sleep.WakeMs, c.cluster.ClusterSleep.WakeMs)
	}
	return c.sleep.WakeMs
}

// timer returns when a sleeping core with no job starts to wake.
func (r *general) timer(c *genCore) float64 {
	if c.sleep == nil || c.waking || r.WakesLate || c.latency() == 0 {
		return math.Inf(1)
	}
	return c.due - c.latency()
}

func (r *general) wakeAndSleep(cluster *genCluster) {
	for _, c := range cluster.cores {
		if c.sleep == nil || c.waking || c.job == nil && r.timer(c) > r.now+eps {
			continue
		}
		if cluster.asleep {
			cluster.asleep, cluster.up = false, r.now+cluster.ClusterSleep.WakeMs
			r.ClusterMJ += cluster.ClusterSleep.WakeMJ
		}
		c.waking, c.up = true, max(r.now+c.sleep.WakeMs, cluster.up)
		r.Wakeups++
		r.SwitchMJ += c.sleep.WakeMJ
	}
	for _, c := range cluster.cores {
		if c.waking && c.up <= r.now+eps {
			c.waking, c.sleep = false, nil
		}
		if c.sleep == nil && c.job != nil && !c.running {
			r.start(c)
		} else if c.sleep == nil && c.job == nil && r.policy != "full-speed" && r.policy != "pure-dvs" {
			r.fallAsleep(c)
		}
	}
	if cluster.ClusterSleep == nil || cluster.asleep ||
		slices.ContainsFunc(cluster.cores, func(c *genCore) bool { return c.sleep == nil || c.waking }) {
		return
	}
	for _, c := range cluster.cores {
		if c.due <= r.now+eps { // It has slept through a release, and now waits for the next one.
			c.due = r.due(r.groupOf(c))
		}
	}
	first := slices.MinFunc(cluster.cores, func(a, b *genCore) int { return cmp.Compare(a.due, b.due) })
	s, lowest, gap := cluster.ClusterSleep, cluster.Points[0], first.due-r.now
	latency := max(s.WakeMs, first.sleep.WakeMs)
	together := (gap-latency)*(s.PowerW+first.sleep.PowerW) + latency*(lowest.ClusterIdleW+lowest.IdleW) + s.WakeMJ
	alone := gap*lowest.ClusterIdleW + (gap-first.sleep.WakeMs)*first.sleep.PowerW + first.sleep.WakeMs*lowest.IdleW
	cluster.asleep = gap >= latency-eps && together < alone-eps
}

func (r *general) start(c *genCore) {
	j, moved := c.job, c.job.task.last != nil && c.job.task.last != c
	cost := r.Scheduling.PreemptionCostMs
	if moved {
		r.Migrations++
		cost = r.Scheduling.MigrationCostMs
	}
	if j.ran {
		j.left, j.wcetLeft = j.left+cost, j.wcetLeft+cost
	}
	if j.ran && moved {
		r.JobMigrations++
	}
	c.running, j.ran, j.task.last = true, true, c
}

func (r *general) fallAsleep(c *genCore) {
	c.due = r.due(r.groupOf(c))
	gap, idleW := c.due-r.now, c.cluster.Points[0].IdleW
	least := gap*idleW + eps
	for i, s := range c.cluster.CoreSleep {
		if cost := (gap-s.WakeMs)*s.PowerW + s.WakeMs*idleW + s.WakeMJ; s.WakeMs <= gap+eps && cost < least {
			c.sleep, least = &c.cluster.CoreSleep[i], cost
		}
	}
}

func (r *general) setSpeed(c *genCluster) {
	if c.changeEnd > r.now+eps {
		return
	}
	wanted := c.top
	if r.policy == "grub-pa" {
		wanted = r.largestActiveLoad(c)
	} else if r.policy != "full-speed" && r.policy != "race-to-idle" {
		wanted = 0
		for _, core := range c.cores {
			wanted = max(wanted, r.load([]*genCore{core}, true))
		}
		if r.policy != "pure-dvs" {
			wanted = max(wanted, c.critical)
		}
	}
	point := &c.Points[slices.IndexFunc(c.Points,
		func(p hardware.Point) bool { return p.Speed >= min(wanted, c.top)-eps })]
	c.from, c.to = cmp.Or(c.to, point), point
	if c.from != c.to {
		r.Timing.SpeedChanges++
		r.SwitchMJ += c.SpeedChangeMJ
		c.changeEnd = r.now + c.SpeedChangeMs
	}
	if c.SpeedChangeMs == 0 {
		c.from = c.to
	}
}

func (c *genCluster) speed() float64 { return min(c.from.Speed, c.to.Speed) }

// workPerMs is for a core that runs a job. What takes t at the top speed takes t × ((1 − m) / s + m).
func (c *genCore) workPerMs() float64 {
	m, s := c.job.task.Stall, c.cluster.speed()/c.cluster.top
	if m == 0 {
		return c.cluster.speed()
	}
	return c.cluster.top / ((1-m)/s + m)
}

func (r *general) nextEvent(horizon float64) float64 {
	until := horizon
	consider := func(at float64) {
		if at > r.now+eps && at < until-eps {
			until = at
		}
	}
	for _, t := range r.tasks {
		if len(t.future) > 0 {
			consider(t.future[0].release)
		}
		for _, j := range t.jobs {
			consider(j.deadline)
		}
		consider(t.zeroLag)
	}
	for _, t := range r.tasks {
		if r.scheduler == "edzl" && len(t.jobs) > 0 {
			consider(r.now + r.laxity(t.jobs[0]))
		}
	}
	if r.scheduler == "llf" {
		consider(math.Floor(r.now+eps) + 1)
	}
	for _, c := range r.cores {
		if r.timer(c) <= r.now+eps {
			return r.now
		}
		consider(r.timer(c))
		consider(c.up)
		consider(c.cluster.changeEnd)
		if c.running {
			consider(r.now + max(2*eps, c.job.left/c.workPerMs()))
		}
	}
	return until
}

func (r *general) pass(horizon float64) {
	until := r.nextEvent(horizon)
	ms := until - r.now
	for _, cluster := range r.clusters {
		drawn := cluster.from
		if cluster.to.Speed > drawn.Speed {
			drawn = cluster.to
		}
		watts := drawn.ClusterIdleW
		for _, c := range cluster.cores {
			switch {
			case c.running:
				work := ms * c.workPerMs()
				powerRatio, _ := c.job.task.OwnPowerRatio()
				c.job.left, c.job.wcetLeft = c.job.left-work, c.job.wcetLeft-work
				r.WorkMs += work
				r.BusyMs += ms
				r.DynamicMJ += ms * (drawn.ActiveW - drawn.IdleW) * powerRatio
				r.StaticMJ += ms * drawn.IdleW
				watts = drawn.ClusterW
			case c.sleep != nil && !c.waking:
				r.SleepMs += ms
				r.SleepMJ += ms * c.sleep.PowerW
			default:
				r.IdleMs += ms
				r.IdleMJ += ms * drawn.IdleW
			}
			if c.waking {
				r.WakingMs += ms
			}
		}
		if cluster.asleep {
			watts = cluster.ClusterSleep.PowerW
		}
		r.ClusterMJ += ms * watts
	}
	r.now = until
}
