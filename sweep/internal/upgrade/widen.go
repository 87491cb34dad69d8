package upgrade

import (
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/query"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A widening adds columns to a folder's tables. A new parameter gets the value that
// the old runs had, which is its default; a new metric is null.
type widening struct {
	original *query.Results
	catalog  *model.Catalog
	// extended is the folder's spec if that, or the upgrade, extends the model. Otherwise it is nil.
	extended *spec.Spec
	// more lists the extensions that the upgrade adds.
	more []model.Extension
	// plan is nil if this program cannot give the folder's points. Like the original, the copy can then be read,
	// but takes no new runs.
	plan     *plan.Plan
	manifest *output.Manifest
	// added names the new columns, and unfilled the metrics among them.
	added, unfilled []string
}

// newWidening finds out whether the folder can be upgraded. It writes nothing.
func newWidening(ctx context.Context, m model.Model, original *query.Results,
	more []model.Extension) (*widening, error) {
	w := &widening{original: original}
	if err := w.findColumns(m, more); err != nil {
		return nil, err
	}
	catalog := w.catalog
	old := original.Manifest
	at := usererr.Place(original.Dir())
	if old.Model != catalog.Name {
		return nil, at.Errorf("it was made by model %s, and this program has %s; "+
			"upgrade it with the program that made it", old.Model, catalog.Name)
	}
	w.widenManifest()
	for _, column := range old.RunColumns() {
		if plan.FindColumn(w.manifest.RunColumns(), column) < 0 {
			return nil, at.Errorf("it has a column %s of type %s, which this program's model lacks, "+
				"and a copy must lose nothing", column.Name, column.Type)
		}
	}
	if original.Outdated.Any() {
		return w, nil // its points may have changed, so the plan is made later
	}
	schema := query.ExactPlan(ctx, m, original.Inventory.Folder, old)
	if schema == nil {
		return w, nil
	}
	var err error
	if w.plan = schema.Plan; w.extended != nil {
		if w.plan, err = plan.New(ctx, w.extended); err != nil {
			return nil, err
		}
	}
	w.manifest.Plan = w.plan.Schema().Manifest.Plan
	return w, nil
}

// findColumns sets the catalog. A command, extensions and a threshold each bring columns that come from the spec.
func (w *widening) findColumns(m model.Model, more []model.Extension) (err error) {
	old := w.original.Manifest
	for _, file := range more {
		hash, isKnown := old.Inputs[file.Name]
		if isKnown && hash != file.Hash {
			return usererr.Place(file.Path).Errorf("it has changed since the runs in %s were made, and its runs "+
				"must not mix with those; give it a new name, or start a new folder", w.original.Dir())
		}
	}
	w.more = more
	_, isCommand := m.(model.Undeclared)
	if !isCommand && len(more) == 0 && !model.HasExtensions(m, old) && !old.HasThreshold() {
		w.catalog, err = model.NewCatalog(m)
		return err
	}
	s, err := spec.Stored(m, w.original.Inventory.Folder, spec.Overrides{}, more...)
	if err != nil {
		return err
	}
	if w.catalog = s.Catalog; len(s.Extensions) > 0 {
		w.extended = s
	}
	return nil
}

func (w *widening) widenManifest() {
	old := w.original.Manifest
	m := *w.original.Manifest
	m.FormatVersion = output.FormatVersion
	m.Params, m.Metrics = nil, nil
	if w.extended != nil {
		m.Spec = w.extended.JSON()
		m.Inputs = map[string]string{}
		for name, file := range w.extended.Inputs {
			m.Inputs[name] = file.Hash
		}
	}
	for _, declared := range w.catalog.Params {
		column := declared.Param
		column.Versions = nil // a manifest lists only those in use
		i := slices.IndexFunc(old.Params, func(p output.Param) bool { return p.Name == column.Name })
		if i < 0 {
			w.added = append(w.added, column.Name)
		} else if old.Params[i].Type == column.Type {
			column = old.Params[i] // it may list the words of plug-ins that this program lacks
		}
		m.Params = append(m.Params, column)
	}
	for _, declared := range w.catalog.Metrics {
		m.Metrics = append(m.Metrics, declared.Metric)
		if !slices.ContainsFunc(old.Metrics, func(metric output.Metric) bool { return metric.Name == declared.Name }) {
			w.unfilled = append(w.unfilled, declared.Name)
		}
	}
	w.added = append(w.added, w.unfilled...)
	w.manifest = &m
}

// copyParts copies some of the original's runs. The runs from each old part go into one new part.
func (w *widening) copyParts(ctx context.Context, kept *stored.Inventory, to output.Folder) error {
	wide := output.NewBatch(w.manifest.RunColumns())
	for _, e := range excerptsOf(kept) {
		e.part.Unfilled = slices.Concat(e.part.Unfilled, w.unfilled)
		rows := output.Table{Columns: wide.Columns, Batches: func(yield func(*output.Batch) error) error {
			return e.read(ctx, func(narrow *output.Batch, spans []output.Span) error {
				w.widen(narrow, wide, spans)
				return yield(wide)
			})
		}}
		if err := to.WritePart(&e.part, rows); err != nil {
			return err
		}
	}
	return nil
}

// points returns the original's table of points, with the new parameters.
func (w *widening) points(ctx context.Context) output.Table {
	wide := output.NewBatch(plan.TableColumns(w.manifest))
	return output.Table{Columns: wide.Columns, Batches: func(yield func(*output.Batch) error) error {
		return w.original.EachBatch(ctx, func(narrow *output.Batch, points []stored.ListedPoint) error {
			spans := make([]output.Span, len(points))
			for i, point := range points {
				spans[i] = output.Span{Point: point.ID, Reps: 1}
			}
			w.widen(narrow, wide, spans)
			return yield(wide)
		})
	}}
}

// widen fills the wide batch with the rows of the narrow one, and adds the new columns. The spans say which point
// each row belongs to.
func (w *widening) widen(narrow, wide *output.Batch, spans []output.Span) {
	wide.Reset()
	// newParams maps columns to parameters.
	newParams := map[int]int{}
	for column, c := range wide.Columns {
		old := narrow.Index(c.Name)
		param := slices.Index(w.catalog.Names, c.Name)
		switch {
		case old >= 0:
			wide.Numbers[column] = append(wide.Numbers[column], narrow.Numbers[old]...)
			wide.Texts[column] = append(wide.Texts[column], narrow.Texts[old]...)
		case param >= 0:
			newParams[column] = param
		default:
			wide.Append(column, output.Null(), narrow.Rows())
		}
	}
	for _, span := range spans {
		values := w.catalog.Defaults
		if w.plan != nil && len(newParams) > 0 && w.plan.IndexOf(span.Point) >= 0 {
			values = w.plan.Point(w.plan.IndexOf(span.Point)).Values
		}
		for column, param := range newParams {
			cell := values[param].Cell
			if cell.Text != "" && wide.Columns[column].Type != output.Text {
				cell = output.Null() // a keyword, which only the model can replace
			}
			wide.Append(column, cell, int(span.Reps))
		}
	}
}
