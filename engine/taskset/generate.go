package taskset

import (
	"slices"

	"github.com/rtsweep/rtsweep/rng"
)

// These label the random streams that are derived from a run's seed. Periods have a stream of their own, so that
// sets of different utilization keep the same periods.
const (
	utilizationStream = iota
	periodStream
	workStream
	gapStream
	jitterStream
	deadlineStream
	runnableStream
	powerStream
)

// A Generator makes random task sets.
type Generator struct {
	// TotalUtilization is the sum over the set.
	TotalUtilization float64
	// Tasks is the size of the set, and is at least TotalUtilization. The utilizations are drawn uniformly from all
	// vectors that have that sum and no entry above 1.
	Tasks int
	// FillUpTo, if it is above 0, takes the place of Tasks. Utilizations are then drawn from (0, FillUpTo] until
	// they reach the sum, and the last is trimmed to fit.
	FillUpTo float64
	Periods  Periods
}

// Generate returns the set for a seed, reusing the memory of tasks.
func (g *Generator) Generate(tasks []Task, seed uint64) []Task {
	// Until the periods are drawn, WCETMs holds the utilization.
	stream := rng.New(rng.Derive(seed, utilizationStream))
	if g.FillUpTo > 0 {
		tasks = g.fill(tasks[:0], &stream)
	} else {
		tasks = slices.Grow(tasks[:0], g.Tasks)[:g.Tasks]
		clear(tasks)
		fixedSum(tasks, g.TotalUtilization, &stream)
	}
	stream = rng.New(rng.Derive(seed, periodStream))
	for i := range tasks {
		tasks[i].Period = g.Periods.draw(&stream)
		tasks[i].WCETMs *= tasks[i].Period.Ms()
	}
	return tasks
}

// Equal reports whether two generators have the same settings.
func (g *Generator) Equal(other *Generator) bool {
	a, b := &g.Periods, &other.Periods
	return g.TotalUtilization == other.TotalUtilization && g.Tasks == other.Tasks && g.FillUpTo == other.FillUpTo &&
		a.Min == b.Min && a.Max == b.Max && a.Step == b.Step && a.LogUniform == b.LogUniform &&
		slices.Equal(a.Menu, b.Menu)
}

func (g *Generator) fill(tasks []Task, stream *rng.Stream) []Task {
	// Make room for the largest likely set, so that no later seed allocates.
	tasks = slices.Grow(tasks, int(3*g.TotalUtilization/g.FillUpTo)+32)
	for left := g.TotalUtilization; left > 1e-9 || len(tasks) == 0; {
		utilization := min(left, float64(g.FillUpTo*stream.Float64()))
		tasks = append(tasks, Task{WCETMs: utilization})
		left -= utilization
	}
	return tasks
}

// Periods is a distribution of periods. If Menu has entries, each of them has the same chance. Otherwise the
// periods are the multiples of Step from Min to Max.
type Periods struct {
	Min, Max, Step Time
	// LogUniform gives each period k*Step a chance proportional to log((k+1)/k).
	LogUniform bool
	Menu       []Time
}

// steps returns the first and the last period, in steps.
func (p *Periods) steps() (first, last Time) { return (p.Min + p.Step - 1) / p.Step, p.Max / p.Step }

// Empty reports whether there is no period to draw.
func (p *Periods) Empty() bool {
	if len(p.Menu) > 0 {
		return false
	}
	first, last := p.steps()
	return first > last
}

func (p *Periods) draw(stream *rng.Stream) Time {
	if len(p.Menu) > 0 {
		return p.Menu[stream.IntN(len(p.Menu))]
	}
	first, last := p.steps()
	if p.LogUniform {
		steps := float64(first) * rng.Pow(float64(last+1)/float64(first), stream.Float64())
		return min(max(Time(steps), first), last) * p.Step
	}
	return (first + Time(stream.IntN(int(last-first+1)))) * p.Step
}

// JobsPerMs estimates the mean rate at which one task releases jobs.
func (p *Periods) JobsPerMs() float64 {
	if len(p.Menu) > 0 {
		sum := 0.0
		for _, period := range p.Menu {
			sum += 1 / period.Ms()
		}
		return sum / float64(len(p.Menu))
	}
	first, last := p.steps()
	if first == last {
		return 1 / (first * p.Step).Ms()
	}
	low, high := float64(first)-0.5, float64(last)+0.5
	if p.LogUniform {
		return (1/low - 1/high) / rng.Log(high/low) / p.Step.Ms()
	}
	return rng.Log(high/low) / (high - low) / p.Step.Ms()
}

// DrawDeadlines gives each task a deadline that is uniform from T − spread × (T − C) to T.
// C is the time of its WCET on a core with the given top speed.
func DrawDeadlines(tasks []Task, spread, topSpeed float64, seed uint64) {
	stream := rng.New(rng.Derive(seed, deadlineStream))
	for i := range tasks {
		t := &tasks[i]
		roomNs := max(0, float64(t.Period)-float64(t.WCETMs/topSpeed*float64(Millisecond)))
		t.Deadline = max(1, t.Period-Time(spread*roomNs*stream.Float64()))
	}
}
