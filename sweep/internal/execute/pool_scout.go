package execute

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

const (
	// A scout sets out after this many runs have failed.
	suspectFailures = 32
	// It tries this many runs of each study.
	scoutedRuns = 64
)

// A scout keeps a broken program from failing a million times in a sweep that keeps going.
//
// The first runs of a sweep all lie in one corner of the grid, so their failures say little about the rest. If they
// all fail and the folder has no row, the workers pause while the scout tries runs from all over the grid. The sweep
// stops only if those fail too. The scout stores nothing, as its runs may belong to other shards.
type scout struct {
	job *Job
	// hope ends once any run has succeeded, or the job stops.
	hope      context.Context
	succeeded context.CancelFunc
	failures  atomic.Int64

	once    sync.Once
	verdict error
}

func newScout(ctx context.Context, j *Job) *scout {
	s := &scout{job: j}
	s.hope, s.succeeded = context.WithCancel(ctx)
	// In a small sweep, scouting would take about as long as going on.
	isSmall := j.Schema.Plan.Runs() <= int64(2*(suspectFailures+scoutedRuns*len(j.Schema.Plan.Studies)))
	if !j.KeepGoing || len(j.Earlier.Spans) > 0 || isSmall {
		s.succeeded()
	}
	return s
}

// count takes note of a worker's results.
func (s *scout) count(d *delivery) {
	if s.hope.Err() != nil {
		return
	}
	s.failures.Add(int64(len(d.failures)))
	if slices.ContainsFunc(d.chunks, func(c chunk) bool { return c.reps > 0 }) {
		s.succeeded()
	}
}

// check returns an error if the sweep should stop. It blocks while the scout is out.
func (s *scout) check() error {
	if s.hope.Err() != nil || s.failures.Load() < suspectFailures {
		return nil
	}
	s.once.Do(func() { s.verdict = s.search() })
	return s.verdict
}

func (s *scout) search() error {
	p := s.job.Schema.Plan
	// The choice is random, so that another attempt at the sweep looks at other runs.
	runs := SpreadRuns(p, scoutedRuns, rand.Uint64())
	failures := make([]error, len(runs))
	var group errgroup.Group
	group.SetLimit(s.job.Workers)
	for i := 0; i < len(runs) && s.hope.Err() == nil; i++ {
		group.Go(func() error {
			w := Worker{Plan: p, Tolerance: Tolerance{Retries: s.job.Retries}}
			if failures[i] = w.simulate(s.hope, runs[i]); failures[i] == nil {
				s.succeeded()
			}
			return nil
		})
	}
	_ = group.Wait() // the errors are in failures
	if s.hope.Err() != nil {
		return nil
	}
	if s.job.Earlier.Folder.HasParts() {
		return nil // another shard has stored rows meanwhile
	}
	// Only the text is kept, since the advice for a single failed run does not apply.
	return fmt.Errorf("the sweep stops early: no run has succeeded, and %d more from all over the grid have "+
		"failed too. One of them is %s", len(runs), failures[0].Error())
}

// SpreadRuns returns blocks of one run each, at most the given number for each study. It divides a study's runs into
// that many equal ranges, and draws a run from each. So a study with few points has each of them tried.
func SpreadRuns(p *plan.Plan, each int64, seed uint64) (runs []Block) {
	stream := rng.New(seed)
	for _, study := range p.Studies {
		total := int64(study.End-study.First) * study.Reps
		count := min(each, total)
		for i := range count {
			first, end := i*total/count, (i+1)*total/count
			pick := first + int64(stream.Uint64()%uint64(end-first))
			runs = append(runs, NewBlock(study.First+int(pick/study.Reps), pick%study.Reps, 1))
		}
	}
	return runs
}
