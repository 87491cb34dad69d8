package power

import (
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/format"
	"github.com/rtsweep/rtsweep/engine/internal/format/powerfile"
	"github.com/rtsweep/rtsweep/internal/source"
)

// ReadOptions let the user say what a file leaves unsaid.
type ReadOptions struct {
	// Rows keeps only the rows of a table that have certain values, as in "workload=idle cpu=big".
	Rows string
}

// Parse reads a file of CMOS constants or a table of operating points, and tells which it is from the content. It
// returns notes on what it assumed or ignored. The path is only for messages. docs/inputs.md describes the formats.
func Parse(path string, data []byte) (model *Model, notes []string, err error) {
	return ParseWith(path, data, ReadOptions{})
}

// ParseWith is [Parse] with options.
func ParseWith(path string, data []byte, options ReadOptions) (model *Model, notes []string, err error) {
	constants := CMOS70nm()
	f := &powerfile.File{
		Rows:       options.Rows,
		Constants:  constants.byName(),
		CheckPoint: func(p powerfile.Point) error { return OperatingPoint(p).check() },
	}
	if err = format.ReadPower(f, path, data); err == nil {
		if model, err = modelOf(f, constants); err != nil {
			err = fmt.Errorf("%s: %w", path, err)
		}
	}
	return model, f.Notes, source.ExplainDeviceTree(err, path, data, format.PowerFormats())
}

// modelOf returns the model of a file's points, or that of the constants if it has none.
func modelOf(f *powerfile.File, constants CMOS) (*Model, error) {
	if f.Points == nil {
		return FromCMOS(constants)
	}
	var points []OperatingPoint
	for _, p := range f.Points {
		points = append(points, OperatingPoint(p))
	}
	model, err := FromTable(points)
	if err == nil {
		model.corrections = f.Corrections
	}
	return model, err
}

// byName gives each constant the name that it has in a file, in the order in which messages list them.
func (c *CMOS) byName() []powerfile.Constant {
	return []powerfile.Constant{
		{Name: "k1", Value: &c.K1}, {Name: "k2", Value: &c.K2}, {Name: "k3", Value: &c.K3},
		{Name: "k4", Value: &c.K4}, {Name: "k5", Value: &c.K5}, {Name: "k6", Value: &c.K6},
		{Name: "vth1_v", Value: &c.Vth1V}, {Name: "ij_a", Value: &c.IjA}, {Name: "vbs_v", Value: &c.VbsV},
		{Name: "ceff_f", Value: &c.CeffF}, {Name: "ld", Value: &c.Ld}, {Name: "lg", Value: &c.Lg},
		{Name: "exponent", Value: &c.Exponent}, {Name: "vdd_min_v", Value: &c.VddMinV},
		{Name: "vdd_max_v", Value: &c.VddMaxV},
	}
}

// Corrections names the corrections that concern the model's file. For each, release 0.2.0 accepted the file, but
// read other operating points from it. The names are those of package taskset, since the two share their reader of
// tables.
func (m *Model) Corrections() []string { return slices.Clone(m.corrections) }
