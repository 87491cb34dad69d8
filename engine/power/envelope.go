package power

import (
	"iter"
	"sort"
)

// A core can keep up a mean speed by switching between two speeds, or between one speed and rest. Its mean power
// then lies on the straight line between theirs. So the least power for each mean speed is the lower convex hull of
// the power curve.
//
// For example, take a core that draws 0.1 W at rest, 0.4 W at the speed 0.5, and 1 W at the speed 1. For a mean
// speed of 0.25, it runs at 0.5 for half of the time and draws 0.25 W. For 0.75, it runs half at 0.5 and half at 1,
// and draws 0.7 W.

// A vertex is a speed, and the power of a busy core at that speed.
type vertex struct{ speed, watts float64 }

func slope(from, to vertex) float64 { return (to.watts - from.watts) / (to.speed - from.speed) }

// curveSamples is the number of steps in which a continuous curve is sampled for its hull.
const curveSamples = 4096

func (m *Model) busyW(speed float64) float64 {
	level := m.At(speed)
	return level.DynamicW + level.StaticW
}

func (m *Model) sampleCurve() []vertex {
	curve := make([]vertex, curveSamples+1)
	for i := range curve {
		speed := m.minSpeed + float64((1-m.minSpeed)*float64(i)/curveSamples)
		curve[i] = vertex{speed, m.busyW(speed)}
	}
	return curve
}

// lowerHull returns the lower convex hull of a curve sorted by speed.
func lowerHull(curve []vertex) []vertex {
	var hull []vertex
	for _, v := range curve {
		for n := len(hull); n >= 2 && slope(hull[n-2], hull[n-1]) >= slope(hull[n-1], v); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, v)
	}
	return hull
}

// Hull yields the speed and the power of a busy core at each vertex of the curve's lower convex hull, slowest first.
func (m *Model) Hull() iter.Seq2[float64, float64] {
	return func(yield func(speed, watts float64) bool) {
		for _, v := range m.hull {
			if !yield(v.speed, v.watts) {
				return
			}
		}
	}
}

// tangent returns the index of the vertex at which a line from the power restW at speed 0 touches the hull.
func (m *Model) tangent(restW float64) int {
	rest := vertex{0, restW}
	touches := func(i int) bool { return slope(rest, m.hull[i]) <= slope(m.hull[i], m.hull[i+1]) }
	return sort.Search(len(m.hull)-1, touches)
}

// EfficientSpeed returns the speed at which a unit of work costs the least energy, if a core draws extraW besides
// its own power P. That is the speed s that minimizes (P(s) + extraW) / s.
func (m *Model) EfficientSpeed(extraW float64) float64 {
	i := m.tangent(-extraW)
	if m.Discrete() {
		return m.hull[i].speed
	}
	// The best speed of a continuous curve is within a step of the best sample, and a ternary search finds it.
	perWork := func(speed float64) float64 { return (m.busyW(speed) + extraW) / speed }
	step := float64((1 - m.minSpeed) / curveSamples)
	low, high := max(m.minSpeed, m.hull[i].speed-step), min(1, m.hull[i].speed+step)
	for high-low > 1e-9 {
		third := (high - low) / 3
		if perWork(low+third) <= perWork(high-third) {
			high -= third
		} else {
			low += third
		}
	}
	return low
}

// LeastIdleW returns the lowest power of an awake core with no job.
func (m *Model) LeastIdleW() float64 {
	least := m.At(m.minSpeed).IdleW
	for _, level := range m.levels {
		least = min(least, level.IdleW)
	}
	return least
}

// EnvelopeW returns the least mean power at which a core can keep up a mean speed, if it draws restW when it does
// no work. That is the lower convex envelope of the curve with the point (0, restW) added.
func (m *Model) EnvelopeW(meanSpeed, restW float64) float64 {
	first := m.tangent(restW)
	from, to := vertex{0, restW}, m.hull[first]
	if rest := m.hull[first:]; meanSpeed > to.speed && len(rest) > 1 {
		i := sort.Search(len(rest)-2, func(i int) bool { return rest[i+1].speed >= meanSpeed })
		from, to = rest[i], rest[i+1]
	}
	watts := from.watts + float64(slope(from, to)*(meanSpeed-from.speed))
	if !m.Discrete() && meanSpeed >= m.minSpeed {
		// Between two samples the curve dips below their chord.
		watts = min(watts, m.busyW(meanSpeed))
	}
	return watts
}
