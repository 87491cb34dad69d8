// Package power gives the power of a core at each speed, from the paper's CMOS
// equations or from a table of measured operating points.
//
// Speed is a fraction of the top frequency.
package power

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// A Model is the power curve of one core. It never changes, so goroutines may share it.
type Model struct {
	minSpeed float64
	hull     []vertex

	// A continuous model has these three.
	equations      *CMOS
	pieces         []piece
	piecesPerSpeed float64
	// A table has levels instead, with the slowest first.
	levels []Level

	corrections []string
}

// A Level is a speed that a core can run at, and its power there.
type Level struct {
	Speed float64
	// A core with a job draws DynamicW + StaticW.
	DynamicW, StaticW float64
	// IdleW is drawn by an awake core with no job.
	IdleW float64
}

// An OperatingPoint is one measured frequency of a core.
type OperatingPoint struct {
	// Frequency may be in any unit: only its share of the highest counts.
	Frequency float64
	ActiveW   float64
	// IdleW is drawn by an awake core with no job. Unless HasIdle is set, such a core draws ActiveW.
	IdleW   float64
	HasIdle bool
}

func (p OperatingPoint) check() error {
	switch {
	case !(p.Frequency > 0):
		return errors.New("the frequency must be above 0")
	case !(p.ActiveW > 0):
		return errors.New("the active power must be above 0")
	case p.HasIdle && !(p.IdleW >= 0 && p.IdleW <= p.ActiveW):
		return fmt.Errorf("the idle power (%g W) must be from 0 to the active power (%g W)", p.IdleW, p.ActiveW)
	}
	return nil
}

// FromTable returns a model that runs only at the given points. A point's idle
// power counts as the static part of its active power.
func FromTable(points []OperatingPoint) (*Model, error) {
	if len(points) == 0 {
		return nil, errors.New("there are no operating points")
	}
	byFrequency := func(a, b OperatingPoint) int { return cmp.Compare(a.Frequency, b.Frequency) }
	points = slices.SortedFunc(slices.Values(points), byFrequency)
	m := &Model{}
	curve := make([]vertex, len(points))
	for i, p := range points {
		if err := p.check(); err != nil {
			return nil, fmt.Errorf("at frequency %g: %w", p.Frequency, err)
		}
		if i > 0 && p.Frequency == points[i-1].Frequency {
			return nil, fmt.Errorf("the frequency %g is given twice", p.Frequency)
		}
		level := Level{Speed: p.Frequency / points[len(points)-1].Frequency, DynamicW: p.ActiveW, IdleW: p.ActiveW}
		if p.HasIdle {
			level.DynamicW, level.StaticW, level.IdleW = p.ActiveW-p.IdleW, p.IdleW, p.IdleW
		}
		m.levels = append(m.levels, level)
		curve[i] = vertex{level.Speed, p.ActiveW}
	}
	m.minSpeed = m.levels[0].Speed
	m.hull = lowerHull(curve)
	return m, nil
}

// MinSpeed returns the lowest speed.
func (m *Model) MinSpeed() float64 { return m.minSpeed }

// Discrete reports whether the model is a table.
func (m *Model) Discrete() bool { return m.levels != nil }

// At returns the level at which a core runs when it is asked for a speed from MinSpeed to 1. A table rounds the
// speed up to its next point.
func (m *Model) At(speed float64) Level {
	x := float64((speed - m.minSpeed) * m.piecesPerSpeed)
	i := int(x)
	if uint(i) >= uint(len(m.pieces)) {
		return m.roundUp(speed)
	}
	x -= float64(i)
	dynamicW, staticW := m.pieces[i].dynamicW.at(x), m.pieces[i].staticW.at(x)
	return Level{speed, dynamicW, staticW, dynamicW + staticW}
}

// roundUp serves the speeds that have no cubic piece: all those of a table, and those outside a continuous model's
// range.
func (m *Model) roundUp(speed float64) Level {
	if m.levels == nil && speed < m.minSpeed {
		return m.At(m.minSpeed)
	} else if m.levels == nil {
		return m.At(1)
	}
	bySpeed := func(l Level, speed float64) int { return cmp.Compare(l.Speed, speed) }
	i, _ := slices.BinarySearchFunc(m.levels, speed-1e-9, bySpeed)
	level := m.levels[min(i, len(m.levels)-1)]
	// A speed that is within the tolerance above a point is served in full. Otherwise the tiny shortfall would add
	// up to a missed deadline.
	level.Speed = max(level.Speed, min(speed, 1+1e-9))
	return level
}
