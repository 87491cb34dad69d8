package report

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// WriteTables prints all rows of the summary for the named measures.
//
// The formats text, markdown and latex give one table for each study, rounded
// for reading. If no measure is named, they show the headline metric. The
// formats csv and json give a single table with exact numbers. If no measure is
// named, they show every measure.
func WriteTables(w io.Writer, sweep *Sweep, measures []string, format string) error {
	_, err := WriteTablesWith(w, sweep, TableOptions{Measures: measures, Format: format})
	return err
}

// WriteTablesWith is [WriteTables] with more choices. It returns notes on what it assumed, and on each LaTeX table
// that does not fit a column of a paper. It prints nothing if the options do not suit the sweep.
func WriteTablesWith(w io.Writer, sweep *Sweep, options TableOptions) (notes []string, err error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	switch options.Format {
	case "csv":
		return nil, sweep.exactTable(options.Measures).WriteCSV(w)
	case "json":
		return nil, sweep.exactTable(options.Measures).WriteJSON(w)
	}
	views, err := sweep.views(Options{Y: cmp.Or(options.Measures...)})
	if err != nil {
		return nil, err
	}
	tables, notes, err := sweep.tablesOf(views, &options)
	if err != nil {
		return nil, err
	}
	text := &trimmingWriter{out: bufio.NewWriter(w)}
	for i, t := range tables {
		switch options.Format {
		case "text":
			finding := t.finding(math.MaxInt)
			finding.print(text)
		case "markdown":
			t.forPaper(&options).WriteMarkdown(text)
		case "latex":
			paper := t.forPaper(&options)
			paper.WriteLaTeX(text, options.Booktabs)
			notes = append(notes, views[i].fitNotes(paper, &options)...)
		}
	}
	fmt.Fprintln(text.out)
	return convertAll(notes, printable), text.out.Flush() // Flush also returns the error of any earlier write.
}

// tablesOf lays out a table for each view.
func (s *Sweep) tablesOf(views []*view, options *TableOptions) (tables []*studyTable, notes []string, err error) {
	if err := s.checkLayout(views, options); err != nil {
		return nil, nil, err
	}
	for _, v := range views {
		t, err := v.tableFor(options)
		if err != nil {
			return nil, nil, err
		}
		tables = append(tables, t)
		notes = slices.Concat(notes, t.layoutNotes(options), t.ratioNotes())
	}
	if !options.BoldBest {
		return tables, notes, nil
	}
	ofBest, err := checkBest(tables)
	return tables, slices.Concat(notes, ofBest, s.boldNotes(tables, options.Highest)), err
}

// A trimmingWriter leaves out the line breaks at the very end of a text, without
// holding the text in memory.
type trimmingWriter struct {
	out *bufio.Writer
	// heldBreaks counts those that are written only if more text follows.
	heldBreaks int
}

func (t *trimmingWriter) Write(text []byte) (n int, err error) {
	kept := bytes.TrimRight(text, "\n")
	if len(kept) > 0 {
		_, err = fmt.Fprintf(t.out, "%s%s", bytes.Repeat([]byte("\n"), t.heldBreaks), kept)
		t.heldBreaks = 0
	}
	t.heldBreaks += len(text) - len(kept)
	return len(text), err
}

// exactTable returns the columns of the study, of the parameters that differ
// between rows, of the number of runs, of the measures, and of any caveats. If any run has
// failed, their number comes last. With no measures, it returns the whole summary.
func (s *Sweep) exactTable(measures []string) output.Table {
	var wanted []string
	for _, name := range measures {
		name, statistic := s.Manifest.CutStatistic(name)
		metric, isRatio, _ := s.Manifest.FindMeasure(name)
		if !isRatio {
			name = metric.Name
			wanted = append(wanted, name+output.MeanSuffix)
		}
		for _, suffix := range []string{
			"", output.CI95Suffix, output.WilsonLowSuffix, output.WilsonHighSuffix,
			output.MaxSuffix, output.CountSuffix, statistic,
		} {
			wanted = append(wanted, name+suffix)
		}
	}
	wanted = append(wanted, s.caveatColumns()...)
	if s.failedColumn() != nil {
		wanted = append(wanted, s.Manifest.FailedCountColumn(), s.Manifest.FailedBaselineColumn())
	}
	all := s.Summary
	countColumn := all.Index(output.RunCountColumn) // The parameters come before it, and the measures after it.
	var places []int
	for column := range all.Columns {
		isKept := len(measures) == 0 || column == 0 || column == countColumn
		for row := 1; row < all.Rows() && column < countColumn && !isKept; row++ {
			isKept = all.Format(row, column) != all.Format(0, column)
		}
		if isKept {
			places = append(places, column)
		}
	}
	for _, name := range wanted {
		if column := all.Index(name); column > countColumn && !slices.Contains(places, column) {
			places = append(places, column)
		}
	}
	chosen := new(output.Batch)
	for _, column := range places {
		chosen.Columns = append(chosen.Columns, all.Columns[column])
		chosen.Numbers = append(chosen.Numbers, all.Numbers[column])
		chosen.Texts = append(chosen.Texts, all.Texts[column])
	}
	return chosen.Table()
}
