package query

import (
	"context"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Narrowing says how some results were chosen from their folder.
type Narrowing struct {
	Expression string
	// Notes count the points and the runs that are left out because the expression is null for them.
	Notes []string

	// uses names the columns in the expression.
	uses []string
	// noWholePoints is nil unless single runs are chosen. It is the error for a question about points.
	noWholePoints error
}

// namesSeveralOf reports whether the expression names more than one of some parameters. The narrowing may be nil.
func (n *Narrowing) namesSeveralOf(params []string) bool {
	isUnnamed := func(param string) bool { return n == nil || !slices.Contains(n.uses, param) }
	return len(slices.DeleteFunc(slices.Clone(params), isUnnamed)) > 1
}

// NeedWholePoints returns an error if the results are narrowed to single runs. A mean over the runs that were chosen
// by their own values would pass for the mean of the point.
func (r *Results) NeedWholePoints() error {
	if r.Narrowing == nil {
		return nil
	}
	return r.Narrowing.noWholePoints
}

// Where returns results with only the points for which an expression is true. If takesRuns is set, it may also name
// metrics, their ratios and rep, and then chooses among the runs of those points. It is an error to keep nothing.
func (r *Results) Where(ctx context.Context, text string, takesRuns bool) (*Results, error) {
	columns, err := r.storedColumns(ctx)
	if err != nil {
		return nil, err
	}
	filter, err := expression.CompileRowFilter(text, columns, usererr.Place(r.Dir()))
	if err != nil {
		return nil, err
	}
	narrowing := r.narrowingBy(text, filter)
	noWholePoints := checkRunColumns(filter)
	if noWholePoints != nil && !takesRuns {
		return nil, noWholePoints
	}
	choice, err := r.choosePoints(ctx, filter)
	if err != nil {
		return nil, err
	}
	narrowing.Notes = append(narrowing.Notes, choice.nulls.notes("points")...)
	narrow := &Results{
		Source:   r.OnlyPoints(choice.manifest(), choice.rows, choice.spans),
		Outdated: r.Outdated, AsSpec: r.AsSpec, Narrowing: narrowing, targets: r.targets,
	}
	if noWholePoints != nil {
		narrowing.noWholePoints = noWholePoints
		if err := narrow.chooseRuns(ctx, filter); err != nil {
			return nil, err
		}
	}
	return narrow, narrow.recount(ctx)
}

// narrowingBy returns the narrowing of the results, with one more filter.
func (r *Results) narrowingBy(text string, filter *expression.RowFilter) *Narrowing {
	n := &Narrowing{Expression: text}
	if before := r.Narrowing; before != nil {
		n.Expression = fmt.Sprintf("(%s) and (%s)", before.Expression, text)
		n.Notes = slices.Clone(before.Notes)
		n.uses = slices.Clone(before.uses)
		n.noWholePoints = before.noWholePoints
	}
	for _, column := range filter.Uses {
		n.uses = append(n.uses, column.Name)
	}
	return n
}

// checkRunColumns returns an error if a filter names a column in which the runs of a point can differ.
func checkRunColumns(filter *expression.RowFilter) error {
	for _, column := range filter.Uses {
		if !column.OfRun {
			continue
		}
		what := "is a metric"
		if column.Name == repColumn {
			what = "belongs to a run"
		}
		return filter.Errorf("%s %s, and here only whole points are chosen, by their parameters and study; "+
			"single runs can be chosen for worst, and for an export of runs", column.Name, what)
	}
	return nil
}

const repColumn = "rep"

// storedColumns returns the columns that a filter may name. The words of a text are those that the model declares,
// and any others that the folder holds, such as the names of files.
func (r *Results) storedColumns(ctx context.Context) ([]expression.StoredColumn, error) {
	m := r.Whole().Manifest
	columns := []expression.StoredColumn{{Param: output.Param{Column: plan.TableColumns(m)[plan.TableStudy]}}}
	for _, p := range m.Params {
		p.Words = slices.Clone(p.Words)
		columns = append(columns, expression.StoredColumn{Param: p})
	}
	type word struct {
		column int
		text   string
	}
	seen := map[word]bool{}
	for i := range columns {
		for _, text := range columns[i].Words {
			seen[word{i, text}] = true
		}
	}
	err := r.Whole().Points.Batches(func(table *output.Batch) error {
		for i, texts := range table.Texts[plan.TableStudy:] {
			for row, text := range texts {
				if isRepeat := row > 0 && text == texts[row-1]; text != "" && !isRepeat && !seen[word{i, text}] {
					seen[word{i, text}] = true
					columns[i].Words = append(columns[i].Words, text)
				}
			}
		}
		return ctx.Err()
	})
	ofRun := []output.Column{{Name: repColumn, Type: output.Int}}
	for _, metric := range m.AllMetrics() {
		ofRun = append(ofRun, metric.Column)
	}
	for _, metric := range m.AllMetrics() {
		ofRun = append(ofRun, output.Column{Name: metric.Name + output.RatioSuffix, Type: output.Float})
	}
	for _, column := range ofRun {
		columns = append(columns, expression.StoredColumn{Param: output.Param{Column: column}, OfRun: true})
	}
	return columns, err
}

// recount fills in the status of narrowed results.
func (r *Results) recount(ctx context.Context) error {
	s := &r.Status
	for _, study := range r.Manifest.Studies {
		s.Studies = append(s.Studies, StudyStatus{Name: study.Name})
	}
	capped := map[output.PointID]string{}
	for i, id := range r.targets.CappedIDs {
		capped[id] = r.targets.Capped[i]
	}
	err := r.EachPoint(ctx, func(point *stored.ListedPoint) error {
		r.countPoint(point, r.Inventory.Clip(point.ID, 0, point.Study.MostReps()))
		if name, isCapped := capped[point.ID]; isCapped {
			s.Capped = append(s.Capped, name)
		}
		return nil
	})
	s.Complete = s.Done == s.Total
	return err
}
