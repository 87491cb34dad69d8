package shrink

// This file makes numbers rounder and smaller.

import (
	"math"
	"slices"
)

// snap multiplies all times of a task, and rounds them to multiples of 10^place. Work has a rounding of its own.
func (s *search) snap(t *task, factor float64, place int, roundTime, roundWork rounding) {
	unit := math.Pow10(place)
	time := func(ms float64) float64 { return roundAt(ms*factor, place, roundTime) }
	work := func(ms float64) float64 {
		if ms == 0 {
			return 0
		}
		return max(unit, roundAt(ms*factor, place, roundWork))
	}
	fitted := !exceeds(t.wcet, t.window()*s.Fastest)
	t.period, t.offset, t.jitter = max(unit, time(t.period)), time(t.offset), time(t.jitter)
	if t.deadline > 0 {
		t.deadline = max(unit, time(t.deadline))
	}
	for i := range t.arrivals {
		t.arrivals[i] = time(t.arrivals[i])
	}
	t.wcet, t.bcet, t.acet = work(t.wcet), work(t.bcet), work(t.acet)
	for i := range t.work {
		t.work[i] = work(t.work[i])
	}
	// Rounding must not make a job too long, or bring arrivals too close, since such a set would be refused.
	if mostMs := roundAt(t.window()*s.Fastest, place, math.Floor); fitted && mostMs > 0 && t.wcet > mostMs {
		t.setWCET(mostMs)
	}
	for i := 1; i < len(t.arrivals) && !s.originalLoad.hasCloseArrivals; i++ {
		t.arrivals[i] = max(t.arrivals[i], roundAt(t.arrivals[i-1]+t.period, place, math.Round))
	}
}

// rescale tries the set on ever finer grids of whole numbers, on which its longest period is 1, 2, 3 and so on.
func (s *search) rescale() {
	for longest := 1.0; longest <= 1e6 && !s.isOver(); longest = nextGrid(longest) {
		factor := longest / s.best.longestPeriod()
		if factor > 1 && s.bestSize.decimals == 0 {
			return
		}
		for _, roundWork := range roundings {
			if s.try(s.best.withEach(func(t *task) { s.snap(t, factor, 0, math.Round, roundWork) })) {
				return
			}
		}
	}
}

// nextGrid counts in ones up to 100, then in tens up to 1,000, and so on.
func nextGrid(longest float64) float64 { return longest + math.Pow10(max(0, magnitude(longest)-1)) }

// roundAll rounds all times to as few decimals as will do, and leaves their scale as it is.
func (s *search) roundAll() {
	for place := magnitude(s.best.longestPeriod()); place >= finestPlace; place-- {
		for _, roundWork := range roundings {
			if s.try(s.best.withEach(func(t *task) { s.snap(t, 1, place, math.Round, roundWork) })) {
				return
			}
		}
	}
}

// roundEach makes one task smaller at a time, and then one number at a time.
func (s *search) roundEach() {
	for i := 0; i < len(s.best.set) && !s.isOver(); i++ {
		s.rescaleTask(i)
		for k := 0; k < len(s.best.set[i].times()) && !s.isOver(); k++ {
			s.roundOne(i, k)
		}
	}
}

// rescaleTask gives a task a simpler period, and about the same utilization.
func (s *search) rescaleTask(i int) {
	period := s.best.set[i].period
	for _, simpler := range simplerThan(period) {
		for _, roundWork := range roundings {
			snap := func(t *task) { s.snap(t, simpler/period, 0, math.Round, roundWork) }
			if simpler >= 1 && s.try(s.best.with(i, snap)) {
				return
			}
		}
	}
}

// roundOne changes the k-th time of a task.
func (s *search) roundOne(i, k int) {
	old := &s.best.set[i]
	// Jobs that take their WCET go on doing so. With less work, they would meet deadlines that a test says they miss.
	if old.isWorkAtWCET(old.times()[k]) {
		return
	}
	for _, simpler := range simplerThan(*old.times()[k]) {
		changed := s.best.with(i, func(t *task) {
			if time := t.times()[k]; time == &t.wcet {
				t.setWCET(simpler)
			} else {
				*time = simpler
			}
		})
		if s.try(changed) {
			return
		}
	}
}

// simplerThan lists numbers that could take the place of one, with the most welcome first. For 37.25 they are 0 to 9,
// then 30, 40, 37, 38, 37.2 and 37.3, and last 18, 27 and 36.
func simplerThan(number float64) (simpler []float64) {
	for small := 0.0; small < min(10, number); small++ {
		simpler = append(simpler, small)
	}
	for place := magnitude(number); place >= finestPlace; place-- {
		if roundAt(number, place, math.Round) == number {
			break
		}
		simpler = append(simpler, roundAt(number, place, math.Floor), roundAt(number, place, math.Ceil))
	}
	if number > 10 {
		step := math.Pow10(magnitude(number - 1))
		simpler = append(simpler, math.Floor(number/2), math.Floor(number)-step, math.Floor(number)-1)
	}
	return slices.Compact(simpler)
}
