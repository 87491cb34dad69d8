package taskset

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

var writtenHeader = strings.Fields("name period_ms wcet_ms deadline_ms offset_ms bcet_ms acet_ms jitter_ms " +
	"priority core arrival_times_ms job_work_ms stall power_ratio")

// WriteCSV writes a table from which [Parse] reads the same numbers, bit for bit.
// Tasks with no name are called T1, T2 and so on.
func WriteCSV(w io.Writer, tasks []Task) error {
	records := [][]string{writtenHeader}
	// Columns at the end that no task uses are left out. The first three are always written.
	used := 3
	for i, t := range tasks {
		record := recordOf(&t, cmp.Or(t.Name, fmt.Sprintf("T%d", i+1)))
		for column, cell := range slices.Backward(record) {
			if cell != "" {
				used = max(used, column+1)
				break
			}
		}
		records = append(records, record)
	}
	for i := range records {
		records[i] = records[i][:used]
	}
	return csv.NewWriter(w).WriteAll(records)
}

func recordOf(t *Task, name string) []string {
	if strings.ContainsAny(name[:1], "=+-@#%/") {
		name = "'" + name // The quote keeps the name from being read as a formula or a comment.
	}
	record := []string{name}
	times := []float64{t.Period.Ms(), t.WCETMs, t.Deadline.Ms(), t.Offset.Ms(), t.BCETMs, t.ACETMs, t.Jitter.Ms()}
	for _, ms := range times {
		record = append(record, formatMs(ms))
	}
	priority := formatIfSet(t.Priority, t.HasPriority)
	var core string
	if t.HasCore {
		core = strconv.Itoa(t.Core)
	}
	arrivalsMs, workMs := t.Jobs.Cells()
	return append(record, priority, core, arrivalsMs, workMs, formatIfSet(t.OwnStall()), formatIfSet(t.OwnPowerRatio()))
}

// formatIfSet writes a number so that it reads back bit for bit, or an empty cell if it is not set.
func formatIfSet(number float64, isSet bool) string {
	if !isSet {
		return ""
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

// Cells returns the two lists as a task table has them, with spaces between the times. Both are "" if j is nil.
func (j *Jobs) Cells() (arrivalsMs, workMs string) {
	if j == nil {
		return "", ""
	}
	var arrivals, work []string
	for _, at := range j.Arrivals {
		arrivals = append(arrivals, cmp.Or(formatMs(at.Ms()), "0"))
	}
	if j.Listed && arrivals == nil {
		arrivals = []string{formatMs(maxArrival.Ms())} // An empty cell would make the task periodic.
	}
	for _, ms := range j.WorkMs {
		work = append(work, formatMs(ms))
	}
	return strings.Join(arrivals, " "), strings.Join(work, " ")
}

// formatMs writes a time so that it reads back bit for bit. It writes 0 as an empty cell.
func formatMs(ms float64) string {
	if ms == 0 {
		return ""
	}
	return strconv.FormatFloat(ms, 'f', -1, 64)
}
