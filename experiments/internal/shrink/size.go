package shrink

import (
	"slices"
	"strconv"
	"strings"
)

// A size says how hard a set is to read. Sizes are compared field by field, so a set with fewer tasks is the smaller
// one whatever its numbers are. Every step of the search lowers the size, so the search cannot go in circles.
type size struct {
	tasks float64
	// drawn counts the tasks whose arrivals or work depend on random numbers.
	drawn float64
	// numbers counts all that the file has, and decimals counts their digits after the point.
	numbers, decimals, digits float64
	// significant leaves out the zeros at either end of a number, so that 40 is rounder than 37.
	significant, sum float64
}

func (a size) isBelow(b size) bool {
	inOrder := func(s size) []float64 {
		return []float64{s.tasks, s.drawn, s.numbers, s.decimals, s.digits, s.significant, s.sum}
	}
	return slices.Compare(inOrder(a), inOrder(b)) < 0
}

func (s *search) sizeOf(c candidate) size {
	z := size{tasks: float64(len(c.set))}
	for i := range c.set {
		t := &c.set[i]
		if s.drawsWork(t) || s.drawsArrivals(t, c.spread) {
			z.drawn++
		}
		for _, time := range t.times() {
			z.add(*time)
		}
		if t.hasPriority {
			z.add(t.priority)
		}
		if t.hasCore {
			z.add(float64(t.core))
		}
	}
	return z
}

func (a *size) add(number float64) {
	text := strconv.FormatFloat(number, 'f', -1, 64)
	whole, fraction, _ := strings.Cut(text, ".")
	a.numbers++
	a.decimals += float64(len(fraction))
	a.digits += float64(len(whole) + len(fraction))
	a.significant += float64(max(1, len(strings.Trim(whole+fraction, "0"))))
	a.sum += max(number, -number)
}
