package analysis_test

import (
	"math/rand/v2"
	"slices"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file draws and describes the small sets that are searched.

// drawAtBoundary adds work to a random set for as long as it passes, since a test is most likely
// to be wrong where its verdict changes. It returns the last set that passes, if any, and one that fails.
func (f family) drawAtBoundary(r *rand.Rand, longestPeriod int) []smallSet {
	set := f.draw(r, longestPeriod)
	if !passes(f.test, set) {
		return []smallSet{set}
	}
	var failing smallSet
	for _, i := range r.Perm(len(set.tasks)) {
		for range 1 + r.IntN(2) {
			if larger := set.withMoreWork(i); passes(f.test, larger) {
				set = larger
			}
		}
	}
	for _, i := range r.Perm(len(set.tasks)) {
		for failing = set.withMoreWork(i); passes(f.test, failing); failing = set.withMoreWork(i) {
			set = failing
		}
	}
	return []smallSet{set, failing}
}

func pick[T any](r *rand.Rand, values ...T) T { return values[r.IntN(len(values))] }

func (f family) draw(r *rand.Rand, longestPeriod int) smallSet {
	has := func(feature string) bool {
		return r.IntN(3) == 0 && slices.Contains(f.features, feature)
	}
	set := smallSet{cores: 1, scheduler: pick(r, f.schedulers...), nonPreemptive: has("blocking")}
	count := pick(r, 1, 2, 2, 2, 3, 3)
	if f.test >= analysis.GFB {
		set.cores = pick(r, 1, 2, 2, 2, 2, 3)
		count = min(maxTasks, set.cores+pick(r, 1, 1, 1, 1, 2))
	}
	shortestPeriod := 2
	amongPeers := slices.Contains(f.features, costlyPeers)
	if amongPeers {
		count = pick(r, 2, 2, 2, 2, 2, 2, 3)
	}
	if has("costs") || amongPeers {
		set.preemptionCost, set.migrationCost = pick(r, 0, 1, 1, 1, 2), r.IntN(2)
		// Costs need room, and a test for several cores allows for many of them.
		shortestPeriod, longestPeriod = shortestPeriod+2*set.cores, longestPeriod+2+set.cores
	}
	hasJitter, hasShort, hasLong := r.IntN(2) == 0, r.IntN(3) == 0, r.IntN(2) == 0
	if !slices.Contains(f.features, "jitter") {
		hasJitter, hasShort = hasJitter && r.IntN(4) == 0, hasShort && r.IntN(4) == 0
	}
	priorities := 1 + r.IntN(2*count)
	if amongPeers {
		priorities, hasJitter = count-1, true
	}
	for range count {
		task := smallTask{wcet: 1, priority: r.IntN(priorities)}
		task.period = shortestPeriod + r.IntN(longestPeriod-shortestPeriod+1)
		if len(set.tasks) > 0 && r.IntN(3) == 0 {
			task.period = set.tasks[0].period // This makes a load of exactly 1 common.
		}
		task.deadline = task.period
		switch {
		case hasShort && r.IntN(2) == 0:
			task.deadline -= r.IntN(task.period)
		case hasLong && r.IntN(4) > 0:
			task.deadline += r.IntN(task.period + 3)
		}
		if hasJitter && r.IntN(3) > 0 {
			task.jitter = r.IntN(min(task.deadline, 5))
		}
		set.tasks = append(set.tasks, task)
	}
	return set
}

func (s smallSet) withMoreWork(task int) smallSet {
	s.tasks = slices.Clone(s.tasks)
	s.tasks[task].wcet++
	return s
}

// features lists what the set has.
func (s smallSet) features() (features []string) {
	var jitter, short, long bool
	work, span := 0, 1
	for _, task := range s.tasks {
		jitter = jitter || task.jitter > 0
		short = short || task.deadline < task.period
		long = long || task.deadline > task.period
		work = work*task.period + task.wcet*span
		span *= task.period
	}
	full := work == span*s.cores && len(s.tasks) > 1
	for feature, has := range map[string]bool{
		"jitter": jitter, "short deadline": short, "long deadline": long,
		"blocking": s.nonPreemptive, "blocking and jitter": s.nonPreemptive && jitter,
		"full load": full, "full load and jitter": full && jitter, "full load and blocking": full && s.nonPreemptive,
		"costs": s.hasCosts(), "costs of migration": s.hasCosts() && s.cores > 1 && s.migrationCost > 0,
		"equal priorities": s.hasPeers(), costlyPeers: s.hasPeers() && jitter && s.hasCosts(),
		"2 cores": s.cores == 2, "3 cores": s.cores == 3,
	} {
		if has {
			features = append(features, feature)
		}
	}
	return features
}

func (s smallSet) hasCosts() bool {
	return !s.nonPreemptive && (s.preemptionCost > 0 || s.cores > 1 && s.migrationCost > 0)
}

func (s smallSet) hasPeers() bool {
	priorities := map[int]bool{}
	for _, task := range s.tasks {
		priorities[task.priority] = true
	}
	return s.scheduler == "fp" && len(priorities) < len(s.tasks)
}

// system gives the set to the tests, with a tick of some length, on cores of some speed.
func (s smallSet) system(tick taskset.Time, speed float64) *analysis.System {
	orders := map[string]analysis.Order{"edf": analysis.EDF, "rm": analysis.RM, "dm": analysis.DM, "fp": analysis.FP}
	workMs := func(ticks int) float64 { return (taskset.Time(ticks) * tick).Ms() * speed }
	system := &analysis.System{
		Cores: s.cores, Speed: speed, Order: orders[s.scheduler], NonPreemptive: s.nonPreemptive,
		PreemptionCostMs: workMs(s.preemptionCost), MigrationCostMs: workMs(s.migrationCost),
	}
	for _, task := range s.tasks {
		system.Tasks = append(system.Tasks, taskset.Task{
			WCETMs:   workMs(task.wcet),
			Period:   taskset.Time(task.period) * tick,
			Deadline: taskset.Time(task.deadline) * tick,
			Jitter:   taskset.Time(task.jitter) * tick,
			Priority: float64(task.priority),
		})
	}
	return system
}

func passes(test analysis.Test, set smallSet) bool {
	return new(analysis.Analyzer).Passes(test, set.system(taskset.Millisecond, 1))
}
