// Package sweep runs any simulator over a grid of parameters.
//
// A [Model] declares parameters and metrics. [Load] reads a spec for it and
// returns a [Plan]: the points, but not the runs, which are a point and a rep.
// [Plan.Run] finds the runs that a results folder lacks, hands them in blocks to
// a pool of simulators, and stores the rows in Parquet parts. [Open] reads a
// folder back, with no need for the model, as a status, rows or a summary.
//
// A run's seed comes from the spec's seed and the rep, and the summary's sums are
// exact. So neither rows nor summary depend on workers, shards, interruptions,
// or the order in which a sweep grew.
//
// This package is only the public face. Each stage is a package under internal/;
// docs/architecture.md has the map.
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
