// Package taskset describes real-time tasks: it generates sets of them, reads
// and writes them as files, and draws the work of their jobs.
package taskset

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
)

// Time is a moment or a span in whole nanoseconds. It is an integer, so that times which should be equal are equal.
type Time int64

// Millisecond is the unit of every time that is not a [Time].
const Millisecond Time = 1_000_000

// FromMs returns the Time nearest to ms milliseconds.
func FromMs(ms float64) Time { return Time(math.Round(float64(ms * float64(Millisecond)))) }

// Ms returns t in milliseconds.
func (t Time) Ms() float64 { return float64(t) / float64(Millisecond) }

// These are the limits of a task set.
const (
	// MaxTasks is the size of the largest set: 10,000.
	MaxTasks = taskfile.MaxTasks
	// MaxSpan is the longest period, deadline or offset: 10^8 ms, or about 28 hours.
	MaxSpan = taskfile.MaxSpanMs * Millisecond
	// MaxDensity is the largest sum of densities.
	MaxDensity = 2000
)

// A Task releases a job every Period. Its work is measured in the ms that it takes at the top speed.
type Task struct {
	Name   string
	Period Time
	// Deadline is counted from each release. Zero means the period.
	Deadline Time
	// Offset is the time of the first release.
	Offset Time
	// WCETMs is the most work a job can have.
	WCETMs float64
	// BCETMs and ACETMs are the least and the mean work of a job. Zero means unset.
	BCETMs, ACETMs float64

	// Jitter is the most that a job's release may follow its arrival. Its deadline counts from the arrival.
	Jitter Time
	// Priority is for a scheduler with fixed priorities. Core counts from 0, and is for a partition that the file
	// gives. Each counts only if HasPriority or HasCore is set.
	Priority             float64
	Core                 int
	HasPriority, HasCore bool
	// Jobs is nil unless the task lists its arrivals or the work of its jobs. Otherwise the arrivals are periodic,
	// and the work is drawn.
	Jobs *Jobs

	// Stall is the share of a job's time at the top speed in which it waits for memory. A lower speed does not
	// stretch that share. PowerRatio multiplies the dynamic power while the task runs. For each, zero means unset,
	// unless HasStall or HasPowerRatio is set.
	Stall, PowerRatio       float64
	HasStall, HasPowerRatio bool
}

// Jobs lists a task's arrivals, or the work of its jobs. It must not change once it is in use.
type Jobs struct {
	// Listed says that the task has jobs only at the Arrivals, which are in rising order.
	Listed   bool
	Arrivals []Time
	// WorkMs, unless it is empty, is the work of the jobs, repeated in a cycle.
	WorkMs []float64
}

// maxArrival is the latest arrival that a task may list.
const maxArrival = 1_000_000_000_000 * Millisecond

func (j *Jobs) check(wcetMs float64) error {
	for i, at := range j.Arrivals {
		if at < 0 || at > maxArrival || i > 0 && at < j.Arrivals[i-1] {
			return errors.New("the arrivals must rise, from 0 to the limit of 10^12 ms")
		}
	}
	for _, workMs := range j.WorkMs {
		if !(workMs > 0 && workMs <= wcetMs) {
			return fmt.Errorf("a job's work (%g ms) must be above 0 and at most the wcet (%g ms)", workMs, wcetMs)
		}
	}
	return nil
}

// RelativeDeadline returns the time from a release to its deadline.
func (t Task) RelativeDeadline() Time {
	if t.Deadline == 0 {
		return t.Period
	}
	return t.Deadline
}

// Window returns the shorter of the deadline and the period.
func (t Task) Window() Time { return t.window() }

// window and check take a pointer, because each call of a method with a value receiver copies the whole task.
func (t *Task) window() Time {
	if t.Deadline == 0 {
		return t.Period
	}
	return min(t.Deadline, t.Period)
}

// Density returns WCET / min(deadline, period). It is the utilization unless
// the deadline is shorter than the period.
func (t Task) Density() float64 { return t.WCETMs / t.window().Ms() }

// Check returns what is wrong with the task, if anything.
func (t Task) Check() error { return t.check() }

func (t *Task) check() error {
	switch {
	case t.Period <= 0:
		return errors.New("the period must be at least 1 ns")
	case t.Deadline < 0 || t.Offset < 0:
		return errors.New("the deadline and the offset must not be negative")
	case max(t.Period, t.Deadline, t.Offset) > MaxSpan:
		return fmt.Errorf("the period, deadline or offset is past the limit of %g ms", MaxSpan.Ms())
	case !(t.WCETMs > 0):
		return errors.New("the wcet must be above 0")
	case !(t.BCETMs >= 0 && t.BCETMs <= t.WCETMs):
		return fmt.Errorf("the bcet (%g ms) must be from 0 to the wcet (%g ms)", t.BCETMs, t.WCETMs)
	case t.ACETMs != 0 && !(t.ACETMs >= t.BCETMs && t.ACETMs <= t.WCETMs):
		return fmt.Errorf("the acet (%g ms) must be from the bcet (%g ms) to the wcet (%g ms)",
			t.ACETMs, t.BCETMs, t.WCETMs)
	case t.Jitter < 0 || t.Jitter > MaxSpan:
		return fmt.Errorf("the jitter must be from 0 to the limit of %g ms", MaxSpan.Ms())
	case t.Jobs != nil:
		return cmp.Or(t.Jobs.check(t.WCETMs), t.checkUnlike())
	}
	return t.checkUnlike()
}

// Check returns what is wrong with a set, if anything.
func Check(tasks []Task) error {
	if len(tasks) == 0 {
		return errors.New("there are no tasks")
	}
	if len(tasks) > MaxTasks {
		return fmt.Errorf("%d tasks are past the limit of 10,000 tasks", len(tasks))
	}
	density := 0.0
	for i := range tasks {
		if err := tasks[i].check(); err != nil {
			return fmt.Errorf("task %d: %w", i+1, err)
		}
		density += tasks[i].Density()
	}
	if density > MaxDensity {
		return fmt.Errorf("the tasks have a utilization of %.4g in all, past the limit of %d; "+
			"are the wcet and the period in the same unit?", density, MaxDensity)
	}
	return nil
}

// JobsPerMs returns the rate at which the tasks release jobs.
func JobsPerMs(tasks []Task) float64 {
	rate := 0.0
	for i := range tasks {
		rate += 1 / tasks[i].Period.Ms()
	}
	return rate
}
