// Package calendar lists the releases of periodic tasks in order, with the work of each job. It does so for one
// window of time after another. The list does not depend on the policy, so runs of one workload share it.
//
// Say task A has a period of 2, task B has a period of 3, and the window ends at 5. Jobs is then:
//
//	place    0   1   2   3   4 │ 5   6 │ 7
//	task     B   A   A   B   A │ B   A │            The window's five jobs come first,
//	At       0   0   2   3   4 │ 6   6 │ Never      then each task's next release,
//	Next     3   2   4   5   6 │       │            and last a sentinel.
//
// A task is known here by its slot, which is its place in the order in which EDF takes jobs of equal deadline.
package calendar

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// windowJobs is about the most jobs in a window. With it, memory does not grow with the horizon.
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
	// Jobs is sorted by time, as the package's example shows. In the window, the least urgent job of an instant
	// comes first, because that is the cheapest order to queue them in.
	Jobs []Job
	// Count is the number of the window's own jobs.
	Count int
	// Cursor is the place of the first job not yet released.
	Cursor int
	// End is the time at which the window ends.
	End taskset.Time

	Workload state.Workload
	// For each slot, BySlot has the task's index in the workload, and First has the place of its first job.
	BySlot []int
	First  []int32
	// Capacity is windowJobs, except in tests.
	Capacity int

	start taskset.Time
	// passed counts the jobs of earlier windows.
	passed int64
	// grid is the largest time of which every release is a multiple.
	grid    taskset.Time
	sources []source
	// byUrgency lists the slots, the most urgent job of an instant first.
	byUrgency []int32
	buckets   buckets
	workMs    []float64
}

// A source makes the jobs of one task.
type source struct {
	draws  taskset.Draws
	period taskset.Time
	// number and at describe the first job after the window.
	number int64
	at     taskset.Time
	// count is the number of its jobs in the window.
	count int
}

// Rewind goes back to time 0. It reports whether the present window holds all of the given workload. If it does
// not, the caller must call Open.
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

// allocate takes all the memory that any workload may need. Pages that are never touched cost nothing.
func (c *Calendar) allocate() {
	c.Capacity = cmp.Or(c.Capacity, windowJobs)
	most := c.Capacity + taskset.MaxTasks + 1
	c.Jobs = make([]Job, most+taskset.MaxTasks)
	c.buckets.ends = make([]int32, 4*most)
	c.workMs = make([]float64, most)
}

// rankTasks gives each task its slot. Of two jobs with one deadline, EDF takes the earlier release, which is
// that of the longer relative deadline. After that it takes the lower index.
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
	// With three buckets for each job, few jobs of different times share a bucket, and a last pass sorts those.
	// If a bucket for each point of the grid needs no more than that, none share one.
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

// countJobs counts each task's jobs in the window, and the jobs of each bucket.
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

// placeJobs writes the jobs. It goes from each task's last job back, so that it knows the place of the next
// one.
func (c *Calendar) placeJobs() {
	c.Jobs = c.Jobs[:c.Count]
	for slot := range c.sources {
		c.Jobs = append(c.Jobs, Job{At: c.sources[slot].at, Slot: int32(slot)})
	}
	slices.SortFunc(c.Jobs[c.Count:], byTime)
	c.link(c.Count)
	for _, slot := range c.byUrgency {
		s := &c.sources[slot]
		workMs := c.workMs[:s.count]
		s.draws.Fill(workMs, s.number-int64(s.count))
		c.First[slot] = c.buckets.place(c.Jobs, Job{At: s.at, Slot: slot, Next: c.First[slot]}, s.period, workMs)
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
