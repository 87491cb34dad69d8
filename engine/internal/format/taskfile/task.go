package taskfile

import "math"

// These bound what a file may have.
const (
	MaxTasks = 10_000
	// MaxSpanMs is the longest period, deadline or offset.
	MaxSpanMs = 100_000_000
)

// A Task is one as a file gives it, with all its times in ms. Package taskset rounds them to nanoseconds, and
// taskset.Task says what each means. Only the period and the WCET are needed.
type Task struct {
	Name               string
	PeriodMs, WCETMs   float64
	OffsetMs, JitterMs float64
	BCETMs, ACETMs     float64
	// DeadlineMs is nil if the deadline is the period.
	DeadlineMs           *float64
	Priority             float64
	Core                 int
	HasPriority, HasCore bool
	// IsListed says that the task has jobs only at ArrivalsMs, which may be in any order.
	IsListed           bool
	ArrivalsMs, WorkMs []float64

	Stall, PowerRatio       float64
	HasStall, HasPowerRatio bool
}

const nsPerMs = 1e6

// SpanNs rounds a span to nanoseconds. A huge span is capped, so that it stays too long and does not wrap around.
func SpanNs(ms float64) int64 {
	return int64(math.Round(float64(max(-1, min(ms, 2*MaxSpanMs)) * nsPerMs)))
}

// IsTooLong reports whether a span is past the limit, once it is rounded.
func IsTooLong(ms float64) bool { return SpanNs(ms) > MaxSpanMs*nsPerMs }
