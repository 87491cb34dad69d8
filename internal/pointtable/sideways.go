package pointtable

import (
	"slices"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A turned is a table that lies on its side, as papers print them:
//
//	policy  edf  rm    is read as    policy,cores
//	cores     2   4                  edf,2
//	                                 rm,4
//
// Only known names can show that, since the same shape may be a table whose header is missing.
type turned struct {
	divider
	// first is the index of its first line among the page's lines. lines has that and the later ones, but no comments.
	first int
	lines []line
	cells [][]string
	// margin counts the empty columns to the left of the headings, and width the columns up to the last point.
	margin, width int
	// known counts the parameters that the headings match.
	known int
}

// findTurned returns nil unless the first column names more parameters than the header does, and the header names
// none beside that column.
func (c *catalog) findTurned(p *page, h *header) (best *turned) {
	if c.isEmpty() || len(p.lines) > source.MaxHeadings {
		return nil
	}
	known := 0
	if h != nil {
		known = h.known
		first := h.headings[slices.IndexFunc(h.headings, func(heading string) bool { return !isUnnamed(heading) })]
		if m, _ := c.match(first); known > 1 || known == 1 && m.param == nil {
			return nil
		}
	}
	for _, separator := range p.separators {
		// A title may start with a known name, but lacks the separator of the table under it.
		if separator == tabletext.Blanks && h != nil && h.hasMark() && h.fits() {
			continue
		}
		if t := c.turn(p, separator); t != nil && t.known > known && 2*t.known >= len(t.lines)-1 {
			best, known = t, t.known
		}
	}
	return best
}

// turn returns nil if no line has a known name and then a value.
func (c *catalog) turn(p *page, separator rune) *turned {
	var t *turned
	seen := map[*Param]bool{}
	for i, l := range p.lines {
		if l.isComment || separator == oneColumn {
			continue
		}
		d := dividerFor(l.text, separator)
		cells := c.splitHeadings(l.text, d)
		margin := max(0, slices.IndexFunc(cells, func(cell string) bool { return cell != "" }))
		m, _ := c.match(tabletext.CellAt(cells, margin))
		if t == nil && m.param != nil && len(tabletext.WithoutBlankEnd(cells)) > margin+1 {
			t = &turned{divider: d, first: i, margin: margin}
		}
		if t == nil {
			continue
		}
		t.lines = append(t.lines, l)
		t.cells = append(t.cells, cells)
		t.width = max(t.width, len(tabletext.WithoutBlankEnd(cells)))
		if m.param != nil && margin == t.margin {
			seen[m.param] = true
		}
	}
	if t != nil {
		t.known = len(seen)
		t.extendUp(c, p)
	}
	return t
}

// extendUp adds the lines above the first known name that have the shape of the others. The rest are titles.
func (t *turned) extendUp(c *catalog, p *page) {
	for i := t.first - 1; i >= 0 && !p.lines[i+1].isAfterGap; i-- {
		if p.lines[i].isComment {
			continue
		}
		cells := c.splitHeadings(p.lines[i].text, t.divider)
		filled := len(tabletext.WithoutBlankEnd(cells))
		if filled <= t.margin+1 || filled > t.width || len(cells) < t.width && p.sheet == nil {
			return
		}
		t.first = i
		t.lines = slices.Insert(t.lines, 0, p.lines[i])
		t.cells = slices.Insert(t.cells, 0, cells)
	}
}

func (r *reader) readTurned(p *page, t *turned) (*grid, error) {
	g := &grid{headerLine: t.lines[0].number, hasSemicolons: t.separator == ';'}
	if t.width*len(t.lines) > maxCells {
		return nil, r.errorf(g.headerLine, "the table is past the limit of %d cells", maxCells)
	}
	for i, cells := range t.cells {
		if len(cells) < t.width && p.sheet == nil {
			return nil, r.errorf(t.lines[i].number, "the table is read sideways, and this line has %d cells "+
				"where another has %d", len(cells), t.width)
		}
		g.headings = append(g.headings, tabletext.CellAt(cells, t.margin))
		g.turnedLines = append(g.turnedLines, t.lines[i].number)
	}
	corner := tabletext.Squash(g.headings[0])
	if slices.Contains(cornerWords, corner) && r.params.byName[corner] == nil {
		g.headings[0] = ""
	}
	for column := t.margin + 1; column < t.width; column++ {
		row := gridRow{at: column}
		for _, cells := range t.cells {
			row.cells = append(row.cells, tabletext.CellAt(cells, column))
		}
		if len(tabletext.WithoutBlankEnd(row.cells)) > 0 {
			g.rows = append(g.rows, row)
		}
	}
	r.noteTitles(p.lines[:t.first])
	r.notef("the table is read sideways: its headings are in the first column")
	return g, nil
}

// cornerWords head the column of the headings. Beside them are the names of the points.
var cornerWords = []string{"parameter", "parameters", "param", "setting", "key", "variable"}
