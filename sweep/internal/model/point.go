package model

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Point is a value for each parameter.
type Point struct {
	Catalog *Catalog
	// Values is by parameter.
	Values []*Value
	// At is the place of the point's study.
	At usererr.Place
	// Noted, if not nil, is given the model's notes.
	Noted func(text string)

	// These are by parameter, and nil until they are needed.
	loaded   []any
	computed []*Value
	handle   Handle
}

// A Handle is a point with nothing to see, on which package sweep puts the methods for users.
type Handle struct{ point *Point }

// Handle returns the point's face.
func (p *Point) Handle() *Handle {
	p.handle.point = p
	return &p.handle
}

// Point returns the point behind the face.
func (f *Handle) Point() *Point { return f.point }

// Loaded returns the content of a File, once the point is being resolved.
func (p *Point) Loaded(param int) any {
	if p.loaded == nil || p.Values[param].File == nil {
		return nil
	}
	return p.loaded[param]
}

// Set changes a value, which counts as given if the old one was.
func (p *Point) Set(param int, cell output.Cell) {
	p.Values[param] = p.Catalog.NewValue(param, cell, p.Values[param].At)
}

// SetComputed gives a parameter a number, in memory that the point uses again:
// a long axis would otherwise leave a value behind for every point.
func (p *Point) SetComputed(param int, number float64, at usererr.Place) {
	if p.computed == nil {
		p.computed = make([]*Value, len(p.Values))
	}
	if p.computed[param] == nil {
		p.computed[param] = new(Value)
	}
	v := p.computed[param]
	v.Number = number
	v.At = at
	p.Catalog.rehash(param, v)
	p.Values[param] = v
}

// SetNull says that a parameter does not apply.
func (p *Point) SetNull(param int) { p.Values[param] = p.Catalog.nulls[param] }

// Applies reports whether the model has not called SetNull.
func (p *Point) Applies(param int) bool { return p.Values[param] != p.Catalog.nulls[param] }

// Errorf returns an error at the first of the parameters at fault that the user gave.
func (p *Point) Errorf(atFault []int, format string, args ...any) error {
	for _, param := range atFault {
		if v := p.Values[param]; v.Given() {
			return v.At.Errorf(format, args...)
		}
	}
	return p.At.Errorf(format, args...)
}

// String lists the values that are not defaults, as "name=value".
func (p *Point) String() string {
	var settings []string
	for param, v := range p.Values {
		if !v.IsNull() && !v.IsDefault() {
			settings = append(settings, p.Catalog.Names[param]+"="+p.Catalog.Format(param, v))
		}
	}
	return strings.Join(settings, " ")
}

// Identify returns the point's id, and the hash of what shapes its workload.
// The salt stands for the study.
func (p *Point) Identify(salt [2]uint64) (id output.PointID, workload uint64) {
	high, low := salt[0], salt[1]
	for _, v := range p.Values {
		high += v.hash.idHigh
		low += v.hash.idLow
		workload += v.hash.workload
	}
	binary.BigEndian.PutUint64(id[:], high)
	binary.BigEndian.PutUint64(id[8:], low)
	return id, workload
}

// Resolve reads the point's files and hands it to the model. It returns the
// model's guess at the time of a run.
func (p *Point) Resolve() (seconds float64, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the model panicked while checking the point %s: %v", p, cause)
		}
	}()
	if err := p.loadInputs(); err != nil {
		return 0, err
	}
	if seconds, err = p.Catalog.Model.Resolve(p); err != nil {
		if _, placed := err.(usererr.Error); !placed { //nolint:errorlint // only Errorf's own result has a place
			err = p.At.Errorf("at %s: %w", p, err)
		}
		return 0, err
	}
	if !(seconds > 1e-9) {
		seconds = 1e-9
	}
	return min(seconds, 1e9), nil
}
