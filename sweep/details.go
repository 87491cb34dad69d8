package sweep

import (
	"context"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/detail"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A Detail describes a table that has several rows for each stored run, such as one for each of its tasks.
type Detail struct {
	// Model is the one that has made the runs.
	Model   Model
	Columns []output.Column
	// NewInspector returns the state of one worker, given its first run. [Replay.Model] is the same for all runs.
	NewInspector func(first *Replay) Inspector
}

// An Inspector is a Simulator that can tell more of a run than its metrics. It must give the metrics that are stored,
// bit for bit, but may give a value where a null is stored.
type Inspector interface {
	Simulator
	// Rows is called after each Run. It passes the rows of that run to yield, in one batch or in several, and may
	// reuse a batch once yield has returned. Its note, unless that is empty, is a sentence for the user, with no full
	// stop. Equal notes are shown once, with the number of their runs.
	Rows(ctx context.Context, run *Replay, yield func(*output.Batch) error) (note string, err error)
}

// DetailOptions say how [Results.Details] goes about its work. They do not change the table.
type DetailOptions struct {
	// Workers is how many runs are replayed at once. The default is [DefaultWorkers].
	Workers int
	// Progress, if not nil, is called very often. Its New counts the runs that have been replayed.
	Progress func(Progress)
	// Note, if not nil, is called for each note, after the table's last row.
	Note func(text string)
}

// Details replays the stored runs, from the folder's own copies of the input files, and returns their rows as a
// stream. The runs come in the order of [Results.Runs]. Each row begins with the same columns as there, up to the last
// parameter. If one of those has the name of one of the table's own columns, the table's gets a trailing _.
//
// After [Results.WhereRuns], only the kept runs are replayed. If one of them is outdated, all are refused. The
// stream ends with an error at the first run that does not give its stored row.
func (r *Results) Details(ctx context.Context, d Detail, options DetailOptions) (output.Table, error) {
	if err := r.Sound(); err != nil {
		return output.Table{}, err
	}
	p, total, err := detail.Prepare(ctx, adapt(d.Model), &r.folder.Source)
	if err != nil {
		return output.Table{}, err
	}
	var metrics []string
	for _, metric := range r.Manifest.Metrics {
		metrics = append(metrics, metric.Name)
	}
	runs, err := r.folder.Runs(ctx, metrics, true)
	if err != nil {
		return output.Table{}, err
	}
	source := &detail.Source{
		Runs: runs, Manifest: r.Manifest, Plan: p, Columns: d.Columns, Workers: options.Workers,
		NewInspector: func() detail.Inspector { return (&inspection{Detail: d, plan: p, manifest: r.Manifest}).replay },
		Progress:     func(int64) {}, Note: func(string) {},
	}
	if options.Workers == 0 {
		source.Workers = DefaultWorkers()
	}
	if options.Progress != nil {
		source.Progress = func(done int64) { options.Progress(Progress{Total: total, New: done}) }
	}
	if options.Note != nil {
		source.Note = options.Note
	}
	return source.Table(ctx), nil
}

// An inspection is one worker's part in making the table of a Detail.
type inspection struct {
	Detail
	plan     *plan.Plan
	manifest *output.Manifest
	// These are made for the first run.
	inspector Inspector
	metrics   []float64
	check     detail.Check
}

// replay performs a stored run, compares it with its row, and only then asks for its details.
func (in *inspection) replay(ctx context.Context, stored *detail.Run, yield func(*output.Batch) error) (string, error) {
	run, err := (&Replay{plan: in.plan, point: stored.Point, rep: stored.Rep}).settledBy(stored.Stored)
	if err != nil {
		return "", err
	}
	if in.inspector == nil {
		in.start(run)
	}
	clear(in.metrics)
	if err := in.inspector.Run(ctx, run.Point(), run.Seed(), in.metrics); err != nil {
		return "", err
	}
	if err := in.check.Compare(stored, in.metrics); err != nil {
		return "", err
	}
	return in.inspector.Rows(ctx, run, yield)
}

func (in *inspection) start(first *Replay) {
	var names []string
	for _, metric := range first.Model().Describe().Metrics {
		names = append(names, metric.Name)
	}
	in.inspector = in.NewInspector(first)
	in.metrics = make([]float64, len(names))
	in.check = detail.NewCheck(in.manifest, names)
}
