// Package powerfile reads the power model of a core, as a [Table] of operating points or as the [Constants] of the
// CMOS equations.
package powerfile

import (
	"fmt"

	"github.com/rtsweep/rtsweep/internal/source"
)

// A Format is one way to write a power model.
type Format struct {
	// Name describes the format in the error that says which are read.
	Name string
	// Recognises reports whether a file is of this format. It goes by the content, never by the file's name.
	Recognises func(*File) bool
	// Read fills in the file from its Source.
	Read func(*File) error
	// Refusal, if it is set in place of Name and Read, says that files of this kind are not read.
	Refusal string
}

// A File is a power model that is being read.
type File struct {
	Source *source.Source
	// Rows is the user's choice among the rows of a table, such as "cpu=big".
	Rows string
	// CheckPoint returns what is wrong with a point. It is passed in, because package power imports this one.
	CheckPoint func(Point) error

	// A format either sets some of the Constants, or fills in the Points.
	Constants          []Constant
	Points             []Point
	Notes, Corrections []string
}

// A Point is a power.OperatingPoint.
type Point struct {
	Frequency, ActiveW, IdleW float64
	HasIdle                   bool
}

func (f *File) note(format string, args ...any) {
	f.Notes = append(f.Notes, f.Source.Path+": "+fmt.Sprintf(format, args...))
}
