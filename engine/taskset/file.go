package taskset

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/table"
)

// A File is what a task file says.
type File struct {
	Tasks []Task
	// Cores and Horizon are zero unless the file gives them.
	Cores   int
	Horizon Time
	// Notes name what the file has and the simulator does not model.
	Notes []string
}

var jsonStart = regexp.MustCompile(`^(\s|//.*|/\*(?s:.*?)\*/)*\{`)

// Parse reads a table, a SimSo configuration or an rt-app use case, whichever the
// content is. The path is for messages. docs/inputs.md describes the formats.
func Parse(path string, data []byte) (*File, error) {
	text, err := table.Decode(path, data)
	if err != nil {
		return nil, err
	}
	parse := parseTable
	if strings.HasPrefix(strings.TrimSpace(text), "<") {
		parse = parseSimSo
	} else if jsonStart.MatchString(text) {
		parse = parseRTApp
	}
	file, err := parse(path, text)
	if err != nil {
		return nil, err
	}
	if err := Check(file.Tasks); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if i := slices.IndexFunc(file.Tasks, func(t Task) bool { return t.Density() > 1+1e-9 }); i >= 0 {
		file.note(path, "task %d has a wcet of %g ms and only %g ms to run in, so no schedule is feasible; are the units right?",
			i+1, file.Tasks[i].WCETMs, file.Tasks[i].Window().Ms())
	}
	return file, nil
}

// times are a task's numbers as a file gives them, in ms.
type times struct {
	period, wcet, offset, bcet, acet float64
	deadline                         *float64
}

func (f *File) add(name string, ms times) error {
	// Capped, so that Check sees a time that is too long and not one that wrapped around.
	span := func(ms float64) Time { return FromMs(max(-1, min(ms, 2*MaxSpan.Ms()))) }
	t := Task{Name: name, Period: span(ms.period), Offset: span(ms.offset), WCETMs: ms.wcet, BCETMs: ms.bcet, ACETMs: ms.acet}
	if ms.deadline != nil {
		if t.Deadline = span(*ms.deadline); t.Deadline <= 0 {
			return errors.New("the deadline must be above 0; leave it out to use the period")
		}
	}
	if len(f.Tasks) == MaxTasks {
		return errors.New("the file is past the limit of 10,000 tasks")
	}
	f.Tasks = append(f.Tasks, t)
	return t.Check()
}

// note records something once.
func (f *File) note(path, format string, args ...any) {
	if note := path + ": " + fmt.Sprintf(format, args...); !slices.Contains(f.Notes, note) {
		f.Notes = append(f.Notes, note)
	}
}

var timeUnits = table.Units{"ns": -6, "nsec": -6, "us": -3, "usec": -3, "ms": 0, "msec": 0, "s": 3, "sec": 3}

const (
	nameColumn = iota
	periodColumn
	wcetColumn
	deadlineColumn
	offsetColumn
	bcetColumn
	acetColumn
)

var taskColumns = []table.Column{
	nameColumn:     {Label: "name", Names: []string{"name", "task", "taskname"}},
	periodColumn:   {Label: "period", Names: []string{"period", "t", "ti"}, Units: timeUnits, Required: true},
	wcetColumn:     {Label: "wcet", Names: []string{"wcet", "c", "ci"}, Units: timeUnits, Required: true},
	deadlineColumn: {Label: "deadline", Names: []string{"deadline", "d", "di", "relativedeadline"}, Units: timeUnits},
	offsetColumn:   {Label: "offset", Names: []string{"offset", "phase"}, Units: timeUnits},
	bcetColumn:     {Label: "bcet", Names: []string{"bcet"}, Units: timeUnits},
	acetColumn:     {Label: "acet", Names: []string{"acet"}, Units: timeUnits},
}

var totalRow = regexp.MustCompile(`(?i)^(grand )?(total|totals|sum|mean|average):?$`)

func parseTable(path, text string) (*File, error) {
	t, err := table.Read(path, text, taskColumns, "period_ms,wcet_ms", MaxTasks)
	if err != nil {
		return nil, err
	}
	if last := t.Rows[len(t.Rows)-1]; len(t.Rows) > 1 && totalRow.MatchString(last.Cells[nameColumn].Text) {
		return nil, table.Errorf(path, last.Line, "the last row is called %q; delete it, or rename it if it is a task", last.Cells[nameColumn].Text)
	}
	file := &File{Notes: t.Notes}
	for _, row := range t.Rows {
		c := row.Cells
		ms := times{period: c[periodColumn].Number, wcet: c[wcetColumn].Number, offset: c[offsetColumn].Number, bcet: c[bcetColumn].Number, acet: c[acetColumn].Number}
		if c[deadlineColumn].Text != "" {
			ms.deadline = &c[deadlineColumn].Number
		}
		if err := file.add(c[nameColumn].Text, ms); err != nil {
			return nil, table.Errorf(path, row.Line, "%w", err)
		}
	}
	return file, nil
}

// WriteCSV writes a table from which [Parse] reads the same numbers, bit for bit.
// Tasks with no name are called T1, T2 and so on.
func WriteCSV(w io.Writer, tasks []Task) error {
	records := [][]string{{"name", "period_ms", "wcet_ms", "deadline_ms", "offset_ms", "bcet_ms", "acet_ms"}}
	used := 3
	for i, t := range tasks {
		record := []string{cmp.Or(t.Name, fmt.Sprintf("T%d", i+1))}
		if strings.ContainsAny(record[0][:1], "=+-@#%/") {
			record[0] = "'" + record[0] // neither a formula nor a comment
		}
		for _, ms := range []float64{t.Period.Ms(), t.WCETMs, t.Deadline.Ms(), t.Offset.Ms(), t.BCETMs, t.ACETMs} {
			if record = append(record, ""); ms != 0 {
				record[len(record)-1], used = strconv.FormatFloat(ms, 'f', -1, 64), max(used, len(record))
			}
		}
		records = append(records, record)
	}
	for i := range records {
		records[i] = records[i][:used]
	}
	return csv.NewWriter(w).WriteAll(records)
}
