package threshold

import (
	"context"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// NewSimulator implements [model.Model].
func (m *Model) NewSimulator() model.Simulator {
	s := &simulator{inner: m.inner.NewSimulator()}
	if inner, launches := s.inner.(model.Launcher); launches {
		return &launcher{s, inner}
	}
	return s
}

// A simulator performs the probes of a run on one simulator of the wrapped model.
type simulator struct {
	inner model.Simulator
	// latest has the metrics of the latest probe.
	latest []float64
}

// A performer performs one probe.
type performer func(probe *model.Point, metrics []float64) error

func (s *simulator) Run(ctx context.Context, p *model.Point, seed uint64, metrics []float64) error {
	_, err := s.search(ctx, p, metrics, s.performer(ctx, seed))
	return err
}

func (s *simulator) performer(ctx context.Context, seed uint64) performer {
	return func(probe *model.Point, metrics []float64) error {
		if ahead, looksAhead := s.inner.(model.Lookahead); looksAhead {
			ahead.Expect(probe, seed)
		}
		return s.inner.Run(ctx, probe, seed, metrics)
	}
}

// search fills in the metrics of a run, and returns the probe that they are from. A point with no search is its own
// only probe.
func (s *simulator) search(ctx context.Context, p *model.Point, metrics []float64,
	perform performer) (chosen *model.Point, err error) {
	first := len(metrics) - len(MetricNames)
	inner, own := metrics[:first:first], metrics[first:]
	all, isSearched := p.Wrapped.(*probes)
	if !isSearched {
		copy(own, []float64{math.NaN(), math.NaN(), math.NaN()})
		return p, perform(p, inner)
	}
	s.latest = slices.Grow(s.latest[:0], first)[:first]
	found, err := all.find(all.values, func(value float64, isCandidate bool) (bool, error) {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		probe, err := all.resolvedAt(value)
		if clear(s.latest); err == nil {
			err = perform(probe, s.latest)
		}
		if err != nil {
			return false, all.explain(value, err)
		}
		holds := all.Condition.Holds(probe, s.latest)
		if chosen == nil || holds && isCandidate {
			chosen = probe
			copy(inner, s.latest)
		}
		return holds, nil
	})
	copy(own, []float64{found.value, truth(found.isCapped), truth(found.isMonotone)})
	return chosen, err
}

func (all *probes) resolvedAt(value float64) (*model.Point, error) {
	if step := slices.Index(all.values, value); step >= 0 {
		return all.steps[step], nil
	}
	probe := all.at(value)
	_, err := all.Derived.Resolve(probe)
	return probe, err
}

// ProbeAt returns the probe that a run of a resolved point has chosen, given the run's threshold.
func ProbeAt(p *model.Point, threshold float64) (*model.Point, error) {
	all := p.Wrapped.(*probes)
	if math.IsNaN(threshold) {
		threshold = all.From
	}
	return all.resolvedAt(threshold)
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// Chosen performs the search of a resolved point, and returns the probe whose metrics the run has. It also returns
// the values of the [MetricNames].
func (m *Model) Chosen(ctx context.Context, p *model.Point, run model.Occasion) (*model.Point, []float64, error) {
	metrics := make([]float64, len(p.Catalog.Metrics))
	s := &simulator{inner: m.inner.NewSimulator()}
	perform := s.performer(ctx, run.Seed)
	if inner, launches := s.inner.(model.Launcher); launches {
		perform = (&launcher{s, inner}).performer(ctx, run, new(model.Cost))
	}
	chosen, err := s.search(ctx, p, metrics, perform)
	return chosen, metrics[len(metrics)-len(MetricNames):], err
}

// A launcher is the simulator for a command, whose runs have costs and may keep files.
type launcher struct {
	*simulator
	inner model.Launcher
}

// Launch returns the costs of all probes together. Each probe's kept files replace those of the one before, so a
// failed run has those of the probe that failed. If it keeps files, a run that succeeds ends with its chosen probe.
func (l *launcher) Launch(ctx context.Context, p *model.Point, run model.Occasion,
	metrics []float64) (cost model.Cost, err error) {
	var last *model.Point
	launch := l.performer(ctx, run, &cost)
	chosen, err := l.search(ctx, p, metrics, func(probe *model.Point, metrics []float64) error {
		last = probe
		return launch(probe, metrics)
	})
	if err == nil && chosen != last && run.KeepIn != "" && l.inner.KeepsFiles() {
		err = launch(chosen, l.latest)
	}
	return cost, err
}

func (l *launcher) performer(ctx context.Context, run model.Occasion, total *model.Cost) performer {
	total.PeakMemoryMB = math.NaN()
	return func(probe *model.Point, metrics []float64) error {
		cost, err := l.inner.Launch(ctx, probe, run, metrics)
		total.WallSeconds += cost.WallSeconds
		total.CPUSeconds += cost.CPUSeconds
		if math.IsNaN(total.PeakMemoryMB) || cost.PeakMemoryMB > total.PeakMemoryMB {
			total.PeakMemoryMB = cost.PeakMemoryMB
		}
		return err
	}
}

// KeepsFiles implements [model.Launcher].
func (l *launcher) KeepsFiles() bool { return l.inner.KeepsFiles() }
