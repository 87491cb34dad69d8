package engine_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/scheduler"
)

// A restless policy asks to be called again after paceMs, or after prepareMs on an idle core.
type restless struct{ paceMs, prepareMs float64 }

func (restless) Start(*engine.Chip) engine.Rules           { return engine.Rules{} }
func (r restless) Pace(*engine.Core) (float64, float64)    { return 1, r.paceMs }
func (r restless) Prepare(*engine.Core) (float64, float64) { return 1, r.prepareMs }

// A fitful policy asks to be called again at once, but for every hundredth time.
type fitful struct{ calls int }

func (*fitful) Start(*engine.Chip) engine.Rules { return engine.Rules{} }

func (f *fitful) Pace(*engine.Core) (float64, float64) {
	if f.calls++; f.calls%100 == 0 {
		return 1, 1e-4
	}
	return 1, 0
}

type restlessAssigner struct{ engine.Scheduler }

func (restlessAssigner) Assign(_ *engine.Group, ready []*engine.Job) ([]*engine.Job, float64) {
	return ready, 0
}

type restlessExpirer struct{ engine.Scheduler }

func (restlessExpirer) ExpiryNs(job *engine.Job) int64 { return job.NowNs() }

func TestAPluginThatStallsEndsTheRun(t *testing.T) {
	plain, slow, assigning, expiring := defaultPlatform(1), defaultPlatform(1), defaultPlatform(1), defaultPlatform(1)
	slow.SpeedChangeMs = 0.1
	assigning.Scheduling.Scheduler = restlessAssigner{scheduler.EDF()}
	expiring.Scheduling.Scheduler = restlessExpirer{scheduler.EDF()}
	var s engine.Simulator
	for name, c := range map[string]struct {
		platform  engine.Platform
		policy    engine.Policy
		horizonMs float64
		want      error
	}{
		"Pace":             {plain, restless{0, 0}, 1e4, engine.ErrPolicyStalls},
		"Prepare":          {slow, restless{math.Inf(1), -1}, 1e4, engine.ErrPolicyStalls},
		"Assign":           {assigning, policy.FullSpeed(), 1e4, engine.ErrSchedulerStalls},
		"ExpiryNs":         {expiring, policy.FullSpeed(), 1e4, engine.ErrSchedulerStalls},
		"for a short time": {plain, restless{0, 0}, 0.01, nil},
		"in fits":          {plain, new(fitful), 22, nil},
		"every 10 ns":      {plain, restless{1e-5, 0}, 10, nil},
	} {
		w := atWCET(c.horizonMs, periodic(10, 2))
		if _, err := s.Run(t.Context(), &c.platform, &w, c.policy); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// A countdown is a context that is cancelled once it has been asked a few times.
type countdown struct {
	context.Context
	asked int
}

func (c *countdown) Err() error {
	if c.asked++; c.asked > 3 {
		return context.Canceled
	}
	return nil
}

// Each of these runs has enough jobs to look at its context many times, and ends by itself if it never does.
func TestEveryLoopCanBeCancelled(t *testing.T) {
	sleepy := onKernel(defaultPlatform(2))
	sleepy.PerCoreSpeed = true
	for name, c := range map[string]struct {
		platform engine.Platform
		policy   engine.Policy
	}{
		"lazy":            {defaultPlatform(2), policy.LADVS()},
		"events":          {defaultPlatform(2), policy.Hybrid()},
		"a lone core":     {onKernel(defaultPlatform(1)), policy.FullSpeed()},
		"a steady group":  {testedOn(2, "edf", 0), policy.FullSpeed()},
		"one domain":      {onKernel(defaultPlatform(2)), policy.LADVS()},
		"several domains": {sleepy, policy.Hybrid()},
		"an assigner":     {testedOn(2, "llf", 0), policy.FullSpeed()},
	} {
		w := atWCET(1e6, periodic(3, 1), periodic(5, 1), periodic(7, 1))
		_, err := new(engine.Simulator).Run(&countdown{Context: t.Context()}, &c.platform, &w, c.policy)
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v, want the context's error", name, err)
		}
	}
}
