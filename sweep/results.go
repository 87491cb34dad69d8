package sweep

import (
	"cmp"
	"context"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/execute"
	"github.com/rtsweep/rtsweep/sweep/internal/query"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Results is a results folder, checked and open for reading.
type Results struct {
	Manifest *output.Manifest
	Status   Status
	// Narrowing is nil unless the results come from [Results.Where] or [Results.WhereRuns].
	Narrowing *Narrowing

	folder *query.Results
}

// Status says how far a sweep is.
type Status struct {
	Done     int64         `json:"done"`
	Total    int64         `json:"total"`
	Missing  int64         `json:"missing"`
	Complete bool          `json:"complete"`
	Studies  []StudyStatus `json:"studies"`
	// Failed counts those of the missing runs that were tried; see [Results.Failures].
	Failed int64 `json:"failed"`
	// Gaps lists the first points that lack runs.
	Gaps []Gap `json:"gaps"`
	// Problems names the parts that must not be read as data. Their runs count as missing.
	Problems []string `json:"problems"`
	// Capped names the points that have reached max_reps before their precision.
	Capped []string `json:"capped,omitempty"`
	// Outdated is nil unless some runs were made before a [Correction] that concerns them. They count as done.
	Outdated *output.Outdated `json:"outdated,omitempty"`
	// NewWarnings holds the warnings about the input files that today's readers give, and that the release which
	// made the folder did not.
	NewWarnings []string `json:"new_warnings,omitempty"`
}

// A StudyStatus counts the runs of one study. See [query.StudyStatus] for its fields.
type StudyStatus query.StudyStatus

// A Gap is the missing runs of one point. See [query.Gap] for its fields.
type Gap query.Gap

// Open checks the hashes of a folder's parts and counts its runs. The model may be nil. Without
// it no run is known to be outdated, and a folder that has lost its table of points does not open.
func Open(ctx context.Context, model Model, dir string) (*Results, error) {
	return open(ctx, model, osFolder(dir))
}

func open(ctx context.Context, model Model, folder output.Folder) (*Results, error) {
	r, err := query.Open(ctx, adapt(model), folder, execute.Quick)
	if err != nil {
		return nil, err
	}
	return &Results{Manifest: r.Manifest, Status: statusOf(r), folder: r}, nil
}

func statusOf(r *query.Results) Status {
	total := r.Status.Total
	s := Status{
		Done: r.Status.Done, Total: total, Missing: total - r.Status.Done, Complete: r.Status.Complete,
		Gaps: []Gap{}, Problems: append([]string{}, r.Status.Problems...), Capped: r.Status.Capped,
		Outdated: r.Outdated.Description, NewWarnings: r.Outdated.NewWarnings, Failed: r.Status.Failed,
	}
	for _, study := range r.Status.Studies {
		s.Studies = append(s.Studies, StudyStatus(study))
	}
	for _, gap := range r.Status.Gaps {
		s.Gaps = append(s.Gaps, Gap(gap))
	}
	return s
}

// Dir returns the path of the folder.
func (r *Results) Dir() string { return r.folder.Dir() }

// ResumeCommand returns the command line that runs what is missing or damaged.
func (r *Results) ResumeCommand() string { return r.folder.ResumeCommand() }

// ReproduceCommands returns the command lines that check the folder, and that make it anew.
func (r *Results) ReproduceCommands() []string {
	return []string{
		r.folder.Command("verify", r.Dir(), "--all"),
		r.folder.Command("run", r.folder.AsSpec, "-o", r.Manifest.Name+"-again"),
	}
}

// ReportCommand returns the command line that draws the folder which [Results.ReproduceCommands] make.
func (r *Results) ReportCommand(flags ...string) string {
	return usererr.Command(append([]string{"report", r.Manifest.Name + "-again"}, flags...)...)
}

// Sound returns an error that names the parts that must not be read, if there are any.
func (r *Results) Sound() error { return r.folder.Sound() }

// CheckFiles checks the files beside the parts against the hashes that were recorded when they were written: the
// manifest, the input files, the tables of points, the summary, the report and its figures. It returns how many
// match, and the paths of those that have no hash. The error names each changed file, and how to restore it.
func (r *Results) CheckFiles() (intact int, unrecorded []string, err error) {
	return r.folder.CheckFiles()
}

// Runs returns all rows with the derived metrics, sorted by point and rep. So the table is the same however the
// runs were made.
func (r *Results) Runs(ctx context.Context) (output.Table, error) {
	table, err := r.folder.Runs(ctx, r.metricNames(), false)
	return table, cmp.Or(r.Sound(), err)
}

// Rerun simulates stored runs again, and returns an error unless every column
// comes out the same, bit for bit. It takes all runs, or a sample spread over the
// sweep: one in a hundred, at least 64 and at most 1,000. It returns how many.
// Outdated runs are left out, since they are known to be wrong.
func (r *Results) Rerun(ctx context.Context, model Model, all bool, workers int) (int64, error) {
	runs := r.folder.Outdated.Others()
	if r.Narrowing != nil {
		spans := runs.Spans
		runs = runs.Only(func(place int) bool { return r.folder.Inventory.Has(spans[place].Point, spans[place].FirstRep) })
	}
	return execute.Verify(ctx, adapt(model), r.Manifest, runs, all, workers)
}
