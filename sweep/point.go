package sweep

import (
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// A Point is a value for each parameter. Its methods take a parameter's place in
// [Description].Params. Only [Model.Resolve] may change it.
type Point model.Handle

func publicPoint(p *model.Point) *Point { return (*Point)(p.Handle()) }

func (p *Point) internal() *model.Point { return (*model.Handle)(p).Point() }

func (p *Point) value(param int) *model.Value { return (*model.Handle)(p).Read(param) }

// Float returns a number, or NaN for null.
func (p *Point) Float(param int) float64 { return p.value(param).Number }

// Int returns a whole number that is not null.
func (p *Point) Int(param int) int { return int(p.value(param).Number) }

// Bool reports whether a Bool is true.
func (p *Point) Bool(param int) bool { return p.value(param).Number == 1 }

// Text returns a Text, the name of a File, or a keyword. For any other value it returns "".
func (p *Point) Text(param int) string { return p.value(param).Text }

// Floats returns a FloatList, which the caller must not change.
func (p *Point) Floats(param int) []float64 { return p.value(param).Numbers }

// Loaded returns what [Param].Load made of a File, or its bytes if there is no
// Load. It is nil for a keyword or null.
func (p *Point) Loaded(param int) any { return p.internal().Loaded(param) }

// IsNull reports whether a parameter has no value.
func (p *Point) IsNull(param int) bool { return p.value(param).IsNull() }

// Given reports whether the user gave a value, even if it is the default.
func (p *Point) Given(param int) bool { return p.value(param).Given() }

// Searched reports whether a search for a threshold moves a parameter. Resolve may refuse a search that makes no
// sense. The point has one of the values that are tried.
func (p *Point) Searched(param int) bool { return p.value(param).IsSearched }

// SearchNeeds reports whether the point is tried by a search whose formula needs a metric, perhaps through a derived
// one. Resolve may then warn of a formula that will mislead.
func (p *Point) SearchNeeds(metric string) bool {
	point := p.internal()
	return slices.ContainsFunc(point.SearchMetrics, func(i int) bool { return point.Catalog.Metrics[i].Name == metric })
}

// SetFloat sets a Float, an Int or a Bool.
func (p *Point) SetFloat(param int, number float64) {
	p.internal().Set(param, output.Cell{Number: number})
}

// SetText sets a Text.
func (p *Point) SetText(param int, text string) { p.internal().Set(param, output.Cell{Text: text}) }

// SetNull says that parameters do not apply to this point. A null in place of a
// default changes the point's id, unless the parameter has [Param].NullKeepsID.
func (p *Point) SetNull(params ...int) {
	for _, param := range params {
		p.internal().SetNull(param)
	}
}

// Note tells the user something. A note is shown only once, however many points give it, and is stored with the
// results.
func (p *Point) Note(text string) {
	if noted := p.internal().Noted; noted != nil {
		noted(text)
	}
}

// Errorf returns an error for Resolve, placed at the line of the first of the
// parameters at fault that the user gave.
func (p *Point) Errorf(atFault []int, format string, args ...any) error {
	return p.internal().Errorf(atFault, format, args...)
}

// String lists the values that are not defaults, as "name=value".
func (p *Point) String() string { return p.internal().String() }
