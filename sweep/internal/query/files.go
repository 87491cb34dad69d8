package query

import (
	"context"
	"os"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// KeptFiles returns the folder of the files that one run has kept.
func (r *Results) KeptFiles(ctx context.Context, study string, settings []string, rep int64) (string, error) {
	at := usererr.Place(r.Dir())
	if r.Manifest.Command == nil {
		return "", at.Errorf("only the runs of a --command keep files")
	}
	id, err := r.findPoint(ctx, study, settings)
	if err != nil {
		return "", err
	}
	// An interrupted run may have left some of its files, but it has no row and no record.
	if !r.Inventory.Has(id, rep) && !r.Inventory.Failures.Has(id, rep) {
		return "", at.Errorf("rep %d of that point has not been run", rep)
	}
	dir := r.Inventory.Folder.KeptFiles(id, rep)
	if _, err := os.Stat(dir); err != nil {
		return "", at.Errorf("the folder has no files of that run; they are kept only if the spec has keep " +
			"when the run is made, and must be copied along when shards are merged")
	}
	return dir, nil
}

// findPoint returns the one point that has some "name=value" settings, in the named study or, if that is empty, in
// any. Unlike [plan.Plan.Find], it needs no model.
func (r *Results) findPoint(ctx context.Context, study string, settings []string) (id output.PointID, err error) {
	var studies []string
	for _, s := range r.Manifest.Studies {
		studies = append(studies, s.Name)
	}
	if study != "" && !slices.Contains(studies, study) {
		return id, usererr.Place("--study").Errorf("%s", usererr.Unknown("study", study, studies))
	}
	wanted, err := r.wantedCells(settings)
	if err != nil {
		return id, err
	}
	for _, same := range plan.Likenesses {
		var found []string
		err := r.EachPoint(ctx, func(point *stored.ListedPoint) error {
			matches := study == "" || point.Study.Name == study
			for column, cell := range wanted {
				matches = matches && same(cell, point.Table.Cell(point.Row, column))
			}
			if matches && len(found) < 2 {
				id = point.ID
				place := append([]string{"study " + point.Study.Name}, point.Settings("null")...)
				found = append(found, strings.Join(place, " "))
			}
			return nil
		})
		if err != nil || len(found) == 1 {
			return id, err
		}
		if len(found) > 1 {
			return id, usererr.Place("").Errorf("one run needs one point, but several match, such as {%s} and {%s}; "+
				"choose with --set and --study", found[0], found[1])
		}
	}
	return id, usererr.Place("").Errorf("the sweep has no point with %s", strings.Join(settings, " "))
}

// wantedCells parses settings into cells, by their column in the table of points.
func (r *Results) wantedCells(settings []string) (map[int]output.Cell, error) {
	var names []string
	for _, p := range r.Manifest.Params {
		names = append(names, p.Name)
	}
	wanted := map[int]output.Cell{}
	for _, setting := range settings {
		at := usererr.Place("--set " + setting)
		name, text, _ := strings.Cut(setting, "=")
		param := slices.Index(names, name)
		if param < 0 {
			return nil, at.Errorf("%s", usererr.Unknown("parameter", name, names))
		}
		cell, isValid := cellOf(spec.Unquoted(text), r.Manifest.Params[param].Type)
		if !isValid {
			return nil, at.Errorf("%s takes one value of type %s", name, r.Manifest.Params[param].Type)
		}
		wanted[plan.TableFirstParam+param] = cell
	}
	return wanted, nil
}

func cellOf(text string, kind output.Type) (cell output.Cell, isValid bool) {
	switch {
	case text == "null":
		return output.Null(), true
	case kind == output.Text:
		return output.Cell{Text: text}, text != ""
	case kind == output.Bool:
		truth := slices.Index([]string{"false", "true"}, strings.ToLower(text))
		return output.Cell{Number: float64(truth)}, truth >= 0
	}
	cell.Number, isValid = model.ParseDecimal(text)
	return cell, isValid
}
