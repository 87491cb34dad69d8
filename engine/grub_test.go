package engine_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/scheduler"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

var grubRuns = flag.Uint64("grub-runs", 150, "the number of random sets of each kind that test grub-pa")

// noteZeroLag and largestActiveLoad are the definition of grub-pa, for the general reference.

func (r *general) noteZeroLag(j *genJob) {
	if r.policy != "grub-pa" {
		return
	}
	t, doneMs := j.task, j.work
	if j.left > eps { // aborted
		doneMs = max(0, j.work-j.left)
	}
	zeroLagMs := j.deadline - (t.WCETMs-doneMs)/t.Density()
	t.zeroLag = max(t.zeroLag, math.Ceil(zeroLagMs*1e6-1e-6)/1e6)
}

func (r *general) largestActiveLoad(cluster *genCluster) (largest float64) {
	loads := map[*genCore]float64{}
	for _, t := range r.tasks {
		core := t.last
		if core == nil {
			core = t.group[0]
		}
		if isActive := len(t.jobs) > 0 || t.zeroLag > r.now+eps; isActive {
			loads[core] += t.Density()
		}
	}
	for _, core := range cluster.cores {
		largest = max(largest, loads[core])
	}
	return largest
}

// fineChip has clusters with 97 speeds, so that nearly any wrong sum shows. They have no latencies.
func fineChip(clusters, coresEach int) *hardware.Chip {
	var all []hardware.Cluster
	for range clusters {
		c := hardware.Cluster{Cores: coresEach, CoreSleep: []hardware.SleepState{{WakeMJ: 0.0713}}}
		for step := range 97 {
			speed := float64(step+1) / 97
			c.Points = append(c.Points, hardware.Point{Speed: speed, ActiveW: 0.2 + speed*speed, IdleW: 0.1 + speed/9})
		}
		all = append(all, c)
	}
	return mustChip(all...)
}

func TestGRUBPAAgreesWithReference(t *testing.T) {
	for name, scenario := range map[string]func(seed uint64) (engine.Platform, engine.Workload){
		"groups": func(seed uint64) (engine.Platform, engine.Workload) {
			p, w := schedulerScenario(seed)
			p.Scheduling.NonPreemptive = false
			cores := p.Hardware.Cores()
			p.Hardware = []*hardware.Chip{fineChip(1, cores), fineChip(cores, 1)}[seed%2]
			w.Execution = taskset.Execution{Ratio: 0.6}
			return p, w
		},
		"chips": chipScenario,
		"clusters": func(seed uint64) (engine.Platform, engine.Workload) {
			p, w := chipScenario(seed)
			p.Scheduling.GroupCores = engine.ByCluster
			return p, w
		},
	} {
		t.Run(name, func(t *testing.T) {
			var s engine.Simulator
			grub := policy.GRUBPA()
			for seed := range *grubRuns {
				p, w := scenario(seed)
				w.Horizon = 100 * ms
				want := simulateGeneral(p, w, "edf", "grub-pa")
				if found := differences(run(t, &s, p, w, grub), want, 1e-6); found != nil {
					t.Errorf("seed %d: %v", seed, found)
				}
			}
		})
	}
}

// A core under grub-pa has no time to spare, so a 0-lag time that is a nanosecond early shows as a miss.
func TestGRUBPAMissesNothingOnAFullCore(t *testing.T) {
	var s engine.Simulator
	grub := policy.GRUBPA()
	for seed := range *grubRuns {
		r := rand.New(rand.NewPCG(seed, 14))
		g := defaultGenerator(2+r.IntN(5), 1)
		w := engine.Workload{
			Tasks: g.Generate(nil, seed), Execution: randomExecution(r), Seed: seed,
			Horizon: 2000 * ms, ArrivalSpread: pick(r, 0, 0, 0.5),
		}
		for i := range w.Tasks {
			task := &w.Tasks[i]
			task.Deadline, task.Offset = task.Period, pick(r, 0, 0, 7*ms)
			// Making one of the two longer leaves the utilization as it is.
			*pick(r, &task.Period, &task.Deadline) *= pick[taskset.Time](r, 1, 1, 3)
		}
		if result := run(t, &s, defaultPlatform(1), w, grub); !result.Feasible || result.DeadlineMisses > 0 {
			t.Errorf("seed %d: %+v", seed, result)
		}
	}
}

func TestGRUBPANeedsPreemptiveEDF(t *testing.T) {
	for _, s := range []engine.Scheduling{
		{Scheduler: scheduler.RM()}, {Scheduler: scheduler.EDZL()}, {NonPreemptive: true},
	} {
		if objection := s.Objection(policy.GRUBPA()); !strings.Contains(objection, "preemptive EDF") {
			t.Errorf("the objection to %+v is %q", s, objection)
		}
	}
}
