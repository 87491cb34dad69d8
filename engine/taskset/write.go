package taskset

import (
	"cmp"
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"
)

var writtenHeader = []string{
	"name", "period_ms", "wcet_ms", "deadline_ms", "offset_ms", "bcet_ms", "acet_ms", "jitter_ms", "priority", "core", "arrival_times_ms", "job_work_ms",
}

// WriteCSV writes a table from which [Parse] reads the same numbers, bit for bit.
// Tasks with no name are called T1, T2 and so on.
func WriteCSV(w io.Writer, tasks []Task) error {
	records, used := [][]string{writtenHeader}, wcetColumn+1
	for i, t := range tasks {
		record := recordOf(&t, cmp.Or(t.Name, defaultName(i)))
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
		name = "'" + name // neither a formula nor a comment
	}
	record := make([]string, len(writtenHeader))
	record[nameColumn] = name
	for i, ms := range []float64{t.Period.Ms(), t.WCETMs, t.Deadline.Ms(), t.Offset.Ms(), t.BCETMs, t.ACETMs, t.Jitter.Ms()} {
		record[periodColumn+i] = formatMs(ms)
	}
	if t.HasPriority {
		record[priorityColumn] = strconv.FormatFloat(t.Priority, 'f', -1, 64)
	}
	if t.HasCore {
		record[coreColumn] = strconv.Itoa(t.Core)
	}
	if t.Jobs == nil {
		return record
	}
	var arrivals, work []string
	for _, at := range t.Jobs.Arrivals {
		arrivals = append(arrivals, cmp.Or(formatMs(at.Ms()), "0"))
	}
	if t.Jobs.Listed && arrivals == nil {
		arrivals = []string{formatMs(maxArrival.Ms())} // an empty cell would make it periodic
	}
	for _, ms := range t.Jobs.WorkMs {
		work = append(work, formatMs(ms))
	}
	record[arrivalsColumn], record[jobWorkColumn] = strings.Join(arrivals, " "), strings.Join(work, " ")
	return record
}
