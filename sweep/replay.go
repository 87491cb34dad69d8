package sweep

import (
	"context"
	"fmt"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/execute"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Replay is one run of a plan.
type Replay struct {
	plan  *plan.Plan
	point *plan.Point
	rep   int64
	// outcome has the metrics of a threshold, once the replay is settled. Otherwise it is nil. It is a pointer so
	// that a Replay stays comparable.
	outcome *[]float64
}

// Find returns a rep of the one point that has the given "name=value" settings,
// in the named study or, if that is empty, in any.
func (p *Plan) Find(studyName string, settings []string, rep int64) (*Replay, error) {
	if rep < 0 || rep >= spec.MaxRuns {
		return nil, usererr.Place("--rep").Errorf("it counts from 0, and is limited to 10^12")
	}
	point, err := p.plan.Find(studyName, settings)
	if err != nil {
		return nil, err
	}
	return &Replay{plan: p.plan, point: p.plan.Point(point.Index), rep: rep}, nil
}

// Point returns the run's resolved point.
func (r *Replay) Point() *Point { return publicPoint(&r.point.Point) }

// Seed returns the seed that the simulator is given.
func (r *Replay) Seed() uint64 { return r.point.Seed(r.rep) }

// Name tells the run from the others of its plan, as in "study main, cores=4, rep 7".
func (r *Replay) Name() string {
	parts := []string{"study " + r.point.Study.Name}
	if settings := r.point.String(); settings != "" {
		parts = append(parts, settings)
	}
	return fmt.Sprintf("%s, rep %d", strings.Join(parts, ", "), r.rep)
}

// Command returns the command line that repeats the run.
func (r *Replay) Command() string { return r.point.Command(r.rep) }

// Run performs the run on a simulator of the plan's model, and returns its row. If the simulator is nil, it makes
// one.
func (r *Replay) Run(ctx context.Context, simulator Simulator) (*output.Batch, error) {
	schema := r.plan.Schema()
	worker := execute.Worker{Plan: r.plan}
	if simulator != nil {
		settled, err := r.Settled(ctx)
		if err != nil {
			return nil, err
		}
		worker.Simulator = settledSimulator{simulator, settled}
	}
	row := output.NewBatch(schema.Manifest.RunColumns())
	if err := worker.Rows(ctx, execute.NewBlock(r.point.Index, r.rep, 1), schema, row); err != nil {
		return nil, err
	}
	return row, nil
}
