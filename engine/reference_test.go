package engine_test

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

const eps = 1e-9

// The reference simulator is docs/model.md, line by line. It keeps every job
// and recomputes everything at every event. Keep it slow and obvious.
type reference struct {
	engine.Platform
	engine.Result
	policy    string
	tasks     []*refTask
	asleep    []bool
	wakeAt    []float64
	candidate []bool
	running   []*refJob
	now       float64
}

type refTask struct {
	taskset.Task
	draws    taskset.Draws
	home     int
	dynamic  float64
	released int64
	jobs     []*refJob
}

type refJob struct {
	task              *refTask
	release, deadline taskset.Time
	work, left        float64
	missed            bool
}

func (t *refTask) nextRelease() taskset.Time { return t.Offset + taskset.Time(t.released)*t.Period }

func simulateReference(platform engine.Platform, w engine.Workload, policy string) engine.Result {
	m := platform.Cores
	r := &reference{Platform: platform, policy: policy, asleep: make([]bool, m), wakeAt: make([]float64, m),
		candidate: slices.Repeat([]bool{policy == "la-realloc-listing"}, m), running: make([]*refJob, m)}
	for i := range w.Tasks {
		r.tasks = append(r.tasks, &refTask{
			Task: w.Tasks[i], draws: w.Execution.Draws(&w.Tasks[i], i, w.Seed), home: -1, dynamic: w.Tasks[i].Density(),
		})
	}
	r.partition()
	for {
		r.finishJobs()
		r.countMisses()
		if r.now >= w.Horizon.Ms() {
			break
		}
		for _, t := range r.admit() {
			r.reallocate(t)
		}
		r.dispatch()
		r.pass(w.Horizon.Ms())
	}
	r.SwitchMJ, r.MigrationMJ = float64(r.Wakeups)*r.SwitchEnergyMJ, float64(r.Migrations)*r.MigrationEnergyMJ
	r.EnergyMJ = r.DynamicMJ + r.StaticMJ + r.IdleMJ + r.SwitchMJ + r.SleepMJ + r.MigrationMJ
	return r.Result
}

func (r *reference) sum(core int, of func(*refTask) float64) (sum float64) {
	for _, t := range r.tasks {
		if t.home == core {
			sum += of(t)
		}
	}
	return sum
}

func (r *reference) static(core int) float64 {
	return r.sum(core, func(t *refTask) float64 { return t.Density() })
}

func (r *reference) dynamic(core int) float64 {
	return r.sum(core, func(t *refTask) float64 { return t.dynamic })
}

func (r *reference) earliest(core int, of func(*refTask) float64) float64 {
	earliest := math.Inf(1)
	for _, t := range r.tasks {
		if t.home == core {
			earliest = min(earliest, of(t))
		}
	}
	return earliest
}

func (r *reference) nextRelease(core int) float64 {
	return r.earliest(core, func(t *refTask) float64 { return t.nextRelease().Ms() })
}

func (r *reference) partition() {
	for range r.tasks {
		var largest *refTask
		for _, t := range r.tasks {
			if t.home < 0 && (largest == nil || t.Density() > largest.Density()+eps) {
				largest = t
			}
		}
		emptiest, fit := 0, -1
		for c := range r.Cores {
			if r.static(c) < r.static(emptiest)-eps {
				emptiest = c
			}
			if r.Partition != engine.WorstFit && r.static(c)+largest.Density() <= r.PartitionCapacity+eps &&
				(fit < 0 || r.Partition == engine.BestFit && r.static(c) > r.static(fit)+eps) {
				fit = c
			}
		}
		if largest.home = fit; fit < 0 {
			largest.home = emptiest
		}
	}
	r.Feasible = true
	for c := range r.Cores {
		r.Feasible = r.Feasible && r.static(c) <= 1+eps
	}
}

func (r *reference) finishJobs() {
	for c, job := range r.running {
		if job == nil || job.left > eps {
			continue
		}
		t := job.task
		if t.jobs = t.jobs[1:]; len(t.jobs) == 0 {
			t.dynamic = job.work / t.Window().Ms()
		}
		r.running[c] = nil
		r.JobsCompleted++
	}
}

func (r *reference) countMisses() {
	for _, t := range r.tasks {
		for _, job := range t.jobs {
			if !job.missed && job.deadline.Ms() <= r.now {
				job.missed = true
				r.DeadlineMisses++
			}
		}
	}
}

func (r *reference) admit() (released []*refTask) {
	for _, t := range r.tasks {
		if at := t.nextRelease(); at.Ms() <= r.now {
			var work [1]float64
			t.draws.Fill(work[:], t.released)
			t.jobs = append(t.jobs, &refJob{
				task: t, release: at, deadline: at + t.RelativeDeadline(), work: work[0], left: work[0],
			})
			t.dynamic = t.Density()
			t.released++
			r.JobsReleased++
			released = append(released, t)
		}
	}
	return released
}

func (r *reference) reallocate(t *refTask) {
	listing := r.policy == "la-realloc-listing"
	if r.policy != "la-realloc" && !listing {
		return
	}
	home, to := t.home, -1
	load := r.sum(home, func(t *refTask) float64 { return float64(len(t.jobs)) * t.WCETMs })
	dt, freed := r.nextRelease(home)-r.now-load/r.CriticalSpeed, t.WCETMs/r.CriticalSpeed
	if listing {
		freed = t.WCETMs
	}
	if len(t.jobs) == 1 && dt+freed >= r.SleepThresholdMs-eps {
		for c := range r.Cores {
			if c != home && r.candidate[c] && r.static(c)+t.Density() <= 1+eps &&
				(to < 0 || r.dynamic(c) < r.dynamic(to)-eps) {
				to = c
			}
		}
	}
	moved := to >= 0 && r.dynamic(to)+t.Density() <= r.CriticalSpeed+eps
	if moved {
		t.home = to
		r.Migrations++
	}
	r.candidate[home] = moved == listing
}

// latestWake is when la-procrastinate wakes a core that falls asleep now.
func (r *reference) latestWake(core int) float64 {
	if r.policy != "la-procrastinate" || r.static(core) > r.CriticalSpeed {
		return r.nextRelease(core)
	}
	upTo := func(k *refTask) float64 {
		return r.sum(core, func(t *refTask) float64 {
			if t.Window() <= k.Window() {
				return t.Density()
			}
			return 0
		})
	}
	return r.earliest(core, func(i *refTask) float64 {
		return i.nextRelease().Ms() + r.earliest(core, func(k *refTask) float64 {
			if k.Window() < i.Window() {
				return math.Inf(1)
			}
			return k.Window().Ms() * (1 - upTo(k)/r.CriticalSpeed)
		})
	})
}

func (r *reference) dispatch() {
	for c := range r.Cores {
		var best *refJob
		for _, t := range r.tasks {
			if t.home != c || len(t.jobs) == 0 {
				continue
			}
			job := t.jobs[0]
			if best == nil || job.deadline < best.deadline ||
				job.deadline == best.deadline && job.release < best.release {
				best = job
			}
		}
		switch {
		case r.asleep[c] && r.now < r.wakeAt[c]:
			best = nil
		case best != nil && r.asleep[c]:
			r.asleep[c] = false
			r.Wakeups++
		case best == nil && !r.asleep[c] && r.policy != "pure-dvs" && r.latestWake(c)-r.now >= r.SleepThresholdMs-eps:
			r.asleep[c] = true
			if r.policy == "la-procrastinate" {
				r.wakeAt[c] = math.Floor(r.latestWake(c)*1e6+1e-3) / 1e6
			}
		}
		if r.running[c] != nil && r.running[c] != best {
			r.Preemptions++
		}
		r.running[c] = best
	}
}

func (r *reference) speed(core int) float64 {
	speed := max(r.Power.MinSpeed(), r.dynamic(core))
	for c := range r.Cores {
		if !r.PerCoreSpeed {
			speed = max(speed, r.dynamic(c))
		}
	}
	if r.policy != "pure-dvs" {
		speed = max(speed, r.CriticalSpeed)
	}
	return r.Power.At(min(speed, 1)).Speed
}

func (r *reference) pass(horizon float64) {
	until := horizon
	for _, t := range r.tasks {
		until = min(until, t.nextRelease().Ms())
		for _, job := range t.jobs {
			if !job.missed {
				until = min(until, job.deadline.Ms())
			}
		}
	}
	for c := range r.Cores {
		if r.wakeAt[c] > r.now {
			until = min(until, r.wakeAt[c])
		}
	}
	for c, job := range r.running {
		if job != nil && job.left < r.speed(c)*(until-r.now)-eps {
			until = r.now + job.left/r.speed(c)
		}
	}
	ms := until - r.now
	for c, job := range r.running {
		level := r.Power.At(r.speed(c))
		switch {
		case job != nil:
			job.left -= level.Speed * ms
			r.WorkMs += level.Speed * ms
			r.BusyMs += ms
			r.DynamicMJ += level.DynamicW * ms
			r.StaticMJ += (level.StaticW + r.AlwaysOnW) * ms
		case r.asleep[c]:
			r.SleepMs += ms
			r.SleepMJ += r.SleepPowerW * ms
		default:
			if r.IdleAtMinSpeed {
				level = r.Power.At(r.Power.MinSpeed())
			}
			r.IdleMs += ms
			r.IdleMJ += (level.IdleW + r.AlwaysOnW) * ms
		}
	}
	r.now = until
}
