package sweep

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Settings returns the run's resolved values as the flag --set takes them, such as "servers=2". It leaves out nulls,
// and the defaults that the user did not give. A file is named by the path from which it was read.
func (r *Replay) Settings() (settings []string) {
	point := r.point
	for param, v := range point.Values {
		if v.IsNull() || v.IsDefault() && !v.Given() {
			continue
		}
		text := point.Catalog.Format(param, v)
		if v.File != nil {
			text = v.File.Path
		} else if point.Catalog.Params[param].Type == model.Text && strings.Contains(text, ",") {
			text = strconv.Quote(text)
		}
		settings = append(settings, point.Catalog.Names[param]+"="+text)
	}
	return settings
}

// Searched names the parameter that the run's search for a threshold moves, and then those that are derived from it.
// It returns nil for a run that is no such search.
func (r *Replay) Searched() (names []string) {
	search := r.point.Study.Threshold
	if search == nil {
		return nil
	}
	names = append(names, search.Param)
	for _, derived := range search.Derived {
		names = append(names, r.point.Catalog.Names[derived.Param])
	}
	return names
}

// CommandLine returns the line that a POSIX shell takes to run this program with some arguments.
func CommandLine(args ...string) string { return usererr.Command(args...) }

// A Change gives one parameter of a run another value.
type Change struct {
	// Param is the parameter's place in [Description].Params.
	Param int
	// Content replaces the content of the parameter's file, unless it is nil. Otherwise Number is the new value.
	Content []byte
	Number  float64
}

// A Variant is a run that its plan does not have. It serves a search that tries many inputs, and stores none of them.
type Variant struct {
	// Seconds is the model's guess at the time of the run.
	Seconds float64

	run   *Replay
	point *plan.Point
}

// Vary returns the run with some changes, and with the same seed. The model resolves the new point, and may refuse it.
func (r *Replay) Vary(changes ...Change) (*Variant, error) {
	point := r.plan.AsWritten(r.point.Index, new(plan.Point))
	for _, change := range changes {
		old, name := point.Values[change.Param], point.Catalog.Names[change.Param]
		at := usererr.Place(name)
		switch {
		case change.Content == nil:
			v, err := point.Catalog.Parse(change.Param, strconv.FormatFloat(change.Number, 'f', -1, 64), at)
			if err != nil {
				return nil, err
			}
			point.Values[change.Param] = v
		case old.File == nil:
			return nil, at.Errorf("it names no file whose content could change")
		default:
			file := &model.Input{Name: old.File.Name, Path: old.File.Path, Data: change.Content}
			file.Hash = output.HashOf(file.Data)
			point.Values[change.Param] = point.Catalog.NewFileValue(change.Param, file, at)
		}
	}
	seconds, err := point.Resolve()
	if err != nil {
		return nil, err
	}
	return &Variant{Seconds: seconds, run: r, point: point}, nil
}

// Run performs the variant on a simulator of the plan's model, and returns its row.
func (v *Variant) Run(ctx context.Context, simulator Simulator) (row *output.Batch, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			row, err = nil, fmt.Errorf("the simulator panicked: %v", cause)
		}
	}()
	schema := v.run.plan.Schema()
	metrics := make([]float64, len(schema.Metrics))
	if err := simulator.Run(ctx, publicPoint(&v.point.Point), v.point.Seed(v.run.rep), metrics); err != nil {
		return nil, err
	}
	row = output.NewBatch(schema.Manifest.RunColumns())
	firstMetric := schema.AppendRuns(row, v.point, v.run.rep, 1)
	for i, value := range metrics {
		row.Append(firstMetric+i, output.Cell{Number: value}, 1)
	}
	return row, nil
}
