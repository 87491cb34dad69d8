package experiments

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/sweep"
)

const (
	maxJobs = 1e10
	// maxMeanFill keeps the size of a filled set nine deviations below taskset.MaxTasks.
	maxMeanFill = 9500
)

// A taskFile has what every point asks of a file, worked out once.
type taskFile struct {
	*taskset.File
	jobsPerMs float64
	allACET   bool
}

func newTaskFile(file *taskset.File) *taskFile {
	lacksACET := func(t taskset.Task) bool { return t.ACETMs == 0 }
	return &taskFile{file, taskset.JobsPerMs(file.Tasks), !slices.ContainsFunc(file.Tasks, lacksACET)}
}

// Resolve implements sweep.Model.
func (m *Model) Resolve(p *sweep.Point) (seconds float64, err error) {
	resolvePlatform(p)
	resolve := resolveGenerator
	if !p.IsNull(pTaskFile) {
		resolve = resolveFile
	}
	tasks, jobsPerMs, err := resolve(p)
	if err != nil {
		return 0, err
	}
	jobs := float64(jobsPerMs * p.Float(pHorizon))
	if jobs > maxJobs {
		return 0, p.Errorf([]int{pHorizon, pTaskFile, pPeriodMenu, pPeriodMin, pTasks},
			"a run of %g ms would release about %.2g jobs, past the limit of 10^10 simulated jobs a run", p.Float(pHorizon), jobs)
	}
	nsPerJob := 45.0
	if p.Text(pPolicy) == "la-hybrid" {
		nsPerJob *= 10
	}
	if !sharesSpeed(p) {
		nsPerJob += float64(8 * p.Float(pCores))
	}
	return (2000 + float64(tasks*(500+p.Float(pCores))) + float64(jobs*nsPerJob)) / 1e9, nil
}

func resolvePlatform(p *sweep.Point) {
	if model := powerOf(p); p.Text(pCriticalSpeed) == "auto" || model.Discrete() && !p.Given(pCriticalSpeed) {
		p.SetFloat(pCriticalSpeed, model.EfficientSpeed(p.Float(pAlwaysOn)))
	}
	if p.Text(pSleepThreshold) == "derived" {
		p.SetNull(pSleepThreshold)
	}
	if p.Text(pPartition) == "worst-fit" {
		p.SetNull(pPartitionCapacity)
	}
}

func resolveFile(p *sweep.Point) (tasks, jobsPerMs float64, err error) {
	file := p.Loaded(pTaskFile).(*taskFile)
	p.SetNull(pTasks, pUtilization, pGenerator, pMaxTaskUtilization, pPeriodMin, pPeriodMax, pPeriodStep, pPeriodDistribution, pPeriodMenu)
	if file.allACET {
		p.SetNull(pExecRatio)
	}
	if file.Cores > 0 && !p.Given(pCores) {
		if file.Cores > engine.MaxCores {
			return 0, 0, p.Errorf([]int{pTaskFile}, "%s has %d processors, past the limit of 1,024 cores", p.Text(pTaskFile), file.Cores)
		}
		p.SetFloat(pCores, float64(file.Cores))
	}
	if file.Horizon > 0 && !p.Given(pHorizon) {
		p.SetFloat(pHorizon, file.Horizon.Ms())
	}
	return float64(len(file.Tasks)), file.jobsPerMs, nil
}

func resolveGenerator(p *sweep.Point) (tasks, jobsPerMs float64, err error) {
	g := generatorOf(p, nil)
	if len(g.Periods.Menu) > 0 {
		p.SetNull(pPeriodMin, pPeriodMax, pPeriodStep, pPeriodDistribution)
	} else if g.Periods.Empty() {
		return 0, 0, p.Errorf([]int{pPeriodMin, pPeriodMax, pPeriodStep}, "no multiple of period_step_ms (%g) lies from period_min_ms (%g) to period_max_ms (%g)",
			p.Float(pPeriodStep), p.Float(pPeriodMin), p.Float(pPeriodMax))
	}
	if g.FillUpTo > 0 {
		p.SetNull(pTasks)
		if tasks = 2*g.TotalUtilization/g.FillUpTo + 1; tasks > maxMeanFill {
			err = p.Errorf([]int{pMaxTaskUtilization, pCores, pUtilization},
				"fill would draw about %.0f tasks, too near or past the limit of 10,000 tasks; raise max_task_utilization", tasks)
		}
	} else {
		p.SetNull(pMaxTaskUtilization)
		if tasks = float64(g.Tasks); g.TotalUtilization > tasks+engine.Tolerance {
			err = p.Errorf([]int{pTasks, pCores, pUtilization},
				"impossible point: utilization %g × %d cores is more than %d tasks can carry; raise tasks, or leave the point out with where",
				p.Float(pUtilization), p.Int(pCores), g.Tasks)
		}
	}
	return tasks, tasks * g.Periods.JobsPerMs(), err
}
