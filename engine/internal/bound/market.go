package bound

import (
	"math"
	"slices"
	"sort"
)

// An offer is a job with its price.
type offer struct {
	price float64
	job   int32
}

// noOffer is beaten by every real offer.
var noOffer = offer{price: math.Inf(-1)}

// beats reports whether an offer is dearer than another. Of equal prices, the earlier job wins.
func (o offer) beats(other offer) bool {
	return o.price > other.price || o.price == other.price && o.job < other.job
}

// A market holds the open jobs, and tells which are the dearest: one for each core.
//
// Most jobs come and go without ever being among those. So each job simply lies in a slot, and only those that
// beat a bar are also kept in order, in the front:
//
//	slots  2 8 - 4 9 1 5 - 7      bar  4      front  9 8 7 5
//
// When the front grows too long, its last offer becomes the bar. When it has too few offers left for the cores,
// one pass over the slots lowers the bar again.
type market struct {
	cores, frontSize int
	slots, front     []offer
	bar              offer
	hasChanged       bool
}

// A front of up to shortFront offers is quicker to go through than to bisect.
const shortFront = 48

// reset empties the market.
func (m *market) reset(cores, slots int) {
	// With some spare offers in the front, the bar seldom has to be lowered.
	m.cores, m.frontSize = cores, cores+cores/4+3
	m.front = slices.Grow(m.front[:0], m.frontSize+1)
	m.slots = slices.Grow(m.slots[:0], max(slots, 1024))[:slots]
	for i := range m.slots {
		m.slots[i] = noOffer
	}
	m.bar, m.hasChanged = noOffer, true
}

// dearest returns the dearest offers in order, and clears hasChanged. Until that is set again, they stay the same.
func (m *market) dearest() []offer {
	if len(m.front) < m.cores && m.bar != noOffer {
		m.lowerBar()
	}
	m.hasChanged = false
	return m.front[:min(len(m.front), m.cores)]
}

// addToFront takes an offer that beats the bar.
func (m *market) addToFront(o offer) {
	place := len(m.front)
	front := m.front[:place+1]
	if place > shortFront {
		place = m.placeOf(o)
		copy(front[place+1:], front[place:])
	}
	for ; place > 0 && o.beats(front[place-1]); place-- {
		front[place] = front[place-1]
	}
	front[place] = o
	m.hasChanged = m.hasChanged || place < m.cores
	if len(front) > m.frontSize {
		m.bar = front[m.frontSize]
	}
	m.front = m.front[:min(len(front), m.frontSize)]
}

func (m *market) removeFromFront(o offer) {
	front, place := m.front, len(m.front)-1
	if place > shortFront {
		place = m.placeOf(o)
		copy(front[place:], front[place+1:])
	} else {
		// Going from the end, each offer moves up by one until the job itself comes out.
		for moving := front[place]; moving.job != o.job; {
			place--
			moving, front[place] = front[place], moving
		}
	}
	m.front = m.front[:len(front)-1]
	m.hasChanged = m.hasChanged || place < m.cores
}

// placeOf returns the place in the front where an offer is, or belongs.
func (m *market) placeOf(o offer) int {
	return sort.Search(len(m.front), func(i int) bool { return !m.front[i].beats(o) })
}

func (m *market) lowerBar() {
	oldBar := m.bar
	m.bar = noOffer
	for _, o := range m.slots {
		if o.beats(m.bar) && !o.beats(oldBar) {
			m.addToFront(o)
		}
	}
}
