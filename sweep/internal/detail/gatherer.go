package detail

import (
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// A batch is handed on once it has this many rows, or this much text.
const (
	BatchRows      = 1 << 16
	BatchTextBytes = 1 << 24
)

// repColumn is the place of the rep among the leading columns. The study comes before it.
const repColumn = 1

// Columns returns the columns that say which run a row belongs to, followed by the table's own. A plug-in may give
// its parameter any name, such as "jobs". The table's own column is then called "jobs_", so that a parameter has the
// same name in every table.
func Columns(leading, own []output.Column) []output.Column {
	all := slices.Concat(leading, own)
	for i := len(leading); i < len(all); i++ {
		for slices.ContainsFunc(all[:i], func(c output.Column) bool { return c.Name == all[i].Name }) {
			all[i].Name += "_"
		}
	}
	return all
}

// A Gatherer joins the rows of many runs into batches of a size that files store well, and fills in their leading
// columns.
type Gatherer struct {
	rows      *output.Batch
	count     int
	textBytes int
	yield     func(*output.Batch) error
	// labels holds the present point's cell of each leading column. Only the first labelled rows have theirs yet,
	// since it is much quicker to fill a column for all the runs of a point at once.
	labels   []output.Cell
	labelled int
}

// NewGatherer returns a gatherer for the result of [Columns].
func NewGatherer(columns []output.Column, yield func(*output.Batch) error) *Gatherer {
	return &Gatherer{rows: output.NewBatch(columns), yield: yield}
}

// TurnTo begins the rows of a point. It takes a cell for each leading column, and ignores that of the rep.
func (g *Gatherer) TurnTo(labels []output.Cell) {
	g.fillLabels()
	g.labels = append(g.labels[:0], labels...)
}

func (g *Gatherer) fillLabels() {
	for column, cell := range g.labels {
		if column != repColumn {
			g.rows.Append(column, cell, g.count-g.labelled)
		}
	}
	g.labelled = g.count
}

// Add adds the rows of a batch from first up to end. They belong to one rep of the present point, and have the
// table's own columns.
func (g *Gatherer) Add(rep int64, own *output.Batch, first, end int) error {
	g.rows.Append(repColumn, output.Cell{Number: float64(rep)}, end-first)
	g.textBytes += appendRows(g.rows, len(g.labels), own, first, end)
	g.count += end - first
	if g.count < BatchRows && g.textBytes < BatchTextBytes {
		return nil
	}
	return g.Flush()
}

// Flush hands on the rows that are left.
func (g *Gatherer) Flush() error {
	if g.count == 0 {
		return nil
	}
	g.fillLabels()
	err := g.yield(g.rows)
	g.rows.Reset()
	g.count, g.labelled, g.textBytes = 0, 0, 0
	return err
}

// appendRows copies the rows from first up to end to the columns of another batch, from firstColumn on. It returns
// the size of their text.
func appendRows(to *output.Batch, firstColumn int, from *output.Batch, first, end int) (textBytes int) {
	for i := range from.Columns {
		column := firstColumn + i
		if from.Columns[i].Type != output.Text {
			to.Numbers[column] = append(to.Numbers[column], from.Numbers[i][first:end]...)
			continue
		}
		texts := from.Texts[i][first:end]
		to.Texts[column] = append(to.Texts[column], texts...)
		for _, text := range texts {
			textBytes += len(text)
		}
	}
	return textBytes
}
