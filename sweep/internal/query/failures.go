package query

import (
	"context"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A Failure is a run that failed.
type Failure struct {
	Study string `json:"study"`
	// Params has a value for each parameter: a float64, an int64, a bool, a string or nil. The failures of one point
	// share it.
	Params map[string]any `json:"params"`
	Rep    int64          `json:"rep"`
	// Seed is the study's seed, as in a row.
	Seed int64 `json:"seed"`
	// Cause is exit, signal, timeout, bad-answer or error.
	Cause string `json:"cause"`
	// Message says what happened. For another process, it ends with the end of its stderr.
	Message string `json:"message"`
	// Attempts counts the tries in all sweeps so far.
	Attempts int64 `json:"attempts"`
	// Point lists the values that vary in the study, as "name=value".
	Point string `json:"point"`
	// Command is the command line that simulates the run again.
	Command string `json:"command"`
}

// Failures returns the failed runs, sorted by point and rep.
func (r *Results) Failures(ctx context.Context) ([]Failure, error) {
	failures := []Failure{}
	var requests []stored.Request
	err := r.EachPoint(ctx, func(point *stored.ListedPoint) error {
		failed := r.Inventory.FailedOf(point)
		if len(failed) == 0 {
			return nil
		}
		settings := point.Settings("null")
		f := Failure{Study: point.Study.Name, Seed: point.Study.Seed, Point: strings.Join(settings, " ")}
		f.Params = map[string]any{}
		for param, p := range r.Manifest.Params {
			f.Params[p.Name] = p.Type.Value(point.Table.Cell(point.Row, plan.TableFirstParam+param))
		}
		for _, span := range failed {
			f.Rep = span.FirstRep
			f.Command = r.ReplayCommand(f.Study, settings, f.Rep)
			requests = append(requests, stored.Request{Span: span, Tag: len(failures)})
			failures = append(failures, f)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return failures, r.readCauses(ctx, requests, failures)
}

// readCauses fills in what failures/ says of each failure. The tag of a request is an index into failures.
func (r *Results) readCauses(ctx context.Context, requests []stored.Request, failures []Failure) error {
	columns := r.Manifest.FailureColumns()
	rows := output.NewBatch(columns[plan.FirstParamColumn+len(r.Manifest.Params):])
	return r.Inventory.Failures.Read(ctx, requests, rows, func(requests []stored.Request) error {
		for _, w := range requests {
			f := &failures[w.Tag]
			f.Cause = rows.Format(int(w.Row), 0)
			f.Message = rows.Format(int(w.Row), 1)
			f.Attempts = int64(rows.Cell(int(w.Row), 2).Number)
		}
		return nil
	})
}

// ReplayCommand returns the command line that simulates one run of the folder again. The settings are
// "name=value", and must tell its point from the others in the study.
func (r *Results) ReplayCommand(study string, settings []string, rep int64) string {
	args := append([]string{"sim", r.AsSpec}, pointArguments(study, settings)...)
	return r.Command(append(args, "--rep", strconv.FormatInt(rep, 10))...)
}

// pointArguments returns the flags of sim that single a point out.
func pointArguments(study string, settings []string) []string {
	args := []string{"--study", study}
	for _, setting := range settings {
		args = append(args, "--set", setting)
	}
	return args
}
