// Package tasktable reads tasks from a table or a list, which has a row or an entry for each task:
//
//	name,period_ms,wcet_us
//	fuel,10,2500
//
// Packages table and list find the cells. This one says which columns there are and how people name them
// (columns.go), and turns the rows into tasks.
package tasktable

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
	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// RTAppKey matches the keys that only rt-app has.
var RTAppKey = regexp.MustCompile(`(?i)^(dl-(runtime|period|deadline)|timer.*|phases)$`)

// totalRow matches the name of a row that sums up the others. Read as a task, it would add to the load.
var totalRow = regexp.MustCompile(`(?i)^(grand )?(total|totals|sum|mean|average):?$`)

// Format takes any file, so it goes last in the list of formats.
var Format = taskfile.Format{
	Name:       "a table or a list",
	Recognises: func(*source.Source) bool { return true },
	Read:       read,
}

func read(f *taskfile.File) error {
	options := table.Options{Unit: f.Options.TimeUnit}
	if f.Options.Columns != "" {
		isGap := func(r rune) bool { return strings.ContainsRune(" \t\n,;", r) }
		options.Names = strings.FieldsFunc(f.Options.Columns, isGap)
	}
	t, err := list.ReadOrTable(f.Source, &tableFormat, options)
	if err != nil {
		return err
	}
	if err := addRows(f, t); err != nil {
		return err
	}
	differs := func(released *table.Table) bool {
		return f.DiffersFrom(func(other *taskfile.File) error { return addRows(other, released) })
	}
	for _, name := range t.Corrections(differs) {
		f.Corrected(name)
	}
	return nil
}

func addRows(f *taskfile.File, t *table.Table) error {
	if last := t.Rows[len(t.Rows)-1]; len(t.Rows) > 1 && totalRow.MatchString(last.Cells[nameColumn].Text) {
		return f.Errorf(last.Line, "the last row is called %q; delete it, or rename it if it is a task",
			last.Cells[nameColumn].Text)
	}
	f.Notes = append(f.Notes, t.Notes...)
	f.Unitless = !slices.ContainsFunc(t.Rows, func(row table.Row) bool { return row.Cells[periodColumn].Unit != "" })
	if f.Unitless && slices.ContainsFunc(t.Headings, RTAppKey.MatchString) {
		f.Note("WARNING: it has rt-app's keys but not the form of its files, so the times are read in ms; " +
			"if they are in µs, as in rt-app, set time_unit=us")
	}
	priorities := numbersOf(f, t, priorityColumn, func(float64) bool { return true })
	isCore := func(core float64) bool { return core >= 0 && core < 1<<20 && core == math.Trunc(core) }
	cores := numbersOf(f, t, coreColumn, isCore)
	for i, row := range t.Rows {
		task := taskfile.Task{Name: cmp.Or(row.Cells[nameColumn].Text, row.Key)}
		task.Priority, task.HasPriority = priorities[i]
		if core, pinned := cores[i]; pinned {
			task.Core, task.HasCore = int(core), true
		}
		if err := addRow(f, task, row.Cells); err != nil {
			return f.Errorf(row.Line, "%w", err)
		}
	}
	return nil
}

// numbersOf returns the plain numbers of a column, by the index of their row. If the column has anything else, such
// as "high", it is ignored with a note. That is no error, because most runs need neither priorities nor cores.
func numbersOf(f *taskfile.File, t *table.Table, column int, valid func(float64) bool) map[int]float64 {
	numbers := map[int]float64{}
	for i, row := range t.Rows {
		text := row.Cells[column].Text
		if tabletext.IsBlank(text) {
			continue
		}
		number, err := strconv.ParseFloat(strings.TrimSuffix(text, ",0"), 64)
		if err != nil || math.IsInf(number, 0) || !valid(number) {
			f.Note("the column %q is ignored, as %.40q on line %d is not a number that a %s can be",
				t.Headings[column], text, row.Line, tableFormat.Columns[column].Label)
			return nil
		}
		numbers[i] = number
	}
	return numbers
}

// addRow gives a task the times in its row's cells, and adds it to the file.
func addRow(f *taskfile.File, task taskfile.Task, c []table.Cell) error {
	periodMs := c[periodColumn].Number
	inMs := func(column int) float64 {
		if c[column].IsShare {
			return shareOf(periodMs, c[column].Number)
		}
		return c[column].Number
	}
	task.PeriodMs = periodMs
	task.WCETMs = inMs(wcetColumn)
	task.OffsetMs = inMs(offsetColumn)
	task.JitterMs = inMs(jitterColumn)
	task.BCETMs, task.ACETMs = inMs(bcetColumn), inMs(acetColumn)
	if c[deadlineColumn].Text != "" {
		task.DeadlineMs = new(inMs(deadlineColumn))
	}
	task.ArrivalsMs = c[arrivalsColumn].Numbers
	task.IsListed = task.ArrivalsMs != nil
	task.WorkMs = c[jobWorkColumn].Numbers
	task.Stall, task.HasStall = c[stallColumn].Number, c[stallColumn].Text != ""
	task.PowerRatio, task.HasPowerRatio = c[powerRatioColumn].Number, c[powerRatioColumn].Text != ""
	if task.Stall > 1 {
		return fmt.Errorf("the stall %.60q is a share above 1; if it is a percentage, add (%%) to the heading, "+
			"and if the column is no share of a job, rename it", c[stallColumn].Text)
	}
	err := f.Add(task)
	isTooLong := func(column int) bool {
		cell := c[column]
		takesTimeUnit := cell.Unit == "" || cell.Unit == f.Options.TimeUnit
		return takesTimeUnit && taskfile.IsTooLong(cell.Number)
	}
	if err != nil && slices.ContainsFunc([]int{periodColumn, offsetColumn, jitterColumn}, isTooLong) {
		return fmt.Errorf("%w; if the times are in a smaller unit, name it, as with --set time_unit=ns", err)
	}
	return err
}

// shareOf returns a share of a period in ms. It multiplies decimals, so that 7% of 100 ms is exactly 7 ms.
func shareOf(periodMs, share float64) float64 {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(share, 'g', -1, 64)) // A cell's number is finite.
	ms, _ := exact.Mul(exact, big.NewRat(taskfile.SpanNs(periodMs), 1e6)).Float64()
	return ms
}
