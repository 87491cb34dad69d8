package plan

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// A Schema is a plan with the columns of one results folder. A folder keeps the columns that it began with, so it
// may have fewer than today's model.
type Schema struct {
	Plan *Plan
	// Params and Metrics hold the model's index for each of the folder's parameters and metrics, in the order of
	// their columns.
	Params, Metrics []int
	// Manifest must not be changed.
	Manifest *output.Manifest
}

// FirstParamColumn is the index of the first parameter among the columns of runs. Before it come study, rep, seed
// and seeding.
const FirstParamColumn = 4

// Schema returns the plan with all of the model's columns.
func (p *Plan) Schema() *Schema {
	p.schemaOnce.Do(func() {
		s := &Schema{Plan: p}
		for param := range p.Params {
			s.Params = append(s.Params, param)
		}
		for metric := range p.Metrics {
			s.Metrics = append(s.Metrics, metric)
		}
		s.Manifest = s.newManifest()
		p.schema = s
	})
	return p.schema
}

// SchemaOf returns the plan with the columns of stored runs. It fails if the model lacks one.
func (p *Plan) SchemaOf(columns []output.Column) (*Schema, error) {
	all := p.Schema().Manifest.RunColumns()
	if output.SameColumns(columns, all) {
		return p.Schema(), nil
	}
	s := &Schema{Plan: p}
	for _, column := range columns {
		place := FindColumn(all, column)
		switch place -= FirstParamColumn; {
		case place < -FirstParamColumn:
			return nil, fmt.Errorf("its runs have a column %s of type %s, which this program's model lacks",
				column.Name, column.Type)
		case place >= len(p.Params):
			s.Metrics = append(s.Metrics, place-len(p.Params))
		case place >= 0:
			s.Params = append(s.Params, place)
		}
	}
	s.Manifest = s.newManifest()
	if !output.SameColumns(columns, s.Manifest.RunColumns()) {
		return nil, fmt.Errorf("its runs have as a parameter what this program's model has as a metric, or the reverse")
	}
	return s, nil
}

// FindColumn returns the index of the column that has the name and the type of the wanted one, or -1.
func FindColumn(columns []output.Column, wanted output.Column) int {
	isWanted := func(c output.Column) bool { return c.Name == wanted.Name && c.Type == wanted.Type }
	return slices.IndexFunc(columns, isWanted)
}

// Lacks names the parameters and metrics that the plan needs, but for which the folder has no column.
func (s *Schema) Lacks() (names []string) {
	p := s.Plan
	for param, name := range p.Names {
		describes := func(study *Study) bool { return study.Baseline[param] != nil || study.varies(param) }
		if !slices.Contains(s.Params, param) && (p.usage[param].departs || slices.ContainsFunc(p.Studies, describes)) {
			names = append(names, name)
		}
	}
	all := p.Schema().Manifest
	for _, c := range all.RunColumns() {
		isStored := FindColumn(s.Manifest.RunColumns(), c) >= 0
		if !isStored && !slices.Contains(names, c.Name) && mentions(all, c.Name) {
			names = append(names, c.Name)
		}
	}
	return names
}

// mentions reports whether a formula, a figure or a precision names a column.
func mentions(m *output.Manifest, name string) bool {
	var texts []string
	for _, d := range m.Derived {
		texts = append(texts, d.Formula)
	}
	for _, f := range m.Figures {
		y, _ := m.CutStatistic(f.Y)
		x, _ := m.CutStatistic(f.X)
		texts = append(texts, x, y, f.Where, f.Weight)
	}
	for _, s := range m.Studies {
		if s.Precision != nil {
			texts = append(texts, s.Precision.Metric)
		}
	}
	const suffixes = "(" + output.RatioSuffix + "|" + output.MeanSuffix + ")?"
	return regexp.MustCompile(`\b` + name + suffixes + `\b`).MatchString(strings.Join(texts, " "))
}

func (s *Study) varies(param int) bool {
	return slices.ContainsFunc(slices.Concat(s.dimensions...), func(a *axis) bool { return a.param == param })
}

// AppendRuns adds consecutive reps of a point to a batch with the columns of runs. It fills all columns but the
// metrics, and returns the index of the first metric's column.
func (s *Schema) AppendRuns(b *output.Batch, p *Point, firstRep int64, reps int) int {
	AppendRunHeads(b, p.Study.Name, p.Study.Seed, p.Study.Seeding, firstRep, reps)
	for i, param := range s.Params {
		b.Append(FirstParamColumn+i, p.Values[param].Cell, reps)
	}
	return FirstParamColumn + len(s.Params)
}

// AppendRunHeads fills the columns before the parameters, for consecutive reps.
func AppendRunHeads(b *output.Batch, study string, seed int64, seeding string, firstRep int64, reps int) {
	b.Append(0, output.Cell{Text: study}, reps)
	for i := range reps {
		b.Numbers[1] = append(b.Numbers[1], float64(firstRep+int64(i)))
	}
	b.Append(2, output.Cell{Number: float64(seed)}, reps)
	b.Append(3, output.Cell{Text: seeding}, reps)
}
