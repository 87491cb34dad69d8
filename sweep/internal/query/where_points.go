package query

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A pointChoice is the points that a filter keeps.
type pointChoice struct {
	from *Results
	// rows are those of the table of points, and spans are places in the inventory.
	rows, spans stored.Bits
	studies     []keptStudy
	nulls       nullTally
}

// A keptStudy describes the kept points of one study.
type keptStudy struct {
	points int64
	// first has the values of the first point, and varies marks the parameters in which another differs from it.
	first  []output.Cell
	varies []bool
}

func (r *Results) choosePoints(ctx context.Context, filter *expression.RowFilter) (*pointChoice, error) {
	c := &pointChoice{from: r, studies: make([]keptStudy, len(r.Manifest.Studies))}
	inputs := newFilterInputs(r.Manifest, filter)
	examples := make([][]string, len(filter.Uses))
	row := -1
	err := r.EachPoint(ctx, func(point *stored.ListedPoint) error {
		row++
		inputs.turnTo(point)
		answer, err := filter.AtPoint(inputs.inputs)
		switch {
		case err != nil:
			return err
		case answer == 1:
			c.keep(point, row)
		case math.IsNaN(answer):
			c.nulls.add(inputs, -1)
		}
		if c.rows == nil {
			inputs.addExamples(examples)
		}
		return nil
	})
	if err == nil && c.rows == nil {
		err = filter.Errorf("it keeps none of the %s%s",
			usererr.Counted(r.CountPoints(), "point"), describeExamples(filter, examples))
	}
	return c, err
}

func (c *pointChoice) keep(point *stored.ListedPoint, row int) {
	c.rows.Add(row)
	first, end := c.from.Inventory.Range(point.ID)
	for place := first; place < end; place++ {
		c.spans.Add(place)
	}
	s := &c.studies[point.StudyIndex]
	s.points++
	for param := range c.from.Manifest.Params {
		cell := point.Table.Cell(point.Row, plan.TableFirstParam+param)
		if s.points == 1 {
			s.first = append(s.first, cell)
			s.varies = append(s.varies, false)
		}
		s.varies[param] = s.varies[param] || !model.SameCell(cell, s.first[param])
	}
}

// manifest returns a copy of the manifest without the studies that have no point left, and in which a parameter with
// one value left no longer counts as varied.
func (c *pointChoice) manifest() *output.Manifest {
	m := *c.from.Manifest
	m.Studies = nil
	for i, study := range c.from.Manifest.Studies {
		kept := &c.studies[i]
		if kept.points == 0 {
			continue
		}
		isFixed := func(name string) bool {
			param := slices.IndexFunc(m.Params, func(p output.Param) bool { return p.Name == name })
			return param < 0 || !kept.varies[param]
		}
		study.Points = kept.points
		study.Varied = nil
		for _, together := range c.from.Manifest.Studies[i].Varied {
			if names := slices.DeleteFunc(slices.Clone(together), isFixed); len(names) > 0 {
				study.Varied = append(study.Varied, names)
			}
		}
		// The layout of a Saltelli design depends on the number of its parameters.
		if study.Design == nil {
			study.Sampled = slices.DeleteFunc(slices.Clone(study.Sampled), isFixed)
		}
		m.Studies = append(m.Studies, study)
	}
	return &m
}

// filterInputs holds the values that a filter is given.
type filterInputs struct {
	uses   []expression.StoredColumn
	inputs []expression.Input
	// columns has the place of each in the table of points, or -1 for a column of a run.
	columns []int
}

func newFilterInputs(m *output.Manifest, filter *expression.RowFilter) *filterInputs {
	f := &filterInputs{uses: filter.Uses, inputs: make([]expression.Input, len(filter.Uses))}
	table := output.NewBatch(plan.TableColumns(m))
	for _, column := range filter.Uses {
		f.columns = append(f.columns, table.Index(column.Name))
	}
	return f
}

func (f *filterInputs) turnTo(point *stored.ListedPoint) {
	for i, column := range f.columns {
		if column >= 0 {
			f.inputs[i].Cell = point.Table.Cell(point.Row, column)
		}
	}
}

// mostExamples limits the values of a parameter that an error lists.
const mostExamples = 8

// addExamples adds the current point's values to the distinct values of each column, up to one more than are listed.
func (f *filterInputs) addExamples(examples [][]string) {
	for i, column := range f.uses {
		if !column.OfRun && len(examples[i]) <= mostExamples {
			examples[i] = appendNew(examples[i], cmp.Or(column.Type.Format(f.inputs[i].Cell), "null"))
		}
	}
}

// describeExamples returns a text such as "; cores has the values 2, 4".
func describeExamples(filter *expression.RowFilter, examples [][]string) (text string) {
	for i, values := range examples {
		if len(values) > mostExamples {
			values[mostExamples] = "..."
		}
		if len(values) == 1 {
			text += fmt.Sprintf("; %s is always %s", filter.Uses[i].Name, values[0])
		} else if len(values) > 1 {
			text += fmt.Sprintf("; %s has the values %s", filter.Uses[i].Name, strings.Join(values, ", "))
		}
	}
	return text
}

// A nullTally counts the points or the runs for which a filter is neither true nor false.
type nullTally struct {
	count int64
	// names has the columns that were null there.
	names []string
}

// add counts one run of the current point, or the point itself if run is -1.
func (t *nullTally) add(f *filterInputs, run int) {
	t.count++
	for i, column := range f.uses {
		input := &f.inputs[i]
		isNull := !column.OfRun && input.Cell.Text == "" && math.IsNaN(input.Cell.Number)
		if isNull || column.OfRun && run >= 0 && math.IsNaN(input.Values[run]) {
			t.names = appendNew(t.names, column.Name)
		}
	}
}

func (t *nullTally) notes(what string) []string {
	if t.count == 0 {
		return nil
	}
	note := fmt.Sprintf("--where leaves out %d of the %s because it is null for them", t.count, what)
	if len(t.names) > 0 {
		name := slices.Min(t.names)
		note += fmt.Sprintf(`; a test such as (%s == nil or ...) keeps them`, name)
	}
	return []string{note}
}
