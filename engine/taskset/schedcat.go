package taskset

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// A schedcatReader reads what schedcat's model.serialize writes.
type schedcatReader struct {
	*builder
	sets int
}

func (r *schedcatReader) read(e *element) error {
	switch e.name {
	case "taskset":
		r.sets++
		if r.sets > 1 {
			return errors.New("a second task set starts here; give each a file of its own")
		}
	case "task":
		return r.task(e)
	case "resources", "requirement":
		r.note("shared resources are not modelled: the tasks are independent")
	case "testpoint", "properties":
	default:
		r.note("the element <%.40s> is ignored", e.name)
	}
	return nil
}

func (r *schedcatReader) task(e *element) error {
	inMs := func(name string) float64 {
		return shifted(e.number(name, 0), timeUnits[cmp.Or(r.options.TimeUnit, "us")])
	}
	t, ms := Task{Name: e.text("id")}, times{period: inMs("period"), wcet: inMs("wcet")}
	if e.text("deadline") != "" {
		ms.deadline = new(inMs("deadline"))
	}
	if core := e.number("partition", -1); core >= 0 && core < 1<<20 {
		t.Core, t.HasCore = int(core), true
	}
	for _, name := range slices.Sorted(maps.Keys(e.attributes)) {
		if !slices.Contains([]string{"id", "period", "wcet", "deadline", "partition"}, name) {
			r.note("the attribute %.40s is ignored", name)
		}
	}
	if err := cmp.Or(e.err, r.add(t, ms)); err != nil {
		return fmt.Errorf("task %d: %w", len(r.Tasks), err)
	}
	return nil
}

func (r *schedcatReader) end() error {
	r.noteOptions("schedcat's XML", false)
	if r.options.TimeUnit == "" {
		r.note("schedcat's files name no unit, and the times are read in µs, as is usual there; if they are not, set time_unit")
	}
	if len(r.Tasks) > 0 && !slices.ContainsFunc(r.Tasks, func(t Task) bool { return !t.HasCore }) {
		r.Settings.Partition = "file"
		r.Cores = slices.MaxFunc(r.Tasks, func(a, b Task) int { return a.Core - b.Core }).Core + 1
	}
	return nil
}
