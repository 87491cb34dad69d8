package report

import (
	"cmp"
	"slices"
)

// A knob is a dimension that is null exactly at some levels of another, its
// owner. Here gain is a knob of method:
//
//	method   gain
//	a        null
//	b        1
//	b        2
//
// If null were a level like any other, a would get a panel of its own, and
// could not be compared with b. So a view does one of two things:
//
//   - It folds the knob into its owner, whose levels become "a", "b gain=1" and
//     "b gain=2". This file does that.
//   - It keeps the knob as an axis, and repeats the point of a at each gain
//     (knobs_repeat.go). With gain along x, a is then a level line.

// isNullAt reports whether a row has no value of the dimension.
func (d *dimension) isNullAt(row int) bool { return d.levels[d.levelOf[row]].isNull }

func (d *dimension) hasNull() bool {
	return slices.ContainsFunc(d.levels, func(l level) bool { return l.isNull })
}

// ownerAmong returns the dimension whose level tells whether d is null. It
// returns nil if d is not a knob.
func (d *dimension) ownerAmong(dimensions []*dimension) *dimension {
	if !d.hasNull() {
		return nil
	}
	for _, other := range dimensions {
		if !other.sampled && !other.hasNull() && other.decidesNullsOf(d) {
			return other
		}
	}
	return nil
}

func (d *dimension) decidesNullsOf(knob *dimension) bool {
	isNull := map[int]bool{}
	for row, level := range d.levelOf {
		if wasNull, isSeen := isNull[level]; isSeen && wasNull != knob.isNullAt(row) {
			return false
		}
		isNull[level] = knob.isNullAt(row)
	}
	return true
}

// mustRepeat reports whether a knob needs an axis of its own. The draws of a
// sample are too many to fold, and an owner of numbers would turn into names.
func mustRepeat(knob, owner *dimension, options Options) bool {
	isChosenAxis := knob.has(options.X) || knob.has(options.panels)
	return !knob.has(options.Series) && (isChosenAxis || knob.sampled || owner.numeric())
}

// mayFold reports whether a knob may become a part of its owner. If the user
// asks for a curve for each value of the knob, or for the owner along x, null
// stays a level. So it does if the owner has too many levels to be the series.
func mayFold(knob, owner *dimension, options Options) bool {
	hasTooManyLevels := owner.knobs == nil && len(owner.levels) > len(palette)
	return !mustRepeat(knob, owner, options) && !knob.has(options.Series) && !owner.has(options.X) && !hasTooManyLevels
}

// foldKnobs returns the dimensions that are left when the knobs are folded. An
// owner that has taken in one knob may then own another, which depends on the
// first.
func foldKnobs(dimensions []*dimension, options Options) []*dimension {
	for i, knob := range dimensions {
		if owner := knob.ownerAmong(dimensions); owner != nil && mayFold(knob, owner, options) {
			left := slices.Clone(dimensions)
			left[slices.Index(left, owner)] = owner.withKnob(knob)
			return foldKnobs(slices.Delete(left, i, i+1), options)
		}
	}
	return dimensions
}

// withKnob returns a copy of d in which each level that has the knob is split
// by the knob's levels.
func (d *dimension) withKnob(knob *dimension) *dimension {
	type pair struct{ own, ofKnob int }
	rowsAt := map[pair][]int{}
	var pairs []pair
	for row, own := range d.levelOf {
		p := pair{own, knob.levelOf[row]}
		if rowsAt[p] == nil {
			pairs = append(pairs, p)
		}
		rowsAt[p] = append(rowsAt[p], row)
	}
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Or(a.own-b.own, a.ofKnob-b.ofKnob) })

	folded := &dimension{params: d.params, columns: d.columns, levelOf: map[int]int{}}
	folded.labels, folded.isRanked, folded.base = d.labels, d.isRanked, d.base
	folded.knobs = append(slices.Clone(d.knobs), knob)
	for i, p := range pairs {
		l := d.levels[p.own]
		l.settings = slices.Concat(l.settings, knob.levels[p.ofKnob].settings)
		if !knob.levels[p.ofKnob].isNull {
			l.label += " " + knob.title(p.ofKnob)
		}
		folded.levels = append(folded.levels, l)
		for _, row := range rowsAt[p] {
			folded.levelOf[row] = i
		}
	}
	folded.settleNames()
	return folded
}

// allParams names the dimension's parameters, and those of its folded knobs.
func (d *dimension) allParams() (names []string) {
	for _, p := range d.params {
		names = append(names, p.Name)
	}
	for _, knob := range d.knobs {
		names = append(names, knob.allParams()...)
	}
	return names
}
