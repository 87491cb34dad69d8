package experiments

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/scheduler"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

var (
	propertyPoints = flag.Int("points", 1500, "points that TestProperties draws")
	firstSeed      = flag.Uint64("first-seed", 0, "the seed of the first of those points")
)

// stretch is the factor by which a point is stretched. It multiplies all times, and all energies that are paid at an
// instant. That only changes the unit of time, so no count should change.
const stretch = 1000

// TestProperties draws points from the whole table of parameters, and checks each point against what the manual
// promises of every run. A failure prints its seed, its spec and its files. This command repeats the failure:
//
//	go test ./experiments -run Properties -first-seed SEED -points 1
func TestProperties(t *testing.T) {
	const mostFailures = 10
	workers := runtime.GOMAXPROCS(0)
	tallies := make([]map[string]int, workers)
	var all sync.WaitGroup
	for worker := range workers {
		c := newChecker(t)
		tallies[worker] = c.tally
		all.Go(func() {
			for i := worker; i < *propertyPoints && c.tally["failures"] < mostFailures; i += workers {
				c.check(*firstSeed + uint64(i))
			}
		})
	}
	all.Wait()
	total := map[string]int{}
	for _, tally := range tallies {
		for what, count := range tally {
			total[what] += count
		}
	}
	for _, what := range slices.Sorted(maps.Keys(total)) {
		t.Logf("%9d %s", total[what], what)
	}
	if *propertyPoints >= 1000 {
		checkCoverage(t, total)
	}
}

// checkCoverage fails if the draws no longer reach some kind of run, or if too many differences are excused as ties.
// A promised run is a run in which the policy promises to meet every deadline.
func checkCoverage(t *testing.T, total map[string]int) {
	wanted := []string{
		"promised runs with jitter", "promised runs with costs", "promised runs with stalls",
		"runs that missed", "runs with bounds on responses",
		"throttled runs", "overheated runs", "runs with a cooling for each cluster",
	}
	for _, p := range New().Describe().Params {
		wanted = append(wanted, "points with "+p.Name)
		if p.Name == "policy" {
			for _, name := range p.Words {
				wanted = append(wanted, "promised runs of "+name)
			}
		}
	}
	for _, what := range wanted {
		if total[what] == 0 {
			t.Errorf("there were no %s", what)
		}
	}
	if total["points"] < *propertyPoints*9/10 || total["points stretched"] < total["points"]*3/4 {
		t.Errorf("of %d draws, plan accepted %d, and %d were stretched",
			*propertyPoints, total["points"], total["points stretched"])
	}
	if total["ties between loops"] > total["runs"]/20 || total["ties on stretching"] > total["points stretched"]/5 {
		t.Errorf("too many differences were put down to ties")
	}
}

// A checker is one worker of TestProperties.
type checker struct {
	t         *testing.T
	ctx       context.Context
	model     *Model
	params    []sweep.Param
	simulator *simulator
	values    []float64
	dir       string
	tally     map[string]int

	// seed and drawing describe the point that is being checked.
	seed    uint64
	drawing *drawing
}

func newChecker(t *testing.T) *checker {
	model := New()
	description := model.Describe()
	return &checker{
		t: t, ctx: t.Context(), model: model, params: description.Params, simulator: model.newSimulator(),
		values: make([]float64, len(description.Metrics)), dir: t.TempDir(), tally: map[string]int{},
	}
}

// A trial is a run with its result, in a form that can be changed and performed again.
type trial struct {
	point    *sweep.Point
	stretch  float64
	platform engine.Platform
	workload engine.Workload
	policy   engine.Policy
	result   engine.Result
	// tasks is nil unless the run was timed.
	tasks []engine.TaskResult
}

func (c *checker) failf(stretch float64, format string, args ...any) {
	c.tally["failures"]++
	c.t.Errorf("seed %d, times × %g: %s\n%s",
		c.seed, stretch, fmt.Sprintf(format, args...), c.drawing.describe(c.dir, stretch))
}

func (c *checker) check(seed uint64) {
	c.seed, c.drawing = seed, newDrawing(c.model, c.params, seed)
	point, err := c.drawing.repair(c.ctx, c.dir)
	if err != nil {
		c.failf(1, "%v", err)
	}
	if point == nil {
		return
	}
	c.tally["points"]++
	for name := range c.drawing.values {
		c.tally["points with "+name]++
	}
	short := c.checkRun(point, 1)
	if short == nil || hasFixedTimes(point) || hasDeadlinePastLimit(short) {
		return
	}
	longPoint, _, err := c.drawing.plan(c.ctx, c.dir, stretch)
	if err != nil {
		c.failf(stretch, "%v", err)
	}
	if longPoint == nil {
		return // The stretched point is past some limit of the plan.
	}
	if long := c.checkRun(longPoint, stretch); long != nil {
		c.tally["points stretched"]++
		c.checkStretching(short, long)
	}
}

// hasFixedTimes reports whether a point has times that no parameter sets.
func hasFixedTimes(p *sweep.Point) bool {
	hasBuiltInChip := !p.IsNull(param.Chip) && p.Loaded(param.Chip) == nil
	return hasBuiltInChip || p.Text(param.Generator) == "automotive"
}

// hasDeadlinePastLimit reports whether stretching would give a deadline that the reader cuts short, with a note.
func hasDeadlinePastLimit(run *trial) bool {
	return slices.ContainsFunc(run.workload.Tasks, func(t taskset.Task) bool {
		return t.Deadline > taskset.MaxSpan/stretch
	})
}

// checkRun performs a point as a sweep does, and makes all the checks that need only this one run.
func (c *checker) checkRun(p *sweep.Point, stretch float64) *trial {
	run := c.newTrial(p, stretch)
	if run == nil {
		return nil
	}
	c.tally["runs"]++
	if run.workload.Horizon == 0 {
		return run
	}
	run.tasks = c.simulator.engine.TaskResults()
	c.tally["jobs"] += int(run.result.JobsReleased)
	c.tallyHeat(run)
	c.checkPromise(run)
	c.checkResponseBounds(run)
	if r := &run.result; !(r.EnergyMJ >= r.BoundMJ) {
		c.failf(stretch, "the energy of %v mJ is under the bound of %v mJ", r.EnergyMJ, r.BoundMJ)
	}
	c.checkLoops(run)
	return run
}

// newTrial performs a point. It returns nil if that fails.
func (c *checker) newTrial(p *sweep.Point, stretch float64) *trial {
	s := c.simulator
	if p.Text(param.Generator) == "automotive" && p.Float(param.Horizon) > 300 {
		p.SetFloat(param.Horizon, 300) // This generator ignores the drawn periods, and has some of 1 ms.
	}
	if err := s.Run(c.ctx, p, c.seed, c.values); err != nil {
		c.failf(stretch, "plan accepts the point, but its run fails: %v", err)
		return nil
	}
	run := &trial{
		point: p, stretch: stretch, platform: s.platform, workload: s.workload,
		policy: s.policies[p.Text(param.Policy)].value, result: s.outcome.Result,
	}
	run.workload.Tasks = slices.Clone(s.workload.Tasks)
	run.platform.Heat = heatOf(p)
	return run
}

// checkPromise fails if a policy misses a deadline where it says that it is safe.
func (c *checker) checkPromise(run *trial) {
	hazards := hazardsOf(run)
	if run.result.DeadlineMisses > 0 {
		c.tally["runs that missed"]++
	}
	traits := engine.TraitsOf(run.policy)
	if traits.NeverSleeps && run.result.SleepMs > 1e-6*run.workload.Horizon.Ms() {
		c.failf(run.stretch, "%s says that it never sleeps, and sleeps", run.point.Text(param.Policy))
	}
	if !mustMeetDeadlines(run, hazards) || !traits.IsSafe(&run.platform.Scheduling, hazards) {
		return
	}
	c.tally["promised runs of "+run.point.Text(param.Policy)]++
	if hazards&engine.Jitter != 0 {
		c.tally["promised runs with jitter"]++
	}
	if hazards&engine.ResumeCosts != 0 {
		c.tally["promised runs with costs"]++
	}
	if slices.ContainsFunc(run.workload.Tasks, func(t taskset.Task) bool { return t.Stall > 0 }) {
		c.tally["promised runs with stalls"]++
	}
	if run.result.DeadlineMisses > 0 {
		c.failf(run.stretch, "%s is called safe, and misses %d deadlines",
			run.point.Text(param.Policy), run.result.DeadlineMisses)
	}
}

// mustMeetDeadlines reports whether the set passed a test, or is feasible under a scheduler that is optimal for it.
func mustMeetDeadlines(run *trial, hazards engine.Hazards) bool {
	s := &run.platform.Scheduling
	if run.result.Temperatures.ThrottledMs > 0 {
		return false
	}
	if run.result.Schedulable {
		return true
	}
	if !run.result.Feasible || s.NonPreemptive || hazards&(engine.Jitter|engine.ResumeCosts|engine.CloseArrivals) != 0 {
		return false
	}
	if traits := engine.TraitsOf(s.Scheduler); traits.Optimal {
		return !traits.RoundsToQuanta || hasWholeQuanta(run)
	}
	return s.IsPartitionedEDF()
}

func hasWholeQuanta(run *trial) bool {
	quantum := taskset.FromMs(run.point.Float(param.Quantum))
	isOff := func(t taskset.Task) bool {
		isWhole := t.Period%quantum+t.Deadline%quantum+t.Offset%quantum+taskset.FromMs(t.WCETMs)%quantum == 0
		return !isWhole || t.WCETMs != taskset.FromMs(t.WCETMs).Ms() || t.IsListed()
	}
	return run.platform.Hardware == nil && run.workload.ArrivalSpread == 0 &&
		!slices.ContainsFunc(run.workload.Tasks, isOff)
}

// hazardsOf finds the hazards in the run itself. The notes find them in the parameters, so the two share no mistake.
func hazardsOf(run *trial) (hazards engine.Hazards) {
	p := &run.platform
	add := func(hazard engine.Hazards, isThere bool) {
		if isThere {
			hazards |= hazard
		}
	}
	states := []hardware.SleepState{{WakeMs: p.WakeLatencyMs}}
	clusters := []hardware.Cluster{{CoreSleep: states, SpeedChangeMs: p.SpeedChangeMs}}
	if p.Hardware != nil {
		clusters = p.Hardware.Clusters
	}
	for _, cluster := range clusters {
		add(engine.SlowWakeUp, cluster.LongestWakeMs() > 0 && !p.WakesLate)
		add(engine.LateWakeUp, cluster.LongestWakeMs() > 0 && p.WakesLate)
		add(engine.SlowSpeedChange, cluster.SpeedChangeMs > 0)
	}
	for _, task := range run.workload.Tasks {
		add(engine.Jitter, task.Jitter > 0)
		add(engine.CloseArrivals, task.LeastGap() < task.Period)
	}
	add(engine.ResumeCosts, p.Scheduling.PreemptionCostMs+p.Scheduling.MigrationCostMs > 0)
	add(engine.DenseSet, !run.result.Feasible)
	return hazards
}

// checkResponseBounds fails if a job takes longer than the bound that is shown for its task.
func (c *checker) checkResponseBounds(run *trial) {
	isBounded := false
	for i, task := range run.tasks {
		isBounded = isBounded || task.ResponseBoundMs < math.Inf(1)
		if task.MaxResponseMs > task.ResponseBoundMs*(1+1e-9)+1e-8 {
			c.failf(run.stretch, "task %d responds in %v ms, past its bound of %v ms",
				i+1, task.MaxResponseMs, task.ResponseBoundMs)
			return
		}
	}
	if isBounded {
		c.tally["runs with bounds on responses"]++
	}
}

// checkLoops performs a run in every loop of the engine that can perform it. It checks that the loops agree, and that
// each trace adds up to its own row.
//
// Two switches choose the loop. Asking for a trace keeps the fast path in its event loop, and keeps the kernel in its
// general loop. Naming the scheduler keeps a run off the fast path.
func (c *checker) checkLoops(run *trial) {
	schedulers := []engine.Scheduler{run.platform.Scheduling.Scheduler}
	if run.point.Text(param.Scheduler) == "edf" {
		schedulers = []engine.Scheduler{nil, scheduler.EDF()}
	}
	for _, scheduler := range schedulers {
		for _, isTraced := range []bool{false, true} {
			if !isTraced && scheduler == run.platform.Scheduling.Scheduler {
				continue // This loop has performed the run already.
			}
			other := *run
			other.platform.Scheduling.Scheduler = scheduler
			loop := fmt.Sprintf("with a trace: %v, in the kernel: %v", isTraced, scheduler != nil)
			if isTraced {
				sums := newTraceSums(&other)
				other.result = c.perform(&other, sums.add)
				row := other.result
				row.Timing.Measured = row.Timing.Measured && !c.isTimedAcrossTie(&other)
				if faults := sums.against(&row); faults != nil {
					c.failf(run.stretch, "the row is not its trace (%s): %s", loop, strings.Join(faults, "; "))
				}
			} else {
				other.result = c.perform(&other, nil)
			}
			if faults := c.differences(run, &other, "ties between loops"); faults != nil {
				c.failf(run.stretch, "another loop (%s) differs: %s", loop, strings.Join(faults, "; "))
			}
		}
	}
}

func (c *checker) checkStretching(short, long *trial) {
	if faults := c.differences(short, long, "ties on stretching"); faults != nil {
		c.failf(1, "stretching all times changes counts: %s", strings.Join(faults, "; "))
	}
}

func (c *checker) perform(run *trial, trace func(engine.Event)) engine.Result {
	platform := run.platform
	platform.TightBound = false
	s := &c.simulator.engine
	s.Trace = trace
	result, err := s.Run(c.ctx, &platform, &run.workload, run.policy)
	s.Trace = nil
	if err != nil {
		c.failf(run.stretch, "%v", err)
	}
	return result
}
