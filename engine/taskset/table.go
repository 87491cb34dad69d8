package taskset

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/table"
)

var totalRow = regexp.MustCompile(`(?i)^(grand )?(total|totals|sum|mean|average):?$`)

func (b *builder) readTable(source *table.Source) error {
	options := table.Options{Unit: b.options.TimeUnit}
	if b.options.Columns != "" {
		options.Names = strings.FieldsFunc(b.options.Columns, func(r rune) bool { return strings.ContainsRune(" \t\n,;", r) })
	}
	t, err := source.Read(&tableFormat, options)
	if err != nil {
		return err
	}
	if last := t.Rows[len(t.Rows)-1]; len(t.Rows) > 1 && totalRow.MatchString(last.Cells[nameColumn].Text) {
		return table.Errorf(b.path, last.Line, "the last row is called %q; delete it, or rename it if it is a task", last.Cells[nameColumn].Text)
	}
	b.Notes = append(b.Notes, t.Notes...)
	b.Unitless = !slices.ContainsFunc(t.Rows, func(row table.Row) bool { return row.Cells[periodColumn].Unit != "" })
	priorities := b.numbersOf(t, priorityColumn, func(float64) bool { return true })
	cores := b.numbersOf(t, coreColumn, func(core float64) bool { return core >= 0 && core < 1<<20 && core == math.Trunc(core) })
	for i, row := range t.Rows {
		task := Task{Name: row.Cells[nameColumn].Text}
		task.Priority, task.HasPriority = priorities[i]
		if core, pinned := cores[i]; pinned {
			task.Core, task.HasCore = int(core), true
		}
		if err := b.addRow(task, row.Cells); err != nil {
			return table.Errorf(b.path, row.Line, "%w", err)
		}
	}
	return nil
}

// numbersOf returns a column of plain numbers by row. If it has anything else, such as
// "high", it is ignored: most runs need neither priorities nor cores.
func (b *builder) numbersOf(t *table.Table, column int, valid func(float64) bool) map[int]float64 {
	numbers := map[int]float64{}
	for i, row := range t.Rows {
		text := row.Cells[column].Text
		if table.IsBlank(text) {
			continue
		}
		number, err := strconv.ParseFloat(strings.TrimSuffix(text, ",0"), 64)
		if err != nil || math.IsInf(number, 0) || !valid(number) {
			b.note("the column %q is ignored, as %.40q on line %d is not a number that a %s can be", t.Headings[column], text, row.Line, tableFormat.Columns[column].Label)
			return nil
		}
		numbers[i] = number
	}
	return numbers
}

func (b *builder) addRow(task Task, c []table.Cell) error {
	ms := times{
		period: c[periodColumn].Number, wcet: c[wcetColumn].Number, offset: c[offsetColumn].Number,
		bcet: c[bcetColumn].Number, acet: c[acetColumn].Number, jitter: c[jitterColumn].Number,
	}
	if c[deadlineColumn].Text != "" {
		ms.deadline = &c[deadlineColumn].Number
	}
	arrivals, work := c[arrivalsColumn].Numbers, c[jobWorkColumn].Numbers
	if arrivals != nil || work != nil {
		task.Jobs = &Jobs{WorkMs: work}
	}
	if arrivals != nil {
		task.Jobs.setArrivals(arrivals)
	}
	return b.add(task, ms)
}

func (j *Jobs) setArrivals(arrivalsMs []float64) {
	j.Listed = true
	for _, ms := range arrivalsMs {
		j.Arrivals = append(j.Arrivals, FromMs(max(-1, min(ms, 2*maxArrival.Ms()))))
	}
	slices.SortFunc(j.Arrivals, cmp.Compare)
}

// formatMs writes a time so that it reads back bit for bit, and 0 as nothing.
func formatMs(ms float64) string {
	if ms == 0 {
		return ""
	}
	return strconv.FormatFloat(ms, 'f', -1, 64)
}

func defaultName(index int) string { return fmt.Sprintf("T%d", index+1) }
