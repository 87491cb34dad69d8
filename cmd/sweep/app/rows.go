package app

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// printRunJSON prints a run's row as one JSON object. perTask is the table of
// the run's tasks, or nil.
func (a *app) printRunJSON(run, perTask *output.Batch) {
	text := run.RowJSON(0)
	if perTask != nil {
		tasks := make([][]byte, perTask.Rows())
		for i := range tasks {
			tasks[i] = perTask.RowJSON(i)
		}
		text = fmt.Appendf(bytes.TrimSuffix(text, []byte("}")), `,"per_task":[%s]}`, bytes.Join(tasks, []byte(",")))
	}
	fmt.Fprintf(a.stdout, "%s\n", text)
}

// measuredText formats a result with ten significant digits, because further
// digits show only rounding.
func measuredText(b *output.Batch, row, column int) string {
	if number := b.Cell(row, column).Number; b.Columns[column].Type == output.Float && !math.IsNaN(number) {
		return strconv.FormatFloat(number, 'g', 10, 64)
	}
	return strings.Map(harmless, b.Format(row, column))
}

// printRun prints a run's row with one line for each column, followed by the
// table of its tasks unless that is nil. The given number of metrics end the row.
func (a *app) printRun(run *output.Batch, metrics int, perTask *output.Batch) error {
	w := a.columns()
	firstMetric := len(run.Columns) - metrics
	for i, c := range run.Columns {
		text := run.Format(0, i)
		if i == firstMetric {
			fmt.Fprintln(w)
		}
		if i >= firstMetric {
			text = measuredText(run, 0, i)
		}
		if text != "" && c.Name != "study" {
			fmt.Fprintf(w, "%s\t%s\n", c.Name, text)
		}
	}
	if perTask != nil {
		fmt.Fprintln(w)
		printTable(w, perTask)
	}
	return w.Flush()
}

// printTable writes a header and all rows, with tabs between the cells and "-"
// for a null.
func printTable(w io.Writer, b *output.Batch) {
	cells := make([]string, len(b.Columns))
	for i, c := range b.Columns {
		cells[i] = c.Name
	}
	fmt.Fprintln(w, strings.Join(cells, "\t"))
	for row := range b.Rows() {
		for i := range cells {
			cells[i] = cmp.Or(strings.Join(strings.Fields(measuredText(b, row, i)), " "), "-")
		}
		fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
}
