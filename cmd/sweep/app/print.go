package app

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode"
)

// A checkedWriter remembers a failed write, so that the code that prints need
// not check each write.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (n int, err error) {
	if n, err = w.Writer.Write(p); err != nil {
		w.err = err
	}
	return n, err
}

// say prints a message to stderr, after the program's name.
func (a *app) say(format string, args ...any) {
	fmt.Fprintf(a.stderr, "%s: %s\n", a.program, strings.Map(harmless, fmt.Sprintf(format, args...)))
}

// harmless replaces a control character, which a terminal would obey. Such
// characters can come from the user's files.
func harmless(r rune) rune {
	if unicode.IsControl(r) && r != '\n' && r != '\t' {
		return unicode.ReplacementChar
	}
	return r
}

func (a *app) warn(message string) { a.say("warning: %s", message) }

// interject is like say, but any goroutine may call it during a sweep. It first
// clears the progress bar from the line.
func (a *app) interject(message string) {
	a.withBar(func() {
		if a.bar != nil {
			a.bar.clear()
		}
		a.say("%s", message)
	})
}

// withBar calls use while it holds barMutex.
func (a *app) withBar(use func()) {
	a.barMutex.Lock()
	defer a.barMutex.Unlock()
	use()
}

// sayNotes prints notes to stderr. It keeps each note on one line, because the
// Python package passes on only the lines that are marked with "note: ".
func (a *app) sayNotes(notes []string) {
	for _, note := range notes {
		a.say("note: %s", strings.ReplaceAll(note, "\n", " "))
	}
}

// printRow writes one row of a table, with tabs between the cells. It keeps
// each cell on one line.
func printRow(w io.Writer, cells ...string) {
	for i, cell := range cells {
		cells[i] = strings.Join(strings.Fields(strings.Map(harmless, cell)), " ")
	}
	fmt.Fprintln(w, strings.TrimRight(strings.Join(cells, "\t"), "\t"))
}

func (a *app) printJSON(value any) error {
	encoder := json.NewEncoder(a.stdout)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// columns returns a writer to stdout that aligns cells which are separated by
// tabs.
func (a *app) columns() *tabwriter.Writer { return tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0) }
