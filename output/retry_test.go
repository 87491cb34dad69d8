package output

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
)

// oddFS is a mount on which some calls find a stale handle, or that cannot rename folders.
type oddFS struct {
	FS
	calls        int
	isStale      func(call int) bool
	keepsItsDirs bool
}

func (o *oddFS) stale(path string) error {
	o.calls++
	if o.isStale != nil && o.isStale(o.calls) {
		return &fs.PathError{Op: "use", Path: path, Err: syscall.ESTALE}
	}
	return nil
}

func (o *oddFS) Open(path string) (File, error) {
	if err := o.stale(path); err != nil {
		return nil, err
	}
	file, err := o.FS.Open(path)
	return oddFile{file, o}, err
}

func (o *oddFS) Rename(from, to string) error {
	if info, err := os.Stat(from); err == nil && info.IsDir() && o.keepsItsDirs {
		return &os.LinkError{Op: "rename", Old: from, New: to, Err: errors.ErrUnsupported}
	}
	if err := o.stale(to); err != nil {
		return err
	}
	return o.FS.Rename(from, to)
}

type oddFile struct {
	File
	fs *oddFS
}

func (f oddFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.fs.stale("a file"); err != nil {
		return 0, err
	}
	return f.File.ReadAt(p, offset)
}

func TestOddMounts(t *testing.T) {
	m := &Manifest{FormatVersion: 1, Plan: "p", Studies: []Study{{}},
		Metrics: []Metric{{Column: Column{Name: "x", Type: Float}}}}
	plan := Table{Columns: m.MetricColumns(), Batches: func(func(*Batch) error) error { return nil }}
	use := func(mount *oddFS) error {
		mount.FS = OS()
		f := Folder{mount, t.TempDir()}
		if err := f.Prepare(m, nil, plan); err != nil {
			return err
		}
		_, manifestErr := f.Manifest()
		_, planErr := f.Plan(m, plan.Columns)
		_, emptyErr := os.Stat(filepath.Join(f.Dir, runsDir, emptyPart))
		return errors.Join(manifestErr, planErr, emptyErr)
	}
	if err := use(&oddFS{keepsItsDirs: true}); err != nil {
		t.Errorf("with no renaming of folders: %v", err)
	}
	synctest.Test(t, func(*testing.T) {
		for n := 1; n < 20; n++ {
			if err := use(&oddFS{isStale: func(call int) bool { return call == n }}); err != nil {
				t.Errorf("with call %d stale: %v", n, err)
			}
		}
		err := use(&oddFS{isStale: func(int) bool { return true }})
		if err == nil || !strings.Contains(err.Error(), "network file system") {
			t.Errorf("with every call stale: %v", err)
		}
	})
}

func TestLitterIsNoOtherFile(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"lost+found", ".snapshot", "Desktop.ini", ".Trash-1000"} {
		if err := os.Mkdir(filepath.Join(dir, name), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	if m, err := (Folder{OS(), dir}).Claim(); m != nil || err != nil {
		t.Errorf("%v, %v", m, err)
	}
}

func TestLongTextHasBothBoundsOrNeither(t *testing.T) {
	for _, texts := range [][]string{{"a", strings.Repeat("z", 300)}, {strings.Repeat("a", 300), "z"}, {"a", "z"}} {
		var p page
		p.encode(Column{Type: Text}, nil, texts)
		if short := len(texts[0]+texts[1]) == 2; p.statistics.HasMin != short || p.statistics.HasMax != short {
			t.Errorf("%.9q: a minimum %v, a maximum %v", texts, p.statistics.HasMin, p.statistics.HasMax)
		}
	}
}
