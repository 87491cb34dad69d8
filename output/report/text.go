package report

import (
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A study's table is cut off after this many rows.
const (
	maxTerminalRows = 40
	maxPageRows     = 500
)

// terminalWidth is the column at which prose is wrapped.
const terminalWidth = 100

// convertAll returns a new list with the converted form of each item. It
// returns nil for an empty list.
func convertAll[From, To any](items []From, convert func(From) To) (converted []To) {
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}

// printable replaces control characters by spaces, because a terminal would
// obey them and XML would refuse them.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text)
}

// WriteText prints a table for each study, the findings, the notes and the runs in trouble.
// Without a Summary it prints no tables.
func WriteText(w io.Writer, sweep *Sweep) error {
	var text strings.Builder
	if notice := sweep.outdatedNotice(); notice != nil {
		text.WriteString("WARNING: " + strings.Join(notice, "\n") + "\n\n")
	}
	for _, line := range []string{sweep.narrowedLine(), sweep.incompleteLine()} {
		text.WriteString(onlyIf(line != "", line+"\n\n"))
	}
	if sweep.Summary == nil {
		text.WriteString("There are too many points to print; they are in summary.parquet.\n\n")
	} else {
		views, err := sweep.views(Options{})
		if err != nil {
			return err
		}
		for _, v := range views {
			t := v.table(maxTerminalRows)
			t.print(&text)
		}
	}
	for _, f := range sweep.Findings {
		f.print(&text)
	}
	for _, note := range sweep.notes(maxTerminalNotes) {
		text.WriteString("note: " + note + "\n")
	}
	text.WriteString(strings.Join(sweep.troubleLines(), "\n"))
	_, err := fmt.Fprintln(w, strings.TrimRight(text.String(), "\n"))
	return err
}

func (f *Finding) print(w io.Writer) {
	fmt.Fprintln(w, wrap(f.Title+": "+f.Intro, ""))
	if f.Prose {
		f.printProse(w)
	} else {
		printColumns(w, append([][]string{f.Header}, f.Rows...))
	}
	if f.Footnotes != nil {
		fmt.Fprintln(w, "  "+wrap(strings.Join(f.Footnotes, " "), "  "))
	}
	if f.Lead != "" {
		fmt.Fprintln(w, "\n"+wrap(f.Lead, ""))
	}
	fmt.Fprintln(w)
}

func (f *Finding) printProse(w io.Writer) {
	for _, row := range f.Rows {
		fmt.Fprintln(w, "\n  "+wrap(row[0]+". "+row[1], "     "))
		for i := 2; i < len(row); i++ {
			fmt.Fprintf(w, "     %-10s %s\n", strings.ToLower(f.Header[i]), wrap(row[i], strings.Repeat(" ", 16)))
		}
	}
}

// printColumns aligns the cells of some rows. Package tabwriter would hold a
// second copy of a large table, at several times its size.
func printColumns(w io.Writer, rows [][]string) {
	const gap = 3
	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell)+gap)
		}
	}
	for _, row := range rows {
		line := []byte("  ")
		for i, cell := range row {
			if i < len(row)-1 {
				line = fmt.Appendf(line, "%-*s", widths[i], cell)
			} else {
				line = append(line, cell...)
			}
		}
		fmt.Fprintf(w, "%s\n", line)
	}
}

// wrap breaks text into lines, and indents all but the first.
func wrap(text, indent string) string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && len(indent)+len(lines[last])+len(word) < terminalWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n"+indent)
}
