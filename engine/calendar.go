package engine

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// windowJobs bounds a window, so that memory does not grow with the horizon.
const windowJobs = 1 << 16

// A job is an entry of the calendar.
type job struct {
	at     taskset.Time
	workMs float64
	// slot is the task's place in Chip.tasks.
	slot int32
	// next is the place of the task's next job.
	next int32
}

// A calendar lists the releases of a workload, one window of time after another.
type calendar struct {
	// jobs holds the window's jobs, then the next release of each task, then one at
	// never, all by time. In the window, the jobs of an instant come least urgent
	// first, which is the cheapest order to queue them in.
	jobs []job
	// count is the number of the window's own jobs.
	count      int
	start, end taskset.Time

	workload Workload
	// grid divides the time between any two releases.
	grid taskset.Time
	// sources and first, the place of each task's first job, are by slot.
	sources []source
	first   []int32
	// byUrgency lists the slots, the most urgent job of an instant first.
	byUrgency []int32
	// capacity is windowJobs, except in tests.
	capacity int

	buckets buckets
	workMs  []float64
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

// holds reports whether the calendar has all of a workload in its one window.
func (c *calendar) holds(w *Workload) bool {
	return c.start == 0 && c.end == w.Horizon && c.workload.Horizon == w.Horizon && c.workload.Seed == w.Seed &&
		c.workload.Execution == w.Execution && slices.Equal(c.workload.Tasks, w.Tasks)
}

// open makes the first window of a workload. bySlot lists the task indexes.
func (c *calendar) open(w *Workload, bySlot []int) {
	if c.jobs == nil {
		c.capacity = cmp.Or(c.capacity, windowJobs)
		// Allocated once, in full: pages that are never touched cost nothing.
		most := c.capacity + taskset.MaxTasks + 1
		c.jobs, c.buckets.ends, c.workMs = make([]job, most+taskset.MaxTasks), make([]int32, 4*most), make([]float64, most)
	}
	tasks := resize(c.workload.Tasks, len(w.Tasks))
	copy(tasks, w.Tasks)
	c.workload, c.workload.Tasks = *w, tasks
	c.sources, c.first, c.grid = resize(c.sources, len(tasks)), resize(c.first, len(tasks)), 0
	for slot, i := range bySlot {
		t := &tasks[i]
		c.sources[slot] = source{draws: w.Execution.Draws(t, i, w.Seed), period: t.Period, at: t.Offset}
		c.grid = gcd(t.Offset, gcd(t.Period, c.grid))
	}
	c.byUrgency = resize(c.byUrgency, len(tasks))[:0]
	for end := len(tasks); end > 0; {
		start := end - 1
		for start > 0 && tasks[bySlot[start-1]].RelativeDeadline() == tasks[bySlot[start]].RelativeDeadline() {
			start--
		}
		for slot := start; slot < end; slot++ {
			c.byUrgency = append(c.byUrgency, int32(slot))
		}
		end = start
	}
	c.fill(0)
}

func gcd(a, b taskset.Time) taskset.Time {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// turn makes the next window.
func (c *calendar) turn() { c.fill(c.jobs[c.count].at) }

// fill makes a window by a counting sort on the times of its jobs.
func (c *calendar) fill(start taskset.Time) {
	jobsPerMs := taskset.JobsPerMs(c.workload.Tasks)
	lengthMs := min(float64(c.capacity)/jobsPerMs, toMs(MaxHorizon))
	c.start, c.end = start, min(start+max(1, taskset.Time(lengthMs*1e6)), c.workload.Horizon)
	// At three buckets a job, few jobs of different times share one. If the grid
	// needs no more than that, none do.
	expected := taskset.Time(toMs(c.end-start)*jobsPerMs) + 1
	width := max(c.grid, (c.end-start)/(3*expected)+1)
	c.buckets.reset(start, c.end, width)
	c.count = 0
	for i := range c.sources {
		s := &c.sources[i]
		s.count = int(max(0, (c.end-s.at+s.period-1)/s.period))
		c.buckets.count(s)
		s.at, s.number, c.count = s.at+taskset.Time(s.count)*s.period, s.number+int64(s.count), c.count+s.count
	}
	c.buckets.accumulate()

	c.jobs = c.jobs[:c.count]
	for slot := range c.sources {
		c.jobs = append(c.jobs, job{at: c.sources[slot].at, slot: int32(slot)})
	}
	slices.SortFunc(c.jobs[c.count:], byTime)
	c.link(c.count)
	// From the last job back, so that the place of each one's next is known.
	for _, slot := range c.byUrgency {
		s := &c.sources[slot]
		s.draws.Fill(c.workMs[:s.count], s.number-int64(s.count))
		c.first[slot] = c.buckets.place(c.jobs, job{at: s.at, slot: slot, next: c.first[slot]}, s.period, c.workMs[:s.count])
	}
	if width > c.grid {
		sortNearlySorted(c.jobs[:c.count])
		c.link(0)
	}
	c.jobs = append(c.jobs, job{at: never})
}

// link sets next and first for the jobs from a place on.
func (c *calendar) link(from int) {
	for place := len(c.jobs) - 1; place >= from; place-- {
		j := &c.jobs[place]
		j.next, c.first[j.slot] = c.first[j.slot], int32(place)
	}
}
