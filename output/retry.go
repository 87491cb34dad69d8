package output

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"syscall"
	"time"
)

// passingCause names a failure that may be over in a moment, and returns "" for any other.
func passingCause(err error) string {
	errno, _ := errors.AsType[syscall.Errno](err)
	const accessDenied, sharingViolation, lockViolation = 5, 32, 33
	switch {
	case errno == syscall.ESTALE:
		return "the file server no longer knows the file; check that the network file system is mounted and sound"
	case runtime.GOOS == "windows" && (errno == accessDenied || errno == sharingViolation || errno == lockViolation):
		return "another program may have the file open, and Windows cannot replace it then; close that program"
	}
	return ""
}

// patience is how long a passing failure is tried again.
const patience = 5 * time.Second

// An explainedError has outlasted our patience.
type explainedError struct {
	error
	cause string
}

func (e explainedError) Error() string { return fmt.Sprintf("%v (%s)", e.error, e.cause) }

func (e explainedError) Unwrap() error { return e.error }

// explain adds the cause to a passing failure that cannot be tried again.
func explain(err error) error {
	if _, done := errors.AsType[explainedError](err); !done && passingCause(err) != "" {
		return explainedError{err, passingCause(err)}
	}
	return err
}

// retry calls an operation until it has no passing failure.
func retry(operation func() error) error {
	for pause := time.Millisecond; ; pause *= 2 {
		err := operation()
		if _, outlasted := errors.AsType[explainedError](err); outlasted || passingCause(err) == "" || 2*pause > patience {
			return explain(err)
		}
		time.Sleep(pause)
	}
}

// A patientFS tries its operations again.
type patientFS struct{ FS }

func (f Folder) files() FS { return patientFS{f.FS} }

func (p patientFS) Create(path string) (File, error) {
	var file File
	err := retry(func() (err error) { file, err = p.FS.Create(path); return err })
	return file, err
}

func (p patientFS) Open(path string) (File, error) {
	var file File
	err := retry(func() (err error) { file, err = p.FS.Open(path); return err })
	return file, err
}

func (p patientFS) ReadDir(path string) ([]fs.DirEntry, error) {
	var entries []fs.DirEntry
	err := retry(func() (err error) { entries, err = p.FS.ReadDir(path); return err })
	return entries, err
}

func (p patientFS) MkdirAll(path string) error {
	return retry(func() error { return p.FS.MkdirAll(path) })
}

func (p patientFS) Rename(from, to string) error {
	return retry(func() error { return p.FS.Rename(from, to) })
}

func (p patientFS) Remove(path string) error { return retry(func() error { return p.FS.Remove(path) }) }

func (p patientFS) SyncDir(path string) error {
	return retry(func() error { return p.FS.SyncDir(path) })
}
