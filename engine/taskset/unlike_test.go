package taskset

import (
	"bytes"
	"slices"
	"testing"
)

func TestPowerRatiosAreUniformAroundOne(t *testing.T) {
	tasks := make([]Task, 4000)
	DrawPowerRatios(tasks, 0.4, 1)
	var quarters [4]int
	for _, task := range tasks {
		if task.PowerRatio <= 0.6 || task.PowerRatio >= 1.4 {
			t.Fatalf("a ratio is %v", task.PowerRatio)
		}
		quarters[int((task.PowerRatio-0.6)/0.2)]++
	}
	if slices.Min(quarters[:]) < 900 || slices.Max(quarters[:]) > 1100 {
		t.Errorf("the quarters of the range hold %v", quarters)
	}
}

func TestAnOwnPowerRatioStaysAndChangesNoOther(t *testing.T) {
	want := make([]Task, 3)
	DrawPowerRatios(want, 0.5, 7)
	got := []Task{{HasPowerRatio: true}, {PowerRatio: 3}, {}}
	copy(want, got[:2])
	DrawPowerRatios(got, 0.5, 7)
	if !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestStallsAndPowerRatiosReadBack(t *testing.T) {
	tasks := []Task{
		{Name: "a", Period: Millisecond, WCETMs: 0.1, Stall: 1.0 / 3, HasStall: true},
		{Name: "b", Period: Millisecond, WCETMs: 0.1, HasStall: true, HasPowerRatio: true},
		{Name: "c", Period: Millisecond, WCETMs: 0.1, PowerRatio: 1.234, HasPowerRatio: true},
	}
	var text bytes.Buffer
	if err := WriteCSV(&text, tasks); err != nil {
		t.Fatal(err)
	}
	if file, err := Parse("f", text.Bytes()); err != nil || !slices.Equal(file.Tasks, tasks) {
		t.Errorf("%v, or other tasks in\n%s", err, &text)
	}
}
