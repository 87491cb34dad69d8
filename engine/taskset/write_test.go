package taskset

import (
	"bytes"
	"cmp"
	"slices"
	"testing"
)

func TestWriteCSVReadsBack(t *testing.T) {
	tasks := (&Generator{Tasks: 50, TotalUtilization: 3,
		Periods: Periods{Min: 1, Max: MaxSpan, Step: 1, LogUniform: true}}).Generate(nil, 1)
	tasks[3].Offset, tasks[4].BCETMs, tasks[5].Name, tasks[6].Name = 1_234_000, tasks[4].WCETMs/3, "#5", "=a,b"
	var text bytes.Buffer
	if err := WriteCSV(&text, tasks); err != nil {
		t.Fatal(err)
	}
	file, err := Parse("f", text.Bytes())
	if err != nil ||
		!slices.EqualFunc(file.Tasks, tasks, func(a, b Task) bool { b.Name = cmp.Or(b.Name, a.Name); return a == b }) {
		t.Errorf("%v, or other tasks in\n%s", err, &text)
	}
}
