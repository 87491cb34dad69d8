package output

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"syscall"
	"time"
)

// transientCause explains a failure that may be over in a moment. It returns ""
// for any other failure.
func transientCause(err error) string {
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

// retryLimit bounds the total time that is spent waiting for a transient
// failure to end.
const retryLimit = 5 * time.Second

// An explainedError is a transient failure that is no longer retried, together
// with its likely cause.
type explainedError struct {
	error
	cause string
}

func (e explainedError) Error() string { return fmt.Sprintf("%v (%s)", e.error, e.cause) }

func (e explainedError) Unwrap() error { return e.error }

// explain adds the likely cause to a transient failure that will not be
// retried. It returns any other error as it is.
func explain(err error) error {
	if _, done := errors.AsType[explainedError](err); !done && transientCause(err) != "" {
		return explainedError{err, transientCause(err)}
	}
	return err
}

// retry repeats an operation for as long as it has a transient failure, with a
// pause that doubles each time. An explainedError means that an inner retry has
// given up already, so it is not retried again.
func retry(operation func() error) error {
	for pause := time.Millisecond; ; pause *= 2 {
		err := operation()
		_, gaveUp := errors.AsType[explainedError](err)
		if gaveUp || transientCause(err) == "" || 2*pause > retryLimit {
			return explain(err)
		}
		time.Sleep(pause)
	}
}

// A retryingFS retries each operation that has a transient failure.
type retryingFS struct{ FS }

func (f Folder) files() FS { return retryingFS{f.FS} }

func (p retryingFS) Create(path string) (file File, err error) {
	err = retry(func() error { file, err = p.FS.Create(path); return err })
	return file, err
}

func (p retryingFS) Open(path string) (file File, err error) {
	err = retry(func() error { file, err = p.FS.Open(path); return err })
	return file, err
}

func (p retryingFS) ReadDir(path string) (entries []fs.DirEntry, err error) {
	err = retry(func() error { entries, err = p.FS.ReadDir(path); return err })
	return entries, err
}

func (p retryingFS) MkdirAll(path string) error {
	return retry(func() error { return p.FS.MkdirAll(path) })
}

func (p retryingFS) Rename(from, to string) error {
	return retry(func() error { return p.FS.Rename(from, to) })
}

func (p retryingFS) Remove(path string) error {
	return retry(func() error { return p.FS.Remove(path) })
}

func (p retryingFS) SyncDir(path string) error {
	return retry(func() error { return p.FS.SyncDir(path) })
}
