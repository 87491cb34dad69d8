package execute

import (
	"errors"

	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// ErrFolderTaken is matched by the error for a folder that holds something else than the plan's runs.
var ErrFolderTaken = errors.New("the folder is taken")

// A takenError is bad input, though the spec is sound: it would run in a new folder.
type takenError struct{ error }

func (e takenError) Unwrap() []error { return []error{e.error, ErrFolderTaken} }

// refusef returns the error for a folder that is taken. path is the folder, or the file in it that is in the way.
func refusef(path, format string, args ...any) error {
	return takenError{usererr.Place(path).Errorf(format, args...)}
}
