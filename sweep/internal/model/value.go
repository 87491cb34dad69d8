package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Value is one value of one parameter. It never changes while a point has it.
type Value struct {
	// Cell has a number's keyword in Text, until Resolve replaces it.
	output.Cell
	// Numbers are those of a FloatList, and File is that of a File.
	Numbers []float64
	File    *Input
	// At is empty unless the user gave the value.
	At usererr.Place

	hash      hashes
	isDefault bool
}

// hashes add up to a point's id, and to the part of its seed that independent
// seeding adds. A default hashes to zero, so that a parameter added by a later
// release changes neither.
type hashes struct{ idHigh, idLow, workload uint64 }

// IsNull reports whether the value is none.
func (v *Value) IsNull() bool { return v.Text == "" && math.IsNaN(v.Number) }

// IsDefault reports whether the value is what a folder without its column holds.
func (v *Value) IsDefault() bool { return v.isDefault }

// Given reports whether the user gave the value.
func (v *Value) Given() bool { return v.At != "" }

// SameCell reports whether two cells have the same bits.
func SameCell(a, b output.Cell) bool {
	if a.Text != "" || b.Text != "" {
		return a.Text == b.Text
	}
	return math.Float64bits(a.Number) == math.Float64bits(b.Number) || math.IsNaN(a.Number) && math.IsNaN(b.Number)
}

// NewValue returns any value but a file.
func (c *Catalog) NewValue(param int, cell output.Cell, at usererr.Place) *Value {
	v := &Value{Cell: cell, At: at}
	c.rehash(param, v)
	return v
}

func (c *Catalog) rehash(param int, v *Value) {
	if v.Number == 0 {
		v.Number = 0 // not -0
	}
	v.hash = hashes{}
	p := &c.Params[param]
	v.isDefault = SameCell(v.Cell, c.Defaults[param].Cell) || p.NullKeepsID && v.IsNull()
	if !v.isDefault {
		v.hash.idHigh = hashCell(c.salts[param], v)
		v.hash.idLow = hashCell(c.salts[param]+1, v)
		if !p.Treatment {
			v.hash.workload = hashCell(c.salts[param]+2, v)
		}
	}
	// With the version in the id, rows of two versions of a plug-in can never mix.
	if version := p.Versions[v.Text]; version != 0 {
		v.hash.idHigh = rng.Derive(v.hash.idHigh, uint64(version))
		v.hash.idLow = rng.Derive(v.hash.idLow, uint64(version))
	}
}

func hashCell(salt uint64, v *Value) uint64 {
	hash := rng.DeriveText(salt, v.Text)
	if v.Text == "" && !v.IsNull() {
		return rng.Derive(hash, math.Float64bits(v.Number))
	}
	return hash
}

// NewFileValue returns the value of a File parameter.
func (c *Catalog) NewFileValue(param int, file *Input, at usererr.Place) *Value {
	v := c.NewValue(param, output.Cell{Text: file.Name}, at)
	v.File = file
	v.isDefault = false
	// With the content in the id, rows of two versions of a file can never mix.
	v.hash.idHigh = rng.DeriveText(v.hash.idHigh, file.Hash)
	v.hash.idLow = rng.DeriveText(v.hash.idLow, file.Hash)
	if !c.Params[param].Treatment {
		// By content alone, so that a run can be replayed from any copy of the file.
		v.hash.workload = rng.DeriveText(c.salts[param], file.Hash)
	}
	return v
}

// Format writes a value as a spec would.
func (c *Catalog) Format(param int, v *Value) string {
	if v.Text != "" {
		return v.Text
	}
	if v.IsNull() {
		return "null"
	}
	return c.Params[param].Type.Column().Format(v.Cell)
}

// Compare puts a value that was left to default first, then words as declared, then the rest.
func (c *Catalog) Compare(param int, a, b *Value) int {
	declared := c.Params[param].Words
	rank := func(v *Value) int {
		if !v.Given() {
			return -1
		}
		if i := slices.Index(declared, v.Text); i >= 0 {
			return i
		}
		return len(declared)
	}
	return cmp.Or(rank(a)-rank(b), cmp.Compare(a.Number, b.Number), cmp.Compare(a.Text, b.Text))
}
