package query

import (
	"context"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// WithoutIdleParams drops from a summary the parameters that have one value at all points, and that no study names.
// A model may have a hundred of them, which would take most of the memory of a large table. It also returns the
// parameters that are left.
func (r *Results) WithoutIdleParams(ctx context.Context, summary output.Table) (output.Table, []output.Param, error) {
	m := r.Manifest
	var first []output.Cell
	differs := make([]bool, len(m.Params))
	err := r.EachPoint(ctx, func(point *stored.ListedPoint) error {
		for param := range m.Params {
			cell := point.Table.Cell(point.Row, plan.TableFirstParam+param)
			if param == len(first) {
				first = append(first, cell)
			}
			differs[param] = differs[param] || !model.SameCell(cell, first[param])
		}
		return nil
	})
	var params []output.Param
	places := []int{0} // the study
	for param, p := range m.Params {
		isNamed := func(s output.Study) bool {
			isSearched := s.Threshold != nil && s.Threshold.Param == p.Name
			return isSearched || s.Baseline[p.Name] != "" || slices.Contains(s.Varying(), p.Name)
		}
		// A parameter such as n_failed decides what the summary's own column is called.
		shapesNames := strings.HasPrefix(p.Name, output.RunCountColumn+"_failed")
		if differs[param] || shapesNames || slices.ContainsFunc(m.Studies, isNamed) {
			params = append(params, p)
			places = append(places, 1+param)
		}
	}
	places = append(places, upTo(len(summary.Columns))[1+len(m.Params):]...)
	return columnsAt(summary, places), params, err
}
