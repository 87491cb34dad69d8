package kernel

import "github.com/rtsweep/rtsweep/engine/internal/ledger"

// Totals are sums over all cores and tasks.
type Totals struct {
	// WorkMs is in time at speed 1. WakingMs is a part of IdleMs.
	WorkMs, BusyMs, IdleMs, SleepMs, WakingMs                 float64
	DynamicMJ, StaticMJ, IdleMJ, SwitchMJ, SleepMJ, ClusterMJ float64
	// StalledWorkMs is the part of WorkMs that was waiting for memory.
	StalledWorkMs float64
	// These are for a run with heat.
	PeakC, MeanC, ThrottledMs float64

	ledger.Timing
	JobsAborted, Preemptions, Migrations, JobMigrations, Wakeups int64
}

// A segment is a stretch of a domain's time in which its speed and its powers do not change.
type segment struct {
	// The segment began at startMs, when the work clock read clockMs.
	startMs, clockMs float64
	// busyMs and idleMs are sums over the cores. activeMs is the time in which at least one core was busy.
	busyMs, idleMs, activeMs float64
}

// book adds a domain's segment to the totals, and begins the next. The domain must be up to date.
func (k *Kernel) book(d *domain) {
	s, t := &d.segment, &k.totals
	t.BusyMs += s.busyMs
	t.IdleMs += s.idleMs
	if k.hasUnlikeTasks() {
		k.bookJobs(d)
	} else {
		t.WorkMs += float64(s.busyMs * d.speed * d.cluster.TopSpeed)
		t.DynamicMJ += float64(s.busyMs * d.drawn.DynamicW)
	}
	t.StaticMJ += float64(s.busyMs * (d.drawn.StaticW + k.setup.AlwaysOnW))
	t.IdleMJ += float64(s.idleMs * (d.drawn.IdleW + k.setup.AlwaysOnW))
	t.ClusterMJ += float64(s.activeMs*d.point.ClusterW) + float64((d.atMs-s.startMs-s.activeMs)*d.inactiveW())
	*s = segment{startMs: d.atMs, clockMs: d.clockMs}
}

// inactiveW returns what the cluster draws while none of its cores is busy.
func (d *domain) inactiveW() float64 {
	if d.asleep {
		return d.cluster.ClusterSleep.PowerW
	}
	return d.point.ClusterIdleW
}

func (k *Kernel) sumTasks() {
	for i := range k.jobs {
		k.totals.Add(k.TallyOf(i))
	}
}

// TallyOf returns a task's counts in the last run.
func (k *Kernel) TallyOf(task int) ledger.Tally {
	tally := k.jobs[task].tally
	tally.Released = k.jobs[task].released
	return tally
}
