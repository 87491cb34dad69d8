// Package calendar lists the releases of periodic tasks and the work of their jobs, one
// window of time after another. It does not depend on the policy, so runs of one
// workload share it.
//
// A task is known by its slot: its place in the order in which EDF takes jobs of
// equal deadline.
package calendar

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// windowJobs bounds a window, so that memory does not grow with the horizon.
const windowJobs = 1 << 16

// A Job is an entry of the calendar.
type Job struct {
	At     taskset.Time
	WorkMs float64
	Slot   int32
	// Next is the place of the task's next job.
	Next int32
}

// A Calendar holds one window of a workload.
type Calendar struct {
	// Jobs holds the window's jobs, then the next release of each task, then one at
	// Never, all by time. In the window, the jobs of an instant come least urgent
	// first, which is the cheapest order to queue them in.
	Jobs []Job
	// Count is the number of the window's own jobs.
	Count int
	// Cursor is the place of the first job not yet released.
	Cursor int
	// End is the time at which the window ends.
	End taskset.Time

	Workload state.Workload
	// BySlot lists the indexes of the tasks, and First the place of each one's first job.
	BySlot []int
	First  []int32
	// Capacity is windowJobs, except in tests.
	Capacity int

	start taskset.Time
	// passed counts the jobs of earlier windows.
	passed int64
	// grid divides the time between any two releases.
	grid    taskset.Time
	sources []source
	// byUrgency lists the slots, the most urgent job of an instant first.
	byUrgency []int32
	buckets   buckets
	workMs    []float64
}

type source struct {
	draws  taskset.Draws
	period taskset.Time
	// number and at describe the first job after the window.
	number int64
	at     taskset.Time
	// count is the number of its jobs in the window.
	count int
}

// Rewind goes back to the start, if the calendar has all of a workload in its one window.
func (c *Calendar) Rewind(w *state.Workload) (holds bool) {
	c.Cursor, c.passed = 0, 0
	return c.start == 0 && c.End == w.Horizon && c.Workload.Horizon == w.Horizon && c.Workload.Seed == w.Seed &&
		c.Workload.Execution == w.Execution && slices.Equal(c.Workload.Tasks, w.Tasks)
}

// Open makes the first window of a workload.
func (c *Calendar) Open(w *state.Workload) {
	if c.Jobs == nil {
		c.allocate()
	}
	tasks := state.Resize(c.Workload.Tasks, len(w.Tasks))
	copy(tasks, w.Tasks)
	c.Workload = *w
	c.Workload.Tasks = tasks
	c.rankTasks()
	c.sources = state.Resize(c.sources, len(tasks))
	c.First = state.Resize(c.First, len(tasks))
	c.grid = 0
	for slot, i := range c.BySlot {
		t := &tasks[i]
		c.sources[slot] = source{draws: w.Execution.Draws(t, i, w.Seed), period: t.Period, at: t.Offset}
		c.grid = gcd(t.Offset, gcd(t.Period, c.grid))
	}
	c.Cursor, c.passed = 0, 0
	c.fill(0)
}

// allocate takes all memory at once: pages that are never touched cost nothing.
func (c *Calendar) allocate() {
	c.Capacity = cmp.Or(c.Capacity, windowJobs)
	most := c.Capacity + taskset.MaxTasks + 1
	c.Jobs = make([]Job, most+taskset.MaxTasks)
	c.buckets.ends = make([]int32, 4*most)
	c.workMs = make([]float64, most)
}

// rankTasks gives the first slot to the earlier release, so to the longer relative
// deadline, and then to the lower index.
func (c *Calendar) rankTasks() {
	tasks := c.Workload.Tasks
	c.BySlot = state.Resize(c.BySlot, len(tasks))
	for i := range c.BySlot {
		c.BySlot[i] = i
	}
	slices.SortFunc(c.BySlot, func(a, b int) int {
		return cmp.Or(cmp.Compare(tasks[b].RelativeDeadline(), tasks[a].RelativeDeadline()), a-b)
	})
	deadlineOf := func(slot int) taskset.Time { return tasks[c.BySlot[slot]].RelativeDeadline() }
	c.byUrgency = state.Resize(c.byUrgency, len(tasks))[:0]
	for end := len(tasks); end > 0; {
		start := end - 1
		for start > 0 && deadlineOf(start-1) == deadlineOf(start) {
			start--
		}
		for slot := start; slot < end; slot++ {
			c.byUrgency = append(c.byUrgency, int32(slot))
		}
		end = start
	}
}

func gcd(a, b taskset.Time) taskset.Time {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// Released returns the number of jobs before the cursor, in all windows.
func (c *Calendar) Released() int64 { return c.passed + int64(c.Cursor) }

// WorkMs returns the work of any job of a task.
func (c *Calendar) WorkMs(slot int, number int64) float64 {
	return c.sources[slot].draws.WorkMs(number)
}

// NextWindow makes the next window.
func (c *Calendar) NextWindow() {
	c.passed += int64(c.Count)
	c.Cursor = 0
	c.fill(c.Jobs[c.Count].At)
}

// fill makes a window by a counting sort on the times of its jobs.
func (c *Calendar) fill(start taskset.Time) {
	jobsPerMs := taskset.JobsPerMs(c.Workload.Tasks)
	lengthMs := min(float64(c.Capacity)/jobsPerMs, state.ToMs(state.MaxHorizon))
	c.start = start
	c.End = min(start+max(1, taskset.Time(lengthMs*1e6)), c.Workload.Horizon)
	// At three buckets a job, few jobs of different times share one. If the grid
	// needs no more than that, none do.
	expected := taskset.Time(state.ToMs(c.End-start)*jobsPerMs) + 1
	width := max(c.grid, (c.End-start)/(3*expected)+1)
	c.buckets.reset(start, c.End, width)
	c.countJobs()
	c.placeJobs()
	if width > c.grid {
		sortNearlySorted(c.Jobs[:c.Count])
		c.link(0)
	}
	c.Jobs = append(c.Jobs, Job{At: state.Never})
}

func (c *Calendar) countJobs() {
	c.Count = 0
	for i := range c.sources {
		s := &c.sources[i]
		s.count = int(max(0, (c.End-s.at+s.period-1)/s.period))
		c.buckets.count(s)
		s.at += taskset.Time(s.count) * s.period
		s.number += int64(s.count)
		c.Count += s.count
	}
	c.buckets.accumulate()
}

// placeJobs goes from each task's last job back, so that the place of its next is known.
func (c *Calendar) placeJobs() {
	c.Jobs = c.Jobs[:c.Count]
	for slot := range c.sources {
		c.Jobs = append(c.Jobs, Job{At: c.sources[slot].at, Slot: int32(slot)})
	}
	slices.SortFunc(c.Jobs[c.Count:], byTime)
	c.link(c.Count)
	for _, slot := range c.byUrgency {
		s := &c.sources[slot]
		s.draws.Fill(c.workMs[:s.count], s.number-int64(s.count))
		c.First[slot] = c.buckets.place(c.Jobs, Job{At: s.at, Slot: slot, Next: c.First[slot]}, s.period, c.workMs[:s.count])
	}
}

// link sets Next and First for the jobs from a place on.
func (c *Calendar) link(from int) {
	for place := len(c.Jobs) - 1; place >= from; place-- {
		j := &c.Jobs[place]
		j.Next = c.First[j.Slot]
		c.First[j.Slot] = int32(place)
	}
}
