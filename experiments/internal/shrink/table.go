package shrink

import (
	"bytes"
	"encoding/csv"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// Table returns tasks as CSV, with only the columns that some task uses.
func Table(tasks []taskset.Task) ([]byte, error) {
	var text bytes.Buffer
	if err := taskset.WriteCSV(&text, tasks); err != nil {
		return nil, err
	}
	records, err := csv.NewReader(&text).ReadAll()
	if err != nil {
		return nil, err
	}
	for column := len(records[0]) - 1; column >= 0; column-- {
		if slices.ContainsFunc(records[1:], func(record []string) bool { return record[column] != "" }) {
			continue
		}
		for i := range records {
			records[i] = slices.Delete(records[i], column, column+1)
		}
	}
	text.Reset()
	err = csv.NewWriter(&text).WriteAll(records)
	return text.Bytes(), err
}
