package report

import (
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// This file keeps a knob as an axis; knobs.go says what a knob is. The view gets
// a summary of its own, in which a point without the knob is repeated at each of
// the knob's values. Figures and tables then see a full grid:
//
//	method   gain   cost          method   gain   cost
//	a        null   7             a        1      7
//	                        →     a        2      7
//	b        1      5             b        1      5
//	b        2      6             b        2      6

// maxRepeatedRows limits that summary, since each repeated knob multiplies it.
const maxRepeatedRows = 200_000

// settleKnobs repeats or folds each knob, and returns the view's dimensions.
func (v *view) settleKnobs(options Options) []*dimension {
	for {
		dimensions := foldKnobs(v.findDimensions(options), options)
		knob, owner := v.knobToRepeat(dimensions, options)
		if knob == nil {
			return dimensions
		}
		copies := v.copiesOver(knob, owner, dimensions)
		if copies == nil {
			return dimensions
		}
		v.repeat(knob, copies)
	}
}

// knobToRepeat returns a knob that is better as an axis than folded, or nil. It
// is given the dimensions with their knobs folded.
func (v *view) knobToRepeat(dimensions []*dimension, options Options) (knob, owner *dimension) {
	for _, d := range dimensions {
		if owner := d.ownerAmong(dimensions); owner != nil && mustRepeat(d, owner, options) {
			return d, owner
		}
	}
	hasX := slices.ContainsFunc(dimensions, func(d *dimension) bool { return d.numeric() || d.has(options.X) })
	for _, owner := range dimensions {
		switch {
		case owner.knobs == nil:
		case owner.has(options.Series):
			// The user asked for one curve for each of the owner's own values.
			// The last knob goes first, as it may depend on an earlier one.
			return owner.knobs[len(owner.knobs)-1], owner
		case hasX && len(owner.levels) > len(palette):
			return slices.MaxFunc(owner.knobs, byLevelCount), owner
		case !hasX:
			if knob := v.knobForX(owner, dimensions); knob != nil {
				return knob, owner
			}
		}
	}
	return nil, nil
}

func byLevelCount(a, b *dimension) int { return len(a.levels) - len(b.levels) }

// knobForX returns the owner's knob with the most numbers, for a study that has
// no other number to put along x. It returns nil if names would show the study
// better.
func (v *view) knobForX(owner *dimension, dimensions []*dimension) *dimension {
	numeric := slices.DeleteFunc(slices.Clone(owner.knobs), func(knob *dimension) bool {
		values := dimension{levels: slices.DeleteFunc(slices.Clone(knob.levels), func(l level) bool { return l.isNull })}
		return len(values.levels) < 2 || !values.numeric()
	})
	if len(numeric) == 0 {
		return nil
	}
	x := slices.MaxFunc(numeric, byLevelCount)
	// Each level of the owner that lacks x becomes a level line, and needs a colour.
	lacking := slices.DeleteFunc(slices.Clone(v.rows), func(row int) bool { return !x.isNullAt(row) })
	if len(groupBy(lacking, owner)) >= len(palette) {
		return nil
	}
	others := slices.DeleteFunc(slices.Clone(dimensions), func(d *dimension) bool { return d == owner })
	if len(groupBy(v.rows, others...)) > maxPanels && len(owner.levels) <= len(palette) {
		return nil
	}
	return x
}

// A rowCopy is a row of the new summary. It takes the knob's value from the row
// donor of the old summary, and all else from the row source.
type rowCopy struct{ source, donor int }

// copiesOver lists the rows of a summary in which the knob is never null. It
// returns nil if they would be too many, or if a row would get no value.
//
// In a sample, a row without the knob is repeated only at the values that were
// drawn together with its other sampled values.
func (v *view) copiesOver(knob, owner *dimension, dimensions []*dimension) (copies []rowCopy) {
	most := maxRepeatedRows
	var drawnWith []*dimension
	if knob.sampled {
		most = min(most, len(owner.levels)*len(v.rows))
		drawnWith = slices.DeleteFunc(slices.Clone(dimensions), func(d *dimension) bool { return !d.sampled || d.hasNull() })
	}
	donorsOf := map[int][]int{}
	for _, draw := range groupBy(v.rows, drawnWith...) {
		donors := slices.DeleteFunc(firstRowsOf(groupBy(draw.rows, knob)), knob.isNullAt)
		for _, row := range draw.rows {
			donorsOf[row] = donors
		}
	}
	for _, row := range v.rows {
		donors := []int{row}
		if knob.isNullAt(row) {
			donors = donorsOf[row]
		}
		if len(donors) == 0 || len(copies)+len(donors) > most {
			return nil
		}
		for _, donor := range donors {
			copies = append(copies, rowCopy{row, donor})
		}
	}
	return copies
}

// repeat replaces the view's summary by the copies.
func (v *view) repeat(knob *dimension, copies []rowCopy) {
	old, own := *v, *v.Sweep
	own.Summary = output.NewBatch(old.Summary.Columns)
	for column := range old.Summary.Columns {
		isKnob := slices.Contains(knob.columns, column)
		for _, c := range copies {
			from := c.source
			if isKnob {
				from = c.donor
			}
			own.Summary.Append(column, old.Summary.Cell(from, column), 1)
		}
	}
	v.Sweep = &own
	v.rows, v.isRepeat, v.sourceOf = nil, map[int]bool{}, map[int]int{}
	firstCopyOf := map[int]int{}
	for row, c := range copies {
		v.rows = append(v.rows, row)
		_, hasCopy := firstCopyOf[c.source]
		if !hasCopy {
			firstCopyOf[c.source] = row
		}
		v.isRepeat[row] = hasCopy || old.isRepeat[c.source]
		v.sourceOf[row] = c.source
		if old.sourceOf != nil {
			v.sourceOf[row] = old.sourceOf[c.source]
		}
	}
	v.repeated = append(v.repeated, knob.name())
	if old.failed == nil && old.baselineOf == nil {
		return
	}
	v.failed, v.baselineOf = own.failedColumn(), map[int]int{}
	for row, c := range copies {
		if partner, isPaired := old.baselineOf[c.source]; isPaired && partner == c.source {
			v.baselineOf[row] = row
		} else if isPaired {
			v.baselineOf[row] = firstCopyOf[partner]
		}
	}
}

// repeatNotes tells a reader that some values are not of points of their own.
func (v *view) repeatNotes() []string {
	return convertAll(v.repeated, func(name string) string {
		return fmt.Sprintf("A point without %s is repeated at each value of it.", name)
	})
}
