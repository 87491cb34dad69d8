// Package sweep runs any simulator over a grid of parameters.
//
// A [Model] declares parameters and metrics. [Load] reads a spec for it, and returns a [Plan] with the spec's
// points. A point has a value for each parameter, and a run is one rep (repetition) of a point. [Plan.Run] finds
// the runs that a results folder lacks, hands them to a pool of simulators, and stores their rows in Parquet files
// called parts. [Open] reads a folder back as a status, as rows or as a summary, and does not need the model.
//
//	plan, err := sweep.Load(ctx, model, "study.yaml", sweep.Overrides{})
//	progress, err := plan.Run(ctx, "results/study", sweep.Options{})
//	results, err := sweep.Open(ctx, model, "results/study")
//	summary, err := results.Summarize(ctx)
//
// A run's seed comes from the spec's seed and the rep, and the summary's sums are exact. So neither the rows nor
// the summary depend on workers, shards, interruptions, or the order in which a sweep grew.
//
// This package holds only what users call. The work is done in stages, which are the packages under internal. They
// are listed in docs/architecture.md.
package sweep

import (
	"github.com/rtsweep/rtsweep/sweep/internal/build"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// ErrBadInput is matched, with errors.Is, by every error that the user can mend
// by changing a spec, an input file or the choice of folder.
var ErrBadInput = usererr.Err

// ToolVersion returns the release, and the commit if the build recorded one.
func ToolVersion() string { return build.ToolVersion() }
