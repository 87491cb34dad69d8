package model

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// An Extensible is a model to which a spec can add code. See sweep.Extensible.
type Extensible interface {
	Extend(files []Extension) (extended Model, notes []string, err error)
}

// An Extension is a file of code that a spec gives as a value of a parameter.
type Extension struct {
	Param int
	*Input
}

// IsExtension reports whether a value names a file of code.
func (p *Param) IsExtension(text string) bool {
	return p.Extension != "" && strings.HasSuffix(strings.ToLower(text), p.Extension) && !slices.Contains(p.Words, text)
}

// NamesFile reports whether a value names any input file.
func (p *Param) NamesFile(text string) bool {
	return p.Type == File && !slices.Contains(p.Words, text) || p.IsExtension(text)
}

// HasExtensions reports whether planning a results folder's spec would run code from the folder.
func HasExtensions(m Model, manifest *output.Manifest) bool {
	for _, p := range m.Describe().Params {
		for name := range manifest.Inputs {
			if p.IsExtension(name) {
				return true
			}
		}
	}
	return false
}
