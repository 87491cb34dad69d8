package report

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// numbersFormat is the extension of the file that has a figure's numbers.
const numbersFormat = ".csv"

// numbers holds what one figure draws, so that a user can draw it again in
// another style. numbers_figures.go fills it in for each kind of figure.
type numbers struct {
	about   output.FigureAbout
	entries []entry
	// notes say where the figure is not as the spec asks.
	notes []string
	// panel is the panel that entries are being added to. panelCount counts
	// the panels so far.
	panel      string
	panelCount int
	// x is the dimension along the x axis of that panel, and place gives a
	// row's position on it.
	x          *dimension
	xIsNumeric bool
	place      func(row int) float64
	// xType is the type that suits the x axes of all panels.
	xType output.Type
	// secondAxis is nil unless the figure is a heat map.
	secondAxis *dimension
	// more has the columns that only some kinds have. Each entry has a cell for each of them.
	more []output.Column
}

// An entry is one dot, cell or piece of a bar. A number that is not drawn is
// NaN.
type entry struct {
	series, panel string
	// x has the value both as text and, on an axis of numbers, as a number.
	x            output.Cell
	y, low, high float64
	second       output.Cell
	failedRuns   int
	// row is the row of the summary, if the entry was added at one.
	row  int
	more []output.Cell
}

// A series has one of these roles, unless it shows the figure's own measure.
const (
	boundRole = "bound"
	partRole  = "part"
	trendRole = "trend"
)

func newNumbers(kind, xLabel, yLabel string) *numbers {
	return &numbers{about: output.FigureAbout{Kind: kind, XLabel: xLabel, YLabel: yLabel, Roles: map[string]string{}}}
}

// startPanel begins the entries of a panel that has a dimension along x.
func (n *numbers) startPanel(title string, x *dimension) {
	n.panel, n.x = title, x
	n.panelCount++
	n.xIsNumeric = x.numeric()
	own := output.Text
	n.place = func(row int) float64 { return float64(x.levelOf[row]) }
	if n.xIsNumeric {
		own = x.params[0].Type
		n.place = func(row int) float64 { return x.levels[x.levelOf[row]].number }
	}
	switch {
	case n.xType == "" || own == output.Text:
		n.xType = own
	case n.xType != own && n.xType != output.Text:
		n.xType = output.Float
	}
}

// add adds an entry with no interval at a row's place, and returns it.
func (n *numbers) add(series string, row int, y float64) *entry {
	level := n.x.levels[n.x.levelOf[row]]
	x := output.Cell{Text: level.label}
	if n.xIsNumeric {
		x = numberCell(level.number)
	}
	e := n.addAt(series, x, y)
	e.row = row
	if n.secondAxis != nil {
		second := n.secondAxis.levels[n.secondAxis.levelOf[row]]
		e.second = output.Cell{Number: second.number, Text: second.label}
	}
	return e
}

func (n *numbers) addAt(series string, x output.Cell, y float64) *entry {
	n.entries = append(n.entries, entry{series: series, panel: n.panel, x: x, y: y, low: math.NaN(), high: math.NaN()})
	return &n.entries[len(n.entries)-1]
}

func numberCell(number float64) output.Cell {
	return output.Cell{Number: number, Text: output.Float.Format(output.Cell{Number: number})}
}

// addMeans adds a measure's value at some rows, in the order of the x axis. A
// row that is drawn as a cross gets an entry with no value, so that a curve
// through the entries has the same gap as the figure's.
func (n *numbers) addMeans(series string, m *measure, rows []int, withIntervals bool) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return !m.isDrawn(row) })
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(n.place(a), n.place(b)) })
	for _, row := range rows {
		e := n.add(series, row, m.mean[row])
		e.failedRuns = m.lossAt(row).runs()
		if withIntervals && m.hasInterval(row) {
			e.low, e.high = m.interval(row)
		}
	}
}

// isDrawn reports whether a figure has a value or a cross for a row.
func (m *measure) isDrawn(row int) bool { return !math.IsNaN(m.mean[row]) || m.isLost(row) }

func (m *measure) hasInterval(row int) bool {
	return !math.IsNaN(valueAt(m.low, row)) || !math.IsNaN(valueAt(m.halfWidth, row))
}

// freeName returns the name of a parameter's column. It adds a _ if another column may have the name.
func (n *numbers) freeName(name string) string {
	fixed := []string{"series", "x", "y", "low", "high", "panel", failedRunsColumn}
	for slices.Contains(fixed, name) || slices.ContainsFunc(n.more, func(c output.Column) bool { return c.Name == name }) {
		name += "_"
	}
	return name
}

// setSecondAxis gives a heat map's second axis a column, which is named after its parameter.
func (n *numbers) setSecondAxis(d *dimension) {
	n.secondAxis = d
	n.about.SecondAxis = n.freeName(d.params[0].Name)
	n.about.SecondLabel = d.label()
}

const failedRunsColumn = "n_failed"

// table returns a row for each entry.
func (n *numbers) table() *output.Batch {
	var columns []output.Column
	var cellsOf []func(*entry) output.Cell
	add := func(name string, t output.Type, cellOf func(*entry) output.Cell) {
		columns = append(columns, output.Column{Name: name, Type: t})
		cellsOf = append(cellsOf, cellOf)
	}
	add("series", output.Text, func(e *entry) output.Cell { return output.Cell{Text: e.series} })
	add("x", n.xType, func(e *entry) output.Cell { return e.x })
	add("y", output.Float, func(e *entry) output.Cell { return output.Cell{Number: e.y} })
	add("low", output.Float, func(e *entry) output.Cell { return output.Cell{Number: e.low} })
	add("high", output.Float, func(e *entry) output.Cell { return output.Cell{Number: e.high} })
	if n.panelCount > 1 {
		add("panel", output.Text, func(e *entry) output.Cell { return output.Cell{Text: e.panel} })
	}
	if d := n.secondAxis; d != nil {
		secondType := output.Text
		if d.numeric() {
			secondType = d.params[0].Type
		}
		add(n.about.SecondAxis, secondType, func(e *entry) output.Cell { return e.second })
	}
	for i, column := range n.more {
		add(column.Name, column.Type, func(e *entry) output.Cell { return e.more[i] })
	}
	if slices.ContainsFunc(n.entries, func(e entry) bool { return e.failedRuns > 0 }) {
		add(failedRunsColumn, output.Int, func(e *entry) output.Cell { return output.Cell{Number: float64(e.failedRuns)} })
	}
	table := output.NewBatch(columns)
	for i := range n.entries {
		for column, cellOf := range cellsOf {
			table.Append(column, cellOf(&n.entries[i]), 1)
		}
	}
	return table
}

// csv returns the file of the numbers.
func (n *numbers) csv() ([]byte, error) {
	var text bytes.Buffer
	err := n.table().Table().WriteCSV(&text)
	return text.Bytes(), err
}
