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
	// Cell holds the value. If a number is given as a keyword such as auto, that is in Text until Resolve replaces
	// it.
	output.Cell
	// Numbers is set for a FloatList, and File for a File.
	Numbers []float64
	File    *Input
	// At is where the user gave the value. It is empty for a value that the user did not give.
	At usererr.Place
	// IsSearched marks a value that a search for a threshold tries, or that is derived from such a value.
	IsSearched bool

	hash      hashes
	isDefault bool
}

// hashes are what a value adds to its point's id, and to the workload hash that independent seeding mixes into the
// seed. A default adds zero. So when a later release gains a parameter, the points that leave it at its default
// keep their ids and their seeds.
type hashes struct{ idHigh, idLow, workload uint64 }

// IsNull reports whether the value is null.
func (v *Value) IsNull() bool { return v.Text == "" && math.IsNaN(v.Number) }

// IsDefault reports whether the value counts as the default. That is the value of every run in a folder that has no
// column for the parameter.
func (v *Value) IsDefault() bool { return v.isDefault }

// Given reports whether the user gave the value.
func (v *Value) Given() bool { return v.At != "" }

// SameCell reports whether two cells have the same text or the same bits. All nulls are the same.
func SameCell(a, b output.Cell) bool {
	if a.Text != "" || b.Text != "" {
		return a.Text == b.Text
	}
	return math.Float64bits(a.Number) == math.Float64bits(b.Number) || math.IsNaN(a.Number) && math.IsNaN(b.Number)
}

// NewValue returns a value with its hashes. For a file, use [Catalog.NewFileValue].
func (c *Catalog) NewValue(param int, cell output.Cell, at usererr.Place) *Value {
	v := &Value{Cell: cell, At: at}
	c.rehash(param, v)
	return v
}

// rehash computes the hashes of a value. They must never change, since stored folders hold the ids.
func (c *Catalog) rehash(param int, v *Value) {
	if v.Number == 0 {
		v.Number = 0 // turns -0 into 0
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
	// The version is part of the id, so that rows from two versions of a plug-in can never mix.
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
	// The content is part of the id, so that rows from two versions of a file can never mix.
	v.hash.idHigh = rng.DeriveText(v.hash.idHigh, file.Hash)
	v.hash.idLow = rng.DeriveText(v.hash.idLow, file.Hash)
	if !c.Params[param].Treatment {
		// The seed depends on the content and not on the name, so that a run can be replayed from any copy of the
		// file.
		v.hash.workload = rng.DeriveText(c.salts[param], file.Hash)
	}
	return v
}

// NewSearchedValue returns the null that a point has for the parameter which its runs search. What describes the
// search becomes part of the id, so that rows from two searches can never mix.
func (c *Catalog) NewSearchedValue(param int, search string, at usererr.Place) *Value {
	v := c.NewValue(param, output.Null(), at)
	v.isDefault = false
	v.hash.idHigh = rng.DeriveText(c.salts[param], search)
	v.hash.idLow = rng.DeriveText(c.salts[param]+1, search)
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

// Compare orders two values of a parameter. A value that the user did not give comes first. The declared words
// follow in their order, and then all other values by number and text.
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
