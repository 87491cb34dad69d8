package execute

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// checkCovered refuses a folder with a run that the plan does not have.
func (r *Runner) checkCovered(ctx context.Context, t *target) error {
	const uncovered = "the spec no longer covers the stored runs: "
	for spans := range t.inventory.Points() {
		last := spans[len(spans)-1]
		if index := r.Plan.IndexOf(last.Point); index >= 0 {
			if study := r.Plan.StudyOf(index); last.EndRep() > study.MostReps() {
				if study.Precision != nil {
					return r.refuse(uncovered+"study %s has rep %d stored, and the spec has max_reps: %d; raise that",
						study.Name, last.EndRep()-1, study.MostReps())
				}
				return r.refuse(uncovered+"study %s has rep %d stored, and the spec has reps: %d; raise reps",
					study.Name, last.EndRep()-1, study.Reps)
			}
			continue
		}
		row := strayRow{Batch: output.NewBatch(t.schema.Manifest.RunColumns()), row: int(last.Row), schema: t.schema}
		part := t.inventory.Parts[last.Part]
		// A shard has so far checked the hashes of only the parts with its own runs.
		if err := r.Folder.Check(part); err != nil {
			return err
		}
		if err := t.inventory.Load(ctx, last, row.Batch); err != nil {
			return err
		}
		return r.explainUncovered(ctx, t, last.Point, uncovered+row.explain(part.Path))
	}
	return nil
}

// A strayRow is a stored run whose point the plan lacks.
type strayRow struct {
	*output.Batch
	row    int
	schema *plan.Schema
}

// comparedPoints limits the search for the plan's point that is most like a stray row.
const comparedPoints = 100_000

// explain says which stored value the plan lacks, and what to do.
func (s *strayRow) explain(path string) string {
	p := s.schema.Plan
	name := s.Format(s.row, 0)
	index := slices.IndexFunc(p.Studies, func(study *plan.Study) bool { return study.Name == name })
	if index < 0 {
		return fmt.Sprintf("it has no study %s; put that study back", name)
	}
	study := p.Studies[index]
	if seed := s.Cell(s.row, 2).Number; seed != float64(study.Seed) {
		return fmt.Sprintf("%s has seed %.0f; move it out", path, seed)
	}
	var nearest *plan.Point
	var fewest []int
	for i := study.First; i < min(study.End, study.First+comparedPoints); i++ {
		point := p.Point(i)
		if differing := s.differing(point); nearest == nil || len(differing) < len(fewest) {
			nearest, fewest = point, differing
		}
	}
	if len(fewest) == 0 {
		return explainSameValues(nearest, path)
	}
	var settings []string
	for _, param := range fewest {
		value := p.Params[param].Type.Column().Format(s.cell(param))
		settings = append(settings, usererr.Shell(p.Names[param]+"="+cmp.Or(value, "null")))
	}
	return fmt.Sprintf("study %s has runs with %s; %s", name, strings.Join(settings, " "), s.advice(nearest, fewest))
}

// cell returns the run's value of a parameter.
func (s *strayRow) cell(param int) output.Cell {
	if column := slices.Index(s.schema.Params, param); column >= 0 {
		return s.Cell(s.row, plan.FirstParamColumn+column)
	}
	return s.schema.Plan.Defaults[param].Cell
}

// differing lists the parameters in which a point differs from the row.
func (s *strayRow) differing(point *plan.Point) (params []int) {
	for param, v := range point.Values {
		lacksColumn := !slices.Contains(s.schema.Params, param)
		if lacksColumn && !v.IsDefault() || !lacksColumn && !model.SameCell(v.Cell, s.cell(param)) {
			params = append(params, param)
		}
	}
	return params
}

// advice says what the user can do, given the plan's nearest point and the parameters in which it differs.
func (s *strayRow) advice(nearest *plan.Point, differing []int) string {
	isLatin := nearest.Study.Sample != nil && nearest.Study.Sample.Method == spec.LatinHypercube
	if isLatin && slices.ContainsFunc(differing, nearest.Study.Samples) {
		return "go back to the earlier spec (any change moves all points of lhs; sobol can grow)"
	}
	// A value that the user did not give, and that is not the default, comes from an input file.
	fromFile := func(param int) bool { return !nearest.Values[param].Given() && !nearest.Values[param].IsDefault() }
	var files []string
	for _, v := range nearest.Values {
		if v.File != nil {
			files = append(files, v.File.Name)
		}
	}
	if files != nil && slices.ContainsFunc(differing, fromFile) {
		return fmt.Sprintf("the spec leaves that to %s, which may be read differently than when they were made; "+
			"set it as it was", strings.Join(files, " and "))
	}
	return "put that back"
}

// explainSameValues explains a stored run that has the values of a point, but another id.
func explainSameValues(point *plan.Point, path string) string {
	for param, v := range point.Values {
		if declared := &point.Catalog.Params[param]; declared.Versions[v.Text] != 0 {
			return fmt.Sprintf("its runs with %s=%s are of another version than this program's %d; "+
				"go on with the program that made them", declared.Name, v.Text, declared.Versions[v.Text])
		}
	}
	if point.Study.Threshold != nil {
		return fmt.Sprintf("study %s has runs of another search: a metric that its holds needs, or a formula that "+
			"follows %s, has changed; put that back", point.Study.Name, point.Study.Threshold.Param)
	}
	return fmt.Sprintf("%s was made with another seeding, or other content of an input file; move it out", path)
}
