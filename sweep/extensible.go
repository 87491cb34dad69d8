package sweep

import (
	"fmt"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// An Extensible is a [Model] to which a spec can add code, such as a policy in a script. See [Param].Extension.
//
// Only what plans or simulates ever calls Extend. Opening a results folder does not.
type Extensible interface {
	// Extend returns the model with the code in some files. That model is of the same type. It has the same
	// parameters and metrics, and may have more parameters after them. [Point.Text] gives it the Name of a point's
	// file. The notes are shown to the user, and errors should start with the Path.
	Extend(files []Extension) (extended Model, notes []string, err error)
}

// An Extension is a file that a spec gives as a value of a parameter.
type Extension struct {
	// Param is the parameter's place in [Description].Params.
	Param int
	// Name is what the spec calls the file, and Path is where it was found.
	Name, Path string
	Data       []byte
}

type extensibleAdapter struct{ adapter }

func (a extensibleAdapter) Extend(files []model.Extension) (model.Model, []string, error) {
	var public []Extension
	for _, file := range files {
		public = append(public, Extension{Param: file.Param, Name: file.Name, Path: file.Path, Data: file.Data})
	}
	extended, notes, err := a.Model.(Extensible).Extend(public)
	if err != nil {
		return nil, nil, err
	}
	// A model that embeds another has that one's Extend, whose result would silently lack the outer model's changes.
	if fmt.Sprintf("%T", extended) != fmt.Sprintf("%T", a.Model) {
		return nil, nil, fmt.Errorf("%s: the model %T cannot take this file, as its Extend returns a %T",
			files[0].Path, a.Model, extended)
	}
	return adapt(extended), notes, nil
}

// Model returns the model of the run. That is the one which the plan was given, with the spec's extensions if it has
// any. It is nil for a command.
func (r *Replay) Model() Model {
	switch adapted := model.Unwrapped(r.plan.Model).(type) {
	case adapter:
		return adapted.Model
	case extensibleAdapter:
		return adapted.Model
	}
	return nil
}
