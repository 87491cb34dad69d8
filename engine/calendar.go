package engine

import (
	"cmp"
	"math/bits"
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
	// jobs holds the window's jobs by time and task index, then the next release
	// of each task by time, then one at never.
	jobs []job
	// count is the number of the window's own jobs.
	count      int
	start, end taskset.Time

	workload Workload
	// sources is by task index.
	sources []source
	// first is the place of each task's first job, by slot.
	first []int32
	// capacity is windowJobs, except in tests.
	capacity int

	buckets []int32
	workMs  []float64
}

type source struct {
	draws taskset.Draws
	slot  int32
	// number and at describe the first job after the window.
	number int64
	at     taskset.Time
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
		c.jobs, c.buckets, c.workMs = make([]job, most+taskset.MaxTasks), make([]int32, 4*most), make([]float64, most)
	}
	tasks := resize(c.workload.Tasks, len(w.Tasks))
	copy(tasks, w.Tasks)
	c.workload, c.workload.Tasks = *w, tasks
	c.sources, c.first = resize(c.sources, len(tasks)), resize(c.first, len(tasks))
	for slot, i := range bySlot {
		c.sources[i] = source{draws: w.Execution.Draws(&tasks[i], i, w.Seed), slot: int32(slot), at: tasks[i].Offset}
	}
	c.fill(0)
}

// turn makes the next window.
func (c *calendar) turn() { c.fill(c.jobs[c.count].at) }

func (c *calendar) fill(start taskset.Time) {
	jobsPerMs := taskset.JobsPerMs(c.workload.Tasks)
	lengthMs := min(float64(c.capacity)/jobsPerMs, toMs(MaxHorizon))
	c.start, c.end = start, min(start+max(1, taskset.Time(lengthMs*1e6)), c.workload.Horizon)
	// Two to four buckets a job: few jobs of different times share one.
	expected := int64(toMs(c.end-start)*jobsPerMs) + 1
	shift := bits.Len64(uint64(c.end-start) / uint64(4*expected))
	c.sortIntoBuckets(shift & 63)
	sortNearlySorted(c.jobs[:c.count])

	c.jobs = c.jobs[:c.count]
	for i := range c.sources {
		c.jobs = append(c.jobs, job{at: c.sources[i].at, slot: c.sources[i].slot})
	}
	slices.SortFunc(c.jobs[c.count:], byTime)
	for place := len(c.jobs) - 1; place >= 0; place-- {
		j := &c.jobs[place]
		j.next, c.first[j.slot] = c.first[j.slot], int32(place)
	}
	c.jobs = append(c.jobs, job{at: never})
}

// sortIntoBuckets lists the window's jobs, by a counting sort on their times
// less the last shift bits.
func (c *calendar) sortIntoBuckets(shift int) {
	length := c.end - c.start
	buckets := c.buckets[:(length-1)>>shift+1]
	clear(buckets)
	for i := range c.sources {
		period := c.workload.Tasks[i].Period
		for at := c.sources[i].at - c.start; at < length; at += period {
			buckets[at>>shift]++
		}
	}
	total := int32(0)
	for i, size := range buckets {
		buckets[i], total = total, total+size
	}
	c.count = int(total)
	jobs := c.jobs[:total]
	for i := range c.sources {
		s, period := &c.sources[i], c.workload.Tasks[i].Period
		workMs := c.workMs[:max(0, (c.end-s.at+period-1)/period)]
		s.draws.Fill(workMs, s.number)
		at, start, slot := s.at, c.start, s.slot
		for _, work := range workMs {
			place := &buckets[(at-start)>>shift]
			jobs[*place] = job{at: at, workMs: work, slot: slot}
			*place++
			at += period
		}
		s.at, s.number = at, s.number+int64(len(workMs))
	}
}

func byTime(a, b job) int { return cmp.Compare(a.at, b.at) }

// sortNearlySorted is a stable sort by time: by insertion, while that is cheap.
func sortNearlySorted(jobs []job) {
	budget := 16 * len(jobs)
	for i := 1; i < len(jobs); i++ {
		for k := i; k > 0 && jobs[k].at < jobs[k-1].at; k-- {
			jobs[k], jobs[k-1] = jobs[k-1], jobs[k]
			if budget--; budget < 0 {
				slices.SortStableFunc(jobs, byTime)
				return
			}
		}
	}
}
