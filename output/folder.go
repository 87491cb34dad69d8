package output

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Names inside a results folder.
const (
	manifestName = "manifest.json"
	summaryName  = "summary.parquet"
	reportName   = "report.html"
	figuresDir   = "figures"
	runsDir      = "runs"
	inputsDir    = "inputs"
	asideDir     = "set-aside"
	planDir      = "plan"
	// workDir holds the files that are still being written, and the hashes of
	// the summary and the report.
	workDir = ".rtsweep"
	// emptyPart is a Parquet file with no rows. It gives runs/ a schema until
	// the first part arrives, because polars refuses an empty folder.
	emptyPart = "empty.parquet"
)

// ownNames lists everything that a sweep puts at the top of its folder.
var ownNames = []string{
	manifestName, summaryName, reportName, runsDir, inputsDir, planDir, asideDir, figuresDir, workDir, "slurm",
	string(Failures), string(Costs), keptDir,
}

// litter matches what file systems and file managers put in any folder.
var litter = regexp.MustCompile(`(?i)^(lost\+found|\.snapshots?|\.zfs|\.nfs\w+|\.Trash.*|\.DS_Store|\._.*|` +
	`\.fseventsd|\.Spotlight-V100|\.directory|desktop\.ini|Thumbs\.db|\$RECYCLE\.BIN|System Volume Information|` +
	`\.gitkeep|\.ipynb_checkpoints)$`)

// IsStored reports whether a path is reserved by a results folder: its
// manifest, its summary, or any file in its runs/, inputs/, plan/ or an [Annex].
func IsStored(path string) bool {
	dir, name := filepath.Dir(path), filepath.Base(path)
	isResults := func(dir string) bool { _, err := (Folder{OS(), dir}).Manifest(); return err == nil }
	ownDirs := []string{runsDir, inputsDir, planDir, string(Failures), string(Costs)}
	return (name == manifestName || name == summaryName) && isResults(dir) ||
		slices.Contains(ownDirs, filepath.Base(dir)) && isResults(filepath.Dir(dir))
}

// ErrForeign marks a folder or a file that no sweep made, and that therefore
// must not be written to.
var ErrForeign = errors.New("not part of a sweep's results")

// A Folder is a results folder. It need not exist yet.
type Folder struct {
	FS  FS
	Dir string
}

func (f Folder) path(names ...string) string {
	return filepath.Join(append([]string{f.Dir}, names...)...)
}

// WorkPath returns the path for a working file that is not part of the results.
func (f Folder) WorkPath(name string) string { return f.path(workDir, name) }

// readFile returns the content of a file in the folder.
func (f Folder) readFile(names ...string) (data []byte, err error) {
	err = withFile(f.files(), f.path(names...), func(r *io.SectionReader) error {
		data, err = io.ReadAll(r)
		return err
	})
	return data, err
}

// checkOpens returns an error unless a file in the folder can be opened.
func (f Folder) checkOpens(name string) error {
	return withFile(f.files(), f.path(name), func(*io.SectionReader) error { return nil })
}

// write replaces a file in one step, by way of a draft in workDir. It makes the
// folders that are missing.
func (f Folder) write(path string, write func(io.Writer) error) error {
	return f.writeBy(".", path, write)
}

// writeBy is write with a draft whose name has the given start.
func (f Folder) writeBy(draftPrefix, path string, write func(io.Writer) error) error {
	for _, dir := range []string{f.path(workDir), filepath.Dir(path)} {
		if err := f.files().MkdirAll(dir); err != nil {
			return err
		}
	}
	return writeFile(f.files(), f.path(workDir), draftPrefix, path, write)
}

// remove removes a file of the folder. It is no error if the file is gone
// already.
func (f Folder) remove(names ...string) error {
	if err := f.files().Remove(f.path(names...)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// list returns the names in a subfolder, or none if the subfolder does not
// exist. It leaves out names that start with a dot, as readers of Parquet do.
func (f Folder) list(dir string) (names []string, err error) {
	entries, err := f.files().ReadDir(f.path(dir))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

// Manifest reads the manifest. The error wraps fs.ErrNotExist if there is none,
// and ErrForeign if it cannot be understood.
func (f Folder) Manifest() (*Manifest, error) {
	data, err := f.readFile(manifestName)
	if err != nil {
		return nil, err
	}
	m, err := decodeManifest(data)
	if err != nil {
		return nil, fmt.Errorf("%s is damaged (if so, delete it and run the spec again) or %w: %w",
			f.path(manifestName), ErrForeign, err)
	}
	return m, nil
}

// Claim checks that a sweep may write to the folder, and returns the manifest
// of the sweep that is there already. It returns nil if a new sweep may start
// here. That is so if the folder is missing or empty, or if it has no manifest
// and holds only files that a sweep makes.
func (f Folder) Claim() (*Manifest, error) {
	// List the folder before reading the manifest. Another shard may be at work
	// here, and it writes its manifest before its other files. In this order we
	// cannot see those files and yet miss the manifest.
	entries, listErr := f.files().ReadDir(f.Dir)
	m, err := f.Manifest()
	if errors.Is(listErr, fs.ErrNotExist) {
		return m, nil
	}
	if listErr != nil || !errors.Is(err, fs.ErrNotExist) {
		return m, cmp.Or(listErr, err)
	}
	begun := slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return entry.Name() == workDir })
	for _, entry := range entries {
		name := entry.Name()
		isOwn := name == runsDir && entry.IsDir() || begun && slices.Contains(ownNames, name)
		if !isOwn && !litter.MatchString(name) {
			return nil, fmt.Errorf("%s holds %s, which is %w", f.Dir, name, ErrForeign)
		}
	}
	return nil, nil
}

// Prepare makes the folder ready for the sweep that a manifest describes.
// inputs holds the content of the input files, by name. Several shards may call
// Prepare at the same time.
func (f Folder) Prepare(m *Manifest, inputs map[string][]byte, plan Table) error {
	if f.checkSealed(f.planPath(m)) != nil {
		if err := f.write(f.planPath(m), plan.writeSealed); err != nil {
			return err
		}
	}
	if err := f.WriteManifest(m, inputs); err != nil {
		return err
	}
	return f.MakeRunsDir(m)
}

// WriteManifest stores a manifest and its input files. Nothing else is needed
// to run the sweep from the folder.
func (f Folder) WriteManifest(m *Manifest, inputs map[string][]byte) error {
	for name, content := range inputs {
		if _, err := f.Input(m, name); err == nil {
			continue
		}
		if err := f.write(f.InputPath(m, name), writeBytes(content)); err != nil {
			return err
		}
	}
	var text bytes.Buffer
	if err := m.encode(&text); err != nil {
		return err
	}
	// An unchanged manifest is not written again, even if it lacks its hash.
	// That keeps the summary and the report.
	sealed := withOwnHash(text.Bytes())
	old, err := f.readFile(manifestName)
	if err == nil && (bytes.Equal(old, sealed) || bytes.Equal(old, text.Bytes())) {
		return nil
	}
	if err := f.removeDerived(); err != nil {
		return err
	}
	return f.write(f.path(manifestName), writeBytes(sealed))
}

func writeBytes(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

// MakeRunsDir makes runs/, unless that folder has files already. It builds the
// folder elsewhere with the empty part in it, and renames it into place. A
// reader therefore never finds runs/ empty.
func (f Folder) MakeRunsDir(m *Manifest) error {
	if names, err := f.list(runsDir); err != nil || len(names) > 0 {
		return err
	}
	empty := NewBatch(m.RunColumns()).Table()
	stage := filepath.Join(workDir, rand.Text())
	if err := f.write(f.path(stage, emptyPart), empty.writeParquet); err != nil {
		return err
	}
	if f.files().Rename(f.path(stage), f.path(runsDir)) == nil {
		return f.files().SyncDir(f.Dir)
	}
	// Either runs/ exists already, or this file system cannot rename folders.
	// Move the file alone.
	if err := f.files().MkdirAll(f.path(runsDir)); err != nil {
		return err
	}
	return cmp.Or(f.files().Rename(f.path(stage, emptyPart), f.path(runsDir, emptyPart)), f.remove(stage))
}

// InputPath returns where the folder keeps its copy of an input file.
func (f Folder) InputPath(m *Manifest, name string) string {
	return f.path(inputsDir, m.copyName(name))
}

// copyName returns the name of an input file's copy: its hash and its
// extension.
func (m *Manifest) copyName(input string) string {
	return filepath.Base(m.Inputs[input]) + filepath.Ext(input)
}

// Input returns the folder's copy of an input file.
func (f Folder) Input(m *Manifest, name string) ([]byte, error) {
	content, err := f.readFile(inputsDir, m.copyName(name))
	if err == nil && HashOf(content) != m.Inputs[name] {
		err = &DamageError{f.InputPath(m, name), "its hash is not the manifest's"}
	}
	return content, err
}

// HashOf returns the SHA-256 of an input file, as a manifest holds it.
func HashOf(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

func (f Folder) planPath(m *Manifest) string {
	return f.path(planDir, filepath.Base(m.Plan)+".parquet")
}

// checkSealed reads a whole sealed file, and returns a *DamageError if it does
// not match its hashes.
func (f Folder) checkSealed(path string) error {
	return withFile(f.files(), path, func(file *io.SectionReader) error { return checkWhole(path, file) })
}

// Plan returns the stored table of points, with the given columns.
func (f Folder) Plan(m *Manifest, columns []Column) (Table, error) {
	return Table{Columns: columns, Batches: func(yield func(*Batch) error) error {
		return streamFile(f.files(), f.planPath(m), func(file *io.SectionReader) error {
			r, err := newParquetReader(file)
			batch := NewBatch(columns)
			for i := 0; err == nil && i < r.file.NumRowGroups(); i++ {
				if err = r.read(i, batch); err == nil {
					err = yield(batch)
				}
			}
			return err
		})
	}}, f.checkSealed(f.planPath(m))
}

// WriteSummary replaces summary.parquet.
func (f Folder) WriteSummary(summary Table) error {
	return f.writeDerived(summaryName, summary.writeParquet)
}

// SetAside moves a part out of runs/, so that its runs count as missing. It
// returns the part's new path.
func (f Folder) SetAside(partPath string) (string, error) {
	to := f.path(asideDir, filepath.Base(partPath))
	if err := f.files().MkdirAll(f.path(asideDir)); err != nil {
		return "", err
	}
	if err := f.files().Rename(partPath, to); !errors.Is(err, fs.ErrNotExist) {
		return to, err
	}
	return to, nil // Another shard has moved the part already.
}

// Tidy removes the unfinished parts that killed processes left. Call it only
// when the sweep is complete.
func (f Folder) Tidy() error {
	names, err := f.list(workDir)
	for _, name := range names {
		if strings.HasPrefix(name, partPrefix) || strings.HasPrefix(name, annexDraftPrefix) {
			err = cmp.Or(err, f.remove(workDir, name))
		}
	}
	return cmp.Or(err, f.tidyAnnexes(), f.remove(runsDir, emptyPart))
}
