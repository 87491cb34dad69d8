package calendar

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// buckets divide a window of time, for a counting sort of its jobs.
type buckets struct {
	// At first ends holds the size of each bucket. After accumulate, it holds the end of the bucket's free
	// places.
	ends []int32
	// A time is in bucket (time - start) * scale >> scaleBits.
	start, scale taskset.Time
}

// scaleBits is the number of bits after the binary point in a position. The bits above them are the bucket.
const scaleBits = 44

// reset makes empty buckets that are no wider than width.
func (b *buckets) reset(start, end, width taskset.Time) {
	b.start, b.scale = start, (1<<scaleBits-1)/width+1
	b.ends = b.ends[:(end-1-start)*b.scale>>scaleBits+1]
	clear(b.ends)
}

// count adds a task's jobs in the window to the sizes of their buckets.
func (b *buckets) count(s *source) {
	sizes := b.ends
	position, step := (s.at-b.start)*b.scale, s.period*b.scale
	for range s.count {
		sizes[position>>scaleBits]++
		position += step
	}
}

// accumulate turns the buckets' sizes into their ends.
func (b *buckets) accumulate() {
	ends, total := b.ends, int32(0)
	for i, size := range ends {
		total += size
		ends[i] = total
	}
}

// place writes a task's jobs of the window, each into the last free place of its bucket, and returns the place
// of the first. after is the task's first job after the window, and after.Next is the place of that job itself.
//
// It is kept from being inlined, so that its loop has the registers to itself.
//
//go:noinline
func (b *buckets) place(jobs []Job, after Job, period taskset.Time, workMs []float64) int32 {
	ends := b.ends
	position, step := (after.At-b.start)*b.scale, period*b.scale
	at, next := after.At, after.Next
	for i := len(workMs) - 1; i >= 0; i-- {
		at -= period
		position -= step
		place := ends[position>>scaleBits] - 1
		ends[position>>scaleBits] = place
		jobs[place] = Job{at, workMs[i], after.Slot, next}
		next = place
	}
	return next
}

func byTime(a, b Job) int { return cmp.Compare(a.At, b.At) }

// sortNearlySorted is a stable sort by time. It sorts by insertion for as long as that is cheap.
func sortNearlySorted(jobs []Job) {
	budget := 16 * len(jobs)
	for i := 1; i < len(jobs); i++ {
		for k := i; k > 0 && jobs[k].At < jobs[k-1].At; k-- {
			jobs[k], jobs[k-1] = jobs[k-1], jobs[k]
			budget--
			if budget < 0 {
				slices.SortStableFunc(jobs, byTime)
				return
			}
		}
	}
}
