package taskset

import (
	"math"
	"testing"

	"github.com/rtsweep/rtsweep/rng"
)

func TestRunnablesHaveTheBenchmarksSharesAndMeans(t *testing.T) {
	const draws = 850_000
	var counts, sumsUs [len(runnableClasses)]float64
	stream := rng.New(1)
	for range draws {
		class, r := drawRunnable(&stream)
		c := &runnableClasses[class]
		counts[class]++
		sumsUs[class] += 1000 * r.ACETMs
		if us, worst := 1000*r.ACETMs, r.WCETMs/r.ACETMs; us < c.leastUs || us > c.mostUs || worst < c.worst[0] ||
			worst > c.worst[1] || r.Check() != nil {
			t.Fatalf("%+v", r)
		}
	}
	for i, c := range runnableClasses {
		if share, meanUs := counts[i]/draws*totalShare,
			sumsUs[i]/counts[i]; math.Abs(share/float64(c.share)-1) > 0.03 || math.Abs(meanUs/c.meanUs-1) > 0.03 {
			t.Errorf("period %d: a share of %v and a mean of %v", c.periodMs, share, meanUs)
		}
	}
}

func TestGapsAndDelaysAreUniform(t *testing.T) {
	const jobs = 100_000
	a := ArrivalsOf(&Task{Period: 1000, Offset: 7, Jitter: 400}, 0, 0.5, 1)
	at, delays := a.First(), Time(0)
	for number := range int64(jobs) {
		next, delay := a.Next(number+1, at), a.Delay(number)
		if next-at < 1000 || next-at > 1500 || delay < 0 || delay > 400 {
			t.Fatalf("job %d: a gap of %d and a delay of %d", number, next-at, delay)
		}
		at, delays = next, delays+delay
	}
	if gap, delay := float64(at-7)/jobs, float64(delays)/jobs; math.Abs(gap-1250) > 2.5 || math.Abs(delay-200) > 1.5 {
		t.Errorf("the mean gap is %v and the mean delay %v", gap, delay)
	}
}
