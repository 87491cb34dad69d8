package app

import (
	"errors"
	"fmt"
	"io"

	"github.com/rtsweep/rtsweep/sweep"
)

// An outcome is what run --json prints. For a shard or for some studies,
// Complete and the counts cover only that share.
type outcome struct {
	Name  string `json:"name"`
	Dir   string `json:"dir"`
	Shard string `json:"shard,omitempty"`
	// Studies is nil unless --study has left some studies out. Left then lists
	// those of them that lack runs, once the sweep has been summarized.
	Studies  []string            `json:"studies,omitempty"`
	Left     []sweep.StudyStatus `json:"left,omitzero"`
	Complete bool                `json:"complete"`
	Total    int64               `json:"total"`
	// Done counts the stored runs. New counts the stored runs that this command
	// simulated.
	Done int64 `json:"done"`
	New  int64 `json:"new"`
	// Failed counts the runs that were tried, and gave no row.
	Failed  int64    `json:"failed"`
	Seconds float64  `json:"seconds"`
	Report  string   `json:"report,omitempty"`
	Notes   []string `json:"notes"`
	Capped  []string `json:"capped"`
	Error   string   `json:"error,omitempty"`
	// Stopped is true if an error cut the command short. It is false if the
	// command went on to its end, even though some runs have failed.
	Stopped bool `json:"stopped"`
	// FolderTaken is true if the spec is sound, but the folder was refused
	// because it holds something else.
	FolderTaken bool `json:"folder_taken,omitempty"`
	// triedAll is true if every run has a row, or has failed.
	triedAll bool
}

func newOutcome(plan *sweep.Plan, dir string, shard sweep.Shard) *outcome {
	o := &outcome{Name: plan.Name(), Dir: dir, Notes: append([]string{}, plan.Notes()...), Capped: []string{}}
	o.Studies = plan.OnlyStudies()
	if shard.Count > 1 {
		o.Shard = shard.String()
	}
	return o
}

// endWith records the error with which the command ends, if there is one.
func (o *outcome) endWith(err error) {
	if err != nil {
		o.Error = err.Error()
		o.Stopped = !errors.Is(err, sweep.ErrFailedRuns)
	}
}

// tell prints how many runs are done. It is for a sweep that has begun to
// simulate or had nothing to run, and not for a sweep that was refused.
func (o *outcome) tell(w io.Writer, hasRounds bool) {
	what, state := partOf(o.Dir, o.Studies), "is complete"
	if o.Shard != "" {
		what = fmt.Sprintf("shard %s of %s", o.Shard, what)
	}
	if o.Shard != "" && hasRounds {
		state = "has done its share of the rounds so far"
	}
	switch {
	case o.triedAll && o.Failed > 0:
		fmt.Fprintf(w, "%s: %d of %d runs are saved, %d of them new, in %s\n",
			what, o.Done, o.Total, o.New, roughTime(o.Seconds))
	case !o.Complete:
		fmt.Fprintf(w, "%s: %d of %d runs are saved; the same command goes on from there\n", what, o.Done, o.Total)
	case o.New == 0:
		fmt.Fprintf(w, "%s %s (%s); nothing to run\n", what, state, counted(o.Total, "run"))
	default:
		fmt.Fprintf(w, "%s %s (%s): %s in %s\n",
			what, state, counted(o.Total, "run"), counted(o.New, "new run"), roughTime(o.Seconds))
	}
}
