package taskset

import (
	"math"

	"github.com/rtsweep/rtsweep/rng"
)

// An ExecModel is the shape of the distribution of a job's work. Every shape has the task's mean, and stays between
// its BCET (or 0, if it has none) and its WCET.
type ExecModel int

// These are the shapes. The reach is the distance from the mean to the nearer limit: with a BCET of 4 ms, a mean of
// 6 ms and a WCET of 10 ms, it is 2 ms.
const (
	// Uniform is flat over the mean ± the reach.
	Uniform ExecModel = iota
	// Fixed is always the mean.
	Fixed
	// Normal has a third of the reach as its deviation, and is cut off at the reach.
	Normal
	// Bimodal is either the WCET or a short time: the BCET, or else half the mean.
	Bimodal
)

// Execution says how much work jobs have.
type Execution struct {
	Model ExecModel
	// Ratio gives the mean of a task that has no ACET. It is above 0 and at most 1, and says how far that mean lies
	// from the BCET (or 0) toward the WCET.
	Ratio float64
}

// Draws gives the work of each job of one task.
type Draws struct {
	model           ExecModel
	seed            uint64
	meanMs, reachMs float64
	// Under Bimodal, a job takes wcetMs with the chance pLonger, and otherwise shortMs.
	shortMs, wcetMs, pLonger float64
	// listed is nil unless the task lists the work of its jobs.
	listed *Jobs
}

// Draws returns the draws for the task with the given index in its set.
func (e Execution) Draws(task *Task, index int, seed uint64) Draws {
	d := Draws{model: e.Model, wcetMs: task.WCETMs, meanMs: task.ACETMs, shortMs: task.BCETMs}
	d.seed = rng.Derive(rng.Derive(seed, workStream), uint64(index))
	if task.Jobs != nil && len(task.Jobs.WorkMs) > 0 {
		d.listed = task.Jobs
	}
	if d.meanMs == 0 {
		d.meanMs = min(task.WCETMs, task.BCETMs+float64(e.Ratio*(task.WCETMs-task.BCETMs)))
	}
	if e.Model != Fixed {
		d.reachMs = min(d.meanMs-task.BCETMs, task.WCETMs-d.meanMs)
	}
	if d.shortMs == 0 {
		d.shortMs = float64(d.meanMs / 2)
	}
	if d.shortMs < d.wcetMs {
		d.pLonger = (d.meanMs - d.shortMs) / (d.wcetMs - d.shortMs)
	}
	return d
}

// WorkMs returns the work of one job.
func (d *Draws) WorkMs(number int64) float64 {
	if d.reachMs == 0 && d.model != Bimodal && d.listed == nil {
		return d.meanMs
	}
	if d.model == Uniform && d.listed == nil {
		return d.meanMs - d.reachMs + float64(2*d.reachMs*uniformAt(d.seed, number))
	}
	var workMs [1]float64
	d.Fill(workMs[:], number)
	return workMs[0]
}

// Fill sets workMs to the work of consecutive jobs, from the job numbered first.
// A job's work depends on its number alone, not on what was drawn before.
func (d *Draws) Fill(workMs []float64, first int64) {
	if d.listed != nil {
		for i := range workMs {
			workMs[i] = d.listed.WorkMs[(first+int64(i))%int64(len(d.listed.WorkMs))]
		}
		return
	}
	stream := rng.New(d.seed)
	stream.Skip(uint64(first))
	switch d.model {
	case Uniform, Fixed:
		lowMs, widthMs := d.meanMs-d.reachMs, 2*d.reachMs
		for i := range workMs {
			workMs[i] = lowMs + float64(widthMs*stream.Float64())
		}
	case Normal:
		for i := range workMs {
			own := rng.New(stream.Uint64())
			z := own.Normal()
			for math.Abs(z) >= 3 {
				z = own.Normal()
			}
			workMs[i] = d.meanMs + float64(d.reachMs*(z/3))
		}
	case Bimodal:
		for i := range workMs {
			workMs[i] = d.shortMs
			if stream.Float64() < d.pLonger {
				workMs[i] = d.wcetMs
			}
		}
	}
}
