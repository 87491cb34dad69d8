package pointtable

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// No heading is required, so the header is found by the shape of the page. Each line of words is weighed, with each
// separator:
//
//	Designs, first round     could be a header, but the lines below have three cells, and it has two
//	policy,cores,gain        fits the lines below, and so replaces the first line
//	edf,auto,high            fits too, but no better, so it is a row
//	rm,2,0.5                 is a row with numbers, so the search ends
//
// Where parameters are known, the headings that match them count for more than the shape.

// A layout says where on a page the table is. If it has neither a header nor a turned table, there is none.
type layout struct {
	*page
	header *header
	turned *turned
}

func (c *catalog) layoutOf(p *page) layout {
	l := layout{page: p, header: c.findHeader(p)}
	if l.header == nil || len(l.header.headings) == 1 && l.header.known == 0 {
		if inner := p.unwrapped(); inner != nil {
			if h := c.findHeader(inner); h != nil && h.named > 1 && h.fits() {
				l = layout{page: inner, header: h}
			}
		}
	}
	if l.turned = c.findTurned(l.page, l.header); l.turned != nil {
		l.header = nil
	}
	return l
}

// maxSearchedLines bounds the lines that are weighed as a header. Comments have a bound of their own.
const maxSearchedLines = 100

// findHeader returns nil if no line could be the header.
func (c *catalog) findHeader(p *page) (best *header) {
	searched := 0
	haveRowsBegun := false
	for i, l := range p.lines {
		if l.isComment {
			continue
		}
		if searched++; searched > maxSearchedLines {
			break
		}
		h := c.bestHeaderAt(p, i)
		if best == nil || !best.fits() {
			if commented := c.headerInComments(p, i, h); commented != nil && commented.replaces(best, p) {
				best = commented
			}
		}
		switch {
		case h != nil && (!haveRowsBegun || h.named > 1) && h.replaces(best, p):
			best = h
		case h == nil && best != nil && best.fits() && best.hasRowOfNumbers(p, l):
			// A title and a year would pass for a table, so one that is wider or fits better may still follow.
			if best.named > 1 && best.fitting == best.sampled {
				return best
			}
			haveRowsBegun = true
		}
	}
	return best
}

func (h *header) hasRowOfNumbers(p *page, l line) bool {
	cells, _ := h.cellsOf(p, l.text)
	return h.hasWidth(p, cells) && countValues(cells) > 0
}

// maxSearchedComments bounds the comments above a line that are weighed as its header.
const maxSearchedComments = 5

// headerInComments looks for a header in the comments right above a line, because NumPy writes its header so. If that
// line could be a header itself, the comment must name more parameters than it.
func (c *catalog) headerInComments(p *page, index int, own *header) (best *header) {
	for i := index - 1; i >= max(0, index-maxSearchedComments) && p.lines[i].isComment; i-- {
		h := c.bestHeaderAt(p, i)
		if h == nil || !h.fits() || own != nil && h.known <= own.known {
			continue
		}
		if best == nil || h.known > best.known {
			best = h
		}
	}
	return best
}

// strength ranks the evidence for a header. One that mostly has known names ranks above one that only fits, so that
// ragged rows are refused, and do not make a title of their header.
func (h *header) strength() int {
	switch {
	case h.known > 0 && h.fits():
		return 3
	case 2*h.known > h.named:
		return 2
	case h.fits():
		return 1
	}
	return 0
}

// dividesBetterThan compares two ways to divide one line. Known names come first, as a wrong separator may fit ragged
// rows by chance.
func (h *header) dividesBetterThan(other *header) bool {
	return cmp.Or(h.known-other.known, h.strength()-other.strength(), h.fitting-other.fitting) > 0
}

// replaces reports whether this header makes a title of an earlier one.
func (h *header) replaces(earlier *header, p *page) bool {
	if earlier == nil {
		return true
	}
	if order := cmp.Or(h.strength()-earlier.strength(), h.known-earlier.known); order != 0 {
		return order > 0
	}
	switch {
	case h.hasMark() != earlier.hasMark():
		return h.hasMark() || earlier.named == 1 && h.named > 1 && h.numbersBelow > 0
	case earlier.named == 1 && h.named > 1 && earlier.known == 0:
		return h.numbersBelow > 0 || h.hasMark() && !isUnnamed(h.headings[0]) || h.isSetApart(p)
	case h.numbersBelow == 0 || h.isInComment || h.hasTwins():
		return false
	case h.named > earlier.named:
		return !isUnnamed(earlier.headings[0]) || h.named > earlier.named+1 || h.isSetApart(p)
	case h.named < earlier.named || h.known > 0:
		return false
	}
	// Both lines are equally wide, so the later one may be a row of words. It takes a sign that the earlier is a title.
	if h.isSetApart(p) {
		return !h.hasMark() || earlier.mostWords() > h.mostWords()
	}
	return earlier.mostWords() >= 3 && h.mostWords() == 1
}

// isSetApart reports whether there is a blank line above the header, and none under it.
func (h *header) isSetApart(p *page) bool {
	return p.lines[h.index].isAfterGap && h.fits() && !p.lines[h.index+1].isAfterGap
}

// mostWords counts the words of the longest heading, without its unit. A name has few, and a piece of a title more.
func (h *header) mostWords() (most int) {
	for _, heading := range h.headings {
		if parts := tabletext.Bracketed.FindStringSubmatch(heading); parts != nil {
			heading = parts[1]
		}
		most = max(most, len(strings.Fields(heading)))
	}
	return most
}

// hasTwins reports whether two headings are equal, as the cells of the row "auto,auto" are.
func (h *header) hasTwins() bool {
	names := slices.DeleteFunc(slices.Sorted(slices.Values(h.headings)), isUnnamed)
	return len(slices.Compact(names)) < h.named
}
