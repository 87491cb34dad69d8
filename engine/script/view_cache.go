package script

import (
	"math"
	"slices"
	"sort"
	"strings"

	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
)

// views holds the views of one run. Each is made when it is first needed.
type views struct {
	// chip is nil until the engine has shown it.
	chip                       *engine.Chip
	ofChip                     starlark.Value
	cores, tasks, groups, jobs []starlark.Value
	// These are the lists that the chip's view gives.
	allCores, allTasks, allGroups *starlark.List
	sums                          []coreSum
}

func (v *views) resetViews() {
	*v = views{cores: v.cores[:0], tasks: v.tasks[:0], groups: v.groups[:0], jobs: v.jobs[:0], sums: v.sums[:0]}
}

func (v *views) openViews(chip *engine.Chip) {
	v.chip = chip
	v.sums = append(v.sums[:0], make([]coreSum, chip.CoreCount())...)
	v.cores = append(v.cores[:0], make([]starlark.Value, chip.CoreCount())...)
	v.groups = append(v.groups[:0], make([]starlark.Value, chip.GroupCount())...)
	v.tasks = append(v.tasks[:0], make([]starlark.Value, chip.TaskCount())...)
	v.jobs = append(v.jobs[:0], make([]starlark.Value, chip.TaskCount())...)
}

func cached[T comparable](in *instance, slot *starlark.Value, c *class[T], of T, index int) starlark.Value {
	if *slot == nil {
		*slot = newView(in, c, of, index)
	}
	return *slot
}

func (in *instance) chipView() starlark.Value {
	return cached(in, &in.ofChip, chipClass, in.chip, 0)
}

func (in *instance) coreView(core *engine.Core) starlark.Value {
	if core == nil {
		return starlark.None
	}
	return cached(in, &in.cores[core.Index()], coreClass, core, core.Index())
}

func (in *instance) taskView(task *engine.Task) starlark.Value {
	return cached(in, &in.tasks[task.Index()], taskClass, task, task.Index())
}

func (in *instance) groupView(group *engine.Group) starlark.Value {
	return cached(in, &in.groups[group.Index()], groupClass, group, group.Index())
}

// jobView returns a new view for each job, though the engine uses one value for all jobs of a task.
func (in *instance) jobView(job *engine.Job) starlark.Value {
	index := job.Task().Index()
	if last, exists := in.jobs[index].(*view[pendingJob]); exists && last.of.arrivalNs != job.ArrivalNs() {
		in.jobs[index] = nil
	}
	return cached(in, &in.jobs[index], jobClass, pendingJob{job, job.ArrivalNs()}, index)
}

// fixedList returns a list that the script cannot change, and makes it the first time.
func fixedList(list **starlark.List, count int, item func(int) starlark.Value) starlark.Value {
	if *list == nil {
		items := make([]starlark.Value, count)
		for i := range items {
			items[i] = item(i)
		}
		*list = starlark.NewList(items)
		(*list).Freeze()
	}
	return *list
}

// tasksOf returns a new list of the tasks whose home is a core.
func (in *instance) tasksOf(core *engine.Core) starlark.Value {
	in.charge(in.chip.TaskCount()/8 + 2*core.TaskCount())
	tasks := make([]starlark.Value, 0, core.TaskCount())
	for i := range in.chip.TaskCount() {
		if task := in.chip.Task(i); task.Core() == core {
			tasks = append(tasks, in.taskView(task))
		}
	}
	return starlark.NewList(tasks)
}

func (in *instance) groupOf(core *engine.Core) *engine.Group {
	chip := in.chip
	after := sort.Search(chip.GroupCount(), func(i int) bool { return chip.Group(i).Home().Index() > core.Index() })
	return chip.Group(after - 1)
}

// charge counts work that a view does for the script.
func (in *instance) charge(steps int) {
	if err := in.box.Charge(int64(steps)); err != nil {
		panic(refusal{err})
	}
}

// only refuses a function outside the hooks in which the engine allows it.
func (in *instance) only(function string, allowed ...hook) {
	if slices.Contains(allowed, in.current) {
		return
	}
	var names []string
	for _, h := range allowed {
		names = append(names, hooks[h].name)
	}
	refusef("%s may be called only in %s", function, strings.Join(names, " and "))
}

func msOf(ns int64) float64 { return float64(ns) / 1e6 }

func nsOf(ms float64) int64 {
	limit := 2 * engine.MaxHorizon.Ms()
	return int64(math.Round(min(max(ms, -limit), limit) * 1e6))
}
