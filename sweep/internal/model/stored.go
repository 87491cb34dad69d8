package model

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// A StoredPoint is a point as a results folder holds it. An earlier release may have resolved it, so it is never
// resolved again. One StoredPoint is reused for many rows, which is cheap because a row differs little from the one
// before.
type StoredPoint struct {
	Point

	// inputOf returns the file that the text of a File stands for, or nil for a keyword.
	inputOf func(param int, text string) *Input
	// shapesReading marks the File parameters and those that files are read with. A change to one of them means
	// that the files must be loaded again.
	shapesReading []bool
	isLoaded      bool
	loadErr       error
}

// NewStoredPoint returns a point that has the default of each parameter.
func (c *Catalog) NewStoredPoint(inputOf func(param int, text string) *Input) *StoredPoint {
	s := &StoredPoint{inputOf: inputOf, shapesReading: make([]bool, len(c.Params))}
	s.Catalog = c
	s.Values = slices.Clone(c.Defaults)
	for _, param := range c.files {
		s.shapesReading[param] = true
		for _, other := range c.readWith[param] {
			s.shapesReading[other] = true
		}
	}
	return s
}

// Put gives a parameter the value of a stored cell.
func (s *StoredPoint) Put(param int, cell output.Cell) {
	if SameCell(s.Values[param].Cell, cell) {
		return
	}
	s.Values[param] = s.valueOf(param, cell)
	if s.shapesReading[param] {
		s.isLoaded = false
	}
}

func (s *StoredPoint) valueOf(param int, cell output.Cell) *Value {
	v := s.Catalog.NewValue(param, cell, "")
	if cell.Text == "" {
		return v
	}
	switch s.Catalog.Params[param].Type {
	case File:
		v.File = s.inputOf(param, cell.Text)
	case FloatList:
		// Today's limits may be narrower than those under which the list was stored.
		for field := range strings.SplitSeq(cell.Text, ",") {
			if number, isNumber := ParseDecimal(field); isNumber {
				v.Numbers = append(v.Numbers, number)
			}
		}
	}
	return v
}

// Load reads the point's files with today's readers, and returns the error of one that they refuse.
func (s *StoredPoint) Load() error {
	if !s.isLoaded {
		s.loadErr = s.loadInputs()
		s.isLoaded = true
	}
	return s.loadErr
}
