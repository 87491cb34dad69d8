package output

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// An FS provides the file operations that a [Folder] uses. It is an interface
// so that tests can make any operation fail.
type FS interface {
	// Create makes a file that does not exist yet.
	Create(path string) (File, error)
	Open(path string) (File, error)
	ReadDir(path string) ([]fs.DirEntry, error)
	MkdirAll(path string) error
	Rename(from, to string) error
	Remove(path string) error
	SyncDir(path string) error
}

// A File is an open file of an [FS].
type File interface {
	io.WriteCloser
	io.ReaderAt
	Stat() (fs.FileInfo, error)
	Sync() error
}

// OS returns the FS of the operating system.
func OS() FS { return osFS{} }

type osFS struct{}

func (osFS) Create(path string) (File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}
func (osFS) Open(path string) (File, error)             { return os.Open(path) }
func (osFS) ReadDir(path string) ([]fs.DirEntry, error) { return os.ReadDir(path) }
func (osFS) MkdirAll(path string) error                 { return os.MkdirAll(path, 0o777) }
func (osFS) Rename(from, to string) error               { return os.Rename(from, to) }
func (osFS) Remove(path string) error                   { return os.Remove(path) }

func (osFS) SyncDir(path string) error {
	if runtime.GOOS == "windows" {
		return nil // Windows cannot sync a folder.
	}
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	if err = dir.Sync(); errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		err = nil // Some network file systems cannot sync a folder either.
	}
	return errors.Join(err, dir.Close())
}

// A draft is a file being written under a temporary name.
type draft struct {
	*bufio.Writer
	fs   FS
	file File
	path string
}

func newDraft(fsys FS, dir, prefix string) (*draft, error) {
	path := filepath.Join(dir, prefix+rand.Text()+".tmp")
	file, err := fsys.Create(path)
	// The work folder may be missing, because Git and some archives drop empty
	// folders.
	if errors.Is(err, fs.ErrNotExist) && filepath.Base(dir) == workDir {
		if err = fsys.MkdirAll(dir); err == nil {
			file, err = fsys.Create(path)
		}
	}
	if err != nil {
		return nil, err
	}
	return &draft{bufio.NewWriterSize(file, 1<<18), fsys, file, path}, nil
}

// finish puts the whole file on the disk.
func (d *draft) finish() error {
	if err := d.Flush(); err != nil {
		return err
	}
	if err := d.file.Sync(); err != nil {
		return err
	}
	return d.file.Close()
}

// publish gives a finished draft its final name, and makes the rename survive a
// crash.
func (d *draft) publish(path string) error {
	if err := d.fs.Rename(d.path, path); err != nil {
		return err
	}
	return d.fs.SyncDir(filepath.Dir(path))
}

// discard removes the draft after a failure. It ignores its own errors, because
// the first failure is the one to report.
func (d *draft) discard() {
	_ = d.file.Close()
	_ = d.fs.Remove(d.path)
}

// WriteFile makes or replaces a file with what write produces. A reader finds
// either the old file or the whole new one, even after a crash.
func WriteFile(path string, write func(io.Writer) error) error {
	return writeFile(retryingFS{OS()}, filepath.Dir(path), ".", path, write)
}

func writeFile(fsys FS, draftDir, draftPrefix, path string, write func(io.Writer) error) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("writing %s: %w", path, explain(err))
		}
	}()
	d, err := newDraft(fsys, draftDir, draftPrefix)
	if err != nil {
		return err
	}
	if err = write(d.Writer); err == nil {
		err = d.finish()
	}
	if err == nil {
		err = d.publish(path)
	}
	if err != nil {
		d.discard()
	}
	return err
}

// withFile opens a file, calls use, and closes the file. On a network file
// system the handle may go stale meanwhile. withFile then starts again, so use
// must be safe to repeat.
func withFile(fsys FS, path string, use func(*io.SectionReader) error) error {
	return retry(func() error { return useFile(fsys, path, use) })
}

// streamFile is like withFile, but it calls use at most once.
func streamFile(fsys FS, path string, use func(*io.SectionReader) error) error {
	return explain(useFile(fsys, path, use))
}

func useFile(fsys FS, path string, use func(*io.SectionReader) error) error {
	file, err := fsys.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // Nothing was written, so nothing can be lost.
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return use(io.NewSectionReader(file, 0, info.Size()))
}
