package spec

import (
	"maps"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// typeDerived gives each derived parameter of a command the type of its formulas' values. That depends on the types
// of the parameters in a formula, which are found first.
func (all usages) typeDerived() {
	for _, name := range slices.Sorted(maps.Keys(all)) {
		all.typeFormulas(all[name])
	}
}

// typeFormulas passes over a cycle, and a formula that does not compile. The second reading reports those.
func (all usages) typeFormulas(u *usage) {
	formulas := u.formulas
	u.formulas = nil
	for _, text := range formulas {
		var columns []output.Param
		for _, name := range expression.NamesIn(text) {
			if source := all[name]; source != nil {
				source.isSource = true
				all.typeFormulas(source)
				column := output.Column{Name: name, Type: source.narrowestType().Column()}
				columns = append(columns, output.Param{Column: column})
			}
		}
		switch f, err := expression.CompileFormula(text, columns); {
		case err == nil && f.IsTruth:
			u.types[model.Bool] = true
		case err == nil && f.IsWhole:
			u.types[model.Int] = true
		default:
			u.types[model.Float] = true
		}
	}
}
