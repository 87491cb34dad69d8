package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
)

// A stall is the share of a job that waits for memory. Such a job does more work in a ms than its core's speed says.
// That work in a ms is its rate. With a stall of 0.5:
//
//	speed   0.2     0.25   0.5     1
//	rate    0.333   0.4    0.667   1
type stall float64

func (m stall) rateAt(speed float64) float64 {
	return speed / (1 - float64(m) + float64(float64(m)*speed))
}

// speedFor undoes rateAt, for a rate under 1.
func (m stall) speedFor(rate float64) float64 {
	return rate * (1 - float64(m)) / (1 - float64(float64(m)*rate))
}

// hedge is the share of the way from the expected work to the worst case that a core allows for, before it slows down
// for stalls. With no hedge, cores run out of slack more often, and the guard takes back what was saved.
const hedge = 0.25

// hedgedSpeedFor returns a speed that gives at least a rate, and is never above that rate. For the rate 0.4 and an
// execution ratio of 0.5, the worst case is 0.8. So the core aims at 0.5. At a stall of 0.5, that takes speed 0.333.
func (m stall) hedgedSpeedFor(rate, execRatio float64) float64 {
	if rate >= 1 { // this includes the guard, which asks for an infinite speed
		return rate
	}
	aim := rate
	if execRatio < 1 {
		aim += float64(hedge * (rate/execRatio - rate))
	}
	if aim < 1 {
		return min(rate, m.speedFor(aim))
	}
	return rate
}

// A mix is the mean stall and power ratio of a core's tasks, weighted by their utilizations.
type mix struct {
	stall      stall
	powerRatio float64
}

var plainMix = mix{stall: 0, powerRatio: 1}

// A mixSum adds up the tasks of a mix.
type mixSum struct{ load, stall, powerRatio float64 }

func (s *mixSum) add(task *engine.Task, core *engine.Core) {
	load := task.UtilizationOn(core)
	s.load += load
	s.stall += float64(load * task.Stall())
	s.powerRatio += float64(load * task.PowerRatio())
}

func (s *mixSum) mean() mix {
	if s.load == 0 {
		return plainMix
	}
	return mix{stall(s.stall / s.load), s.powerRatio / s.load}
}

// floorSteps is the number of even steps in which floorOn tries the speeds.
const floorSteps = 64

// floorOn is floorOf for the work of a mix. Stalls lower the floor, and so does a high power ratio.
func (m mix) floorOn(cluster *hardware.Cluster, alwaysOnW, shortestMs float64) (floor float64) {
	extraW := alwaysOnW - restW(cluster, sleepWindows*shortestMs)
	lowest := cluster.Power.MinSpeed()
	leastMJ := math.Inf(1)
	for step := range floorSteps + 1 {
		level := cluster.Power.At(lowest + float64((1-lowest)*float64(step)/floorSteps))
		busyW := float64(m.powerRatio*level.DynamicW) + level.StaticW
		if mj := (busyW + extraW) / m.stall.rateAt(level.Speed); mj < leastMJ {
			floor, leastMJ = level.Speed, mj
		}
	}
	return floor
}
