package command

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/rtsweep/rtsweep/sweep/command/internal/harvest"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/process"
)

// Every file of a run's folder is reached through an [os.Root]. So not even a symbolic link that the command has
// made leads the sweep out of the folder.

func (r *run) makeDir() error {
	scratch, err := r.supervisor.Scratch()
	if err != nil {
		return err
	}
	if r.dir, err = os.MkdirTemp(scratch, "run-"); err != nil {
		return err
	}
	if len(r.templates) > 0 || len(r.outline.Keep) > 0 || slices.ContainsFunc(r.sources, (*source).isFile) {
		r.root, err = os.OpenRoot(r.dir)
	}
	return err
}

// remove ignores its errors. What it leaves is removed with the scratch folder, and that reports them.
func (r *run) remove() {
	for _, s := range []*stream{&r.stdout, &r.stderr} {
		if s.spool != nil {
			_ = s.spool.Close()
			_ = os.Remove(s.spool.Name())
		}
	}
	if r.root != nil {
		_ = r.root.Close()
	}
	if syscall.Rmdir(r.dir) != nil { // Most folders are still empty, and this is quicker.
		_ = process.RemoveAll(r.dir)
	}
}

func (r *run) writeTemplates() error {
	for _, t := range r.templates {
		if err := r.root.WriteFile(t.name, []byte(t.text.fill(r.values)), 0o666); err != nil {
			return fmt.Errorf("writing a template into %s: %w", r.dir, err)
		}
	}
	return nil
}

// A stream is the stdout or the stderr of a run.
type stream struct {
	// want is nil if no metric is in the stream.
	want  *harvest.Want
	found *harvest.Found
	tail  process.Tail
	// spool holds all of the stream if it is to be kept. It lies beside the run's folder, which must start empty.
	spool    *os.File
	spoolErr error
}

func (r *run) open(s *stream, name string) (err error) {
	for _, source := range r.sources {
		if source.name == name {
			s.want = &source.want
		}
	}
	if r.occasion.KeepIn != "" && r.keeps(name) {
		s.spool, err = os.Create(r.dir + "." + name)
	}
	return err
}

func (d *declared) keeps(name string) bool {
	return slices.ContainsFunc(d.outline.Keep, func(glob string) bool { return isMatch(glob, name) })
}

func isMatch(glob, name string) bool {
	matches, _ := path.Match(glob, name) // The spec has checked the glob.
	return matches
}

func (s *stream) isWanted() bool { return s.want != nil || s.spool != nil }

// read reads to the end. It takes an error for the end, as the only one to expect is that we have closed the pipe.
func (s *stream) read(pipe io.Reader) {
	if s.spool != nil {
		pipe = io.TeeReader(pipe, s)
	}
	if s.want != nil {
		s.found, _ = harvest.Read(pipe, s.want)
	}
	_, _ = io.Copy(io.Discard, pipe)
}

// Write adds to the spool. It hides an error until later, so that the command is not left waiting on a full pipe.
func (s *stream) Write(text []byte) (int, error) {
	if s.spoolErr == nil {
		_, s.spoolErr = s.spool.Write(text)
	}
	return len(text), nil
}

var errNotRegular = errors.New("it is not a plain file")

// openFile opens a file of the run's folder. It refuses such things as a named pipe, which would never end.
func (r *run) openFile(name string) (*os.File, error) {
	info, err := r.root.Stat(name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errNotRegular
	}
	return r.root.Open(name)
}

// keepFiles copies the files that the spec keeps into the results folder. They replace those of an earlier attempt.
func (r *run) keepFiles(hasSucceeded bool) error {
	to := r.occasion.KeepIn
	if to == "" || len(r.outline.Keep) == 0 {
		return nil
	}
	names, emptyGlobs := r.filesToKeep()
	if hasSucceeded {
		r.noteEmptyGlobs(emptyGlobs)
	}
	err := cmp.Or(r.stdout.spoolErr, r.stderr.spoolErr, os.RemoveAll(to), os.MkdirAll(to, 0o777))
	for _, name := range names {
		// A file that cannot be opened is a link that leads out of the folder, or is not a plain file.
		if file, openErr := r.openFile(name); openErr == nil {
			err = cmp.Or(err, copyTo(filepath.Join(to, name), file), file.Close())
		}
	}
	for name, s := range map[string]*stream{"stdout": &r.stdout, "stderr": &r.stderr} {
		if s.spool != nil && err == nil {
			_, err = s.spool.Seek(0, io.SeekStart)
			err = cmp.Or(err, os.RemoveAll(filepath.Join(to, name)), copyTo(filepath.Join(to, name), s.spool))
		}
	}
	if err != nil {
		return fmt.Errorf("keeping its files in %s: %w", to, err)
	}
	return nil
}

// noteEmptyGlobs tells of a glob of keep that matches nothing after a run that has succeeded. If it is misspelt, the
// files are lost for good.
func (r *run) noteEmptyGlobs(globs []string) {
	for _, glob := range globs {
		if _, wasNoted := r.emptyGlobs.LoadOrStore(glob, true); !wasNoted {
			r.options.Note(fmt.Sprintf("in keep, %s matches nothing in the {dir} of a run, %s", glob, r.listing()))
		}
	}
}

// filesToKeep returns the files that match a glob of keep, and all files in the folders that match. It also
// returns the globs that match neither a file nor a stream.
func (r *run) filesToKeep() (names, emptyGlobs []string) {
	for _, glob := range r.outline.Keep {
		matches, _ := fs.Glob(r.root.FS(), glob) // The spec has checked the glob.
		if len(matches) == 0 && !isMatch(glob, model.Stdout) && !isMatch(glob, model.Stderr) {
			emptyGlobs = append(emptyGlobs, glob)
		}
		for _, match := range matches {
			_ = fs.WalkDir(r.root.FS(), match, func(name string, entry fs.DirEntry, err error) error {
				if err == nil && !entry.IsDir() {
					names = append(names, name)
				}
				return nil // What cannot be listed cannot be kept.
			})
		}
	}
	slices.Sort(names)
	return slices.Compact(names), emptyGlobs
}

func copyTo(path string, from io.Reader) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	to, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close())
}
