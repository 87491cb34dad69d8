package taskset

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/list"
	"github.com/rtsweep/rtsweep/engine/internal/format/source"
	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

var totalRow = regexp.MustCompile(`(?i)^(grand )?(total|totals|sum|mean|average):?$`)

func (b *builder) readTable(s *source.Source) error {
	options := table.Options{Unit: b.options.TimeUnit}
	if b.options.Columns != "" {
		options.Names = strings.FieldsFunc(b.options.Columns, func(r rune) bool { return strings.ContainsRune(" \t\n,;", r) })
	}
	t, err := list.ReadOrTable(s, &tableFormat, options)
	if err != nil {
		return err
	}
	if err := b.addRows(t); err != nil {
		return err
	}
	for _, name := range t.Corrections(b.differsFromTable) {
		b.corrected(name)
	}
	return nil
}

func (b *builder) addRows(t *table.Table) error {
	if last := t.Rows[len(t.Rows)-1]; len(t.Rows) > 1 && totalRow.MatchString(last.Cells[nameColumn].Text) {
		return syntax.Errorf(b.path, last.Line, "the last row is called %q; delete it, or rename it if it is a task", last.Cells[nameColumn].Text)
	}
	b.Notes = append(b.Notes, t.Notes...)
	b.Unitless = !slices.ContainsFunc(t.Rows, func(row table.Row) bool { return row.Cells[periodColumn].Unit != "" })
	if b.Unitless && slices.ContainsFunc(t.Headings, rtAppKey.MatchString) {
		b.note("WARNING: it has rt-app's keys but not the form of its files, so the times are read in ms; " +
			"if they are in µs, as in rt-app, set time_unit=us")
	}
	priorities := b.numbersOf(t, priorityColumn, func(float64) bool { return true })
	cores := b.numbersOf(t, coreColumn, func(core float64) bool { return core >= 0 && core < 1<<20 && core == math.Trunc(core) })
	for i, row := range t.Rows {
		task := Task{Name: cmp.Or(row.Cells[nameColumn].Text, row.Key)}
		task.Priority, task.HasPriority = priorities[i]
		if core, pinned := cores[i]; pinned {
			task.Core, task.HasCore = int(core), true
		}
		if err := b.addRow(task, row.Cells); err != nil {
			return syntax.Errorf(b.path, row.Line, "%w", err)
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
	periodMs := c[periodColumn].Number
	inMs := func(column int) float64 {
		if c[column].IsShare {
			return shareOf(spanOf(periodMs), c[column].Number)
		}
		return c[column].Number
	}
	ms := times{
		period: periodMs, wcet: inMs(wcetColumn), offset: inMs(offsetColumn),
		bcet: inMs(bcetColumn), acet: inMs(acetColumn), jitter: inMs(jitterColumn),
	}
	if c[deadlineColumn].Text != "" {
		ms.deadline = new(inMs(deadlineColumn))
	}
	arrivals, work := c[arrivalsColumn].Numbers, c[jobWorkColumn].Numbers
	if arrivals != nil || work != nil {
		task.Jobs = &Jobs{WorkMs: work}
	}
	if arrivals != nil {
		task.Jobs.setArrivals(arrivals)
	}
	err := b.add(task, ms)
	isTooLong := func(column int) bool {
		cell := c[column]
		takesTimeUnit := cell.Unit == "" || cell.Unit == b.options.TimeUnit
		return takesTimeUnit && spanOf(cell.Number) > MaxSpan
	}
	if err != nil && slices.ContainsFunc([]int{periodColumn, offsetColumn, jitterColumn}, isTooLong) {
		return fmt.Errorf("%w; if the times are in a smaller unit, name it, as with --set time_unit=ns", err)
	}
	return err
}

// shareOf returns a share of a period in ms. It multiplies decimals, so that 7% of 100 ms is exactly 7 ms.
func shareOf(period Time, share float64) float64 {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(share, 'g', -1, 64)) // A cell's number is finite.
	ms, _ := exact.Mul(exact, big.NewRat(int64(period), int64(Millisecond))).Float64()
	return ms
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
