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
	// workDir holds files that are not yet complete, and the hashes of the summary and the report.
	workDir = ".rtsweep"
	// emptyPart gives runs/ a schema until it has rows: polars refuses an empty folder.
	emptyPart = "empty.parquet"
)

// ownNames are all that a sweep puts in its folder.
var ownNames = []string{manifestName, summaryName, reportName, runsDir, inputsDir, planDir, asideDir, figuresDir, workDir, "slurm"}

// litter matches what file systems and file managers put in any folder.
var litter = regexp.MustCompile(`(?i)^(lost\+found|\.snapshots?|\.zfs|\.nfs\w+|\.Trash.*|\.DS_Store|\._.*|\.fseventsd|\.Spotlight-V100|\.directory|` +
	`desktop\.ini|Thumbs\.db|\$RECYCLE\.BIN|System Volume Information|\.gitkeep|\.ipynb_checkpoints)$`)

// IsStored reports whether a path is one that a results folder needs for itself.
func IsStored(path string) bool {
	dir, name := filepath.Dir(path), filepath.Base(path)
	isResults := func(dir string) bool { _, err := (Folder{OS(), dir}).Manifest(); return err == nil }
	return (name == manifestName || name == summaryName) && isResults(dir) ||
		slices.Contains([]string{runsDir, inputsDir, planDir}, filepath.Base(dir)) && isResults(filepath.Dir(dir))
}

// ErrForeign marks a folder or a file that is not ours to write to.
var ErrForeign = errors.New("not part of a sweep's results")

// A Folder is a results folder. It need not exist yet.
type Folder struct {
	FS  FS
	Dir string
}

func (f Folder) path(names ...string) string {
	return filepath.Join(append([]string{f.Dir}, names...)...)
}

// WorkPath returns the place for a file that is no part of the results.
func (f Folder) WorkPath(name string) string { return f.path(workDir, name) }

func (f Folder) write(path string, write func(io.Writer) error) error {
	for _, dir := range []string{f.path(workDir), filepath.Dir(path)} {
		if err := f.files().MkdirAll(dir); err != nil {
			return err
		}
	}
	return writeFile(f.files(), f.path(workDir), path, write)
}

func (f Folder) remove(names ...string) error {
	if err := f.files().Remove(f.path(names...)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// list returns the entries of a folder that readers of Parquet would see, or
// none if it does not exist.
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
	data, err := readFile(f.files(), f.path(manifestName))
	if err != nil {
		return nil, err
	}
	m, err := decodeManifest(data)
	if err != nil {
		return nil, fmt.Errorf("%s is damaged (if so, delete it and run the spec again) or %w: %w", f.path(manifestName), ErrForeign, err)
	}
	return m, nil
}

// Claim returns the manifest, or nil if a new sweep may start here: the folder
// is missing, empty, or holds only a sweep's files and has no manifest.
func (f Folder) Claim() (*Manifest, error) {
	// Listed first: if a shard is at work here, its manifest precedes its other files.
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
		if name := entry.Name(); !litter.MatchString(name) && (name != runsDir || !entry.IsDir()) && (!begun || !slices.Contains(ownNames, name)) {
			return nil, fmt.Errorf("%s holds %s, which is %w", f.Dir, name, ErrForeign)
		}
	}
	return nil, nil
}

// Prepare makes the folder ready for the sweep that a manifest describes. inputs
// holds the content of its input files, by name. Shards may call it at once.
func (f Folder) Prepare(m *Manifest, inputs map[string][]byte, plan Table) error {
	if f.checkPlan(m) != nil {
		if err := f.write(f.planPath(m), plan.writeSealed); err != nil {
			return err
		}
	}
	if err := f.WriteManifest(m, inputs); err != nil {
		return err
	}
	return f.MakeRunsDir(m)
}

// WriteManifest stores a manifest and its input files: all it takes to run the sweep.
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
	// A manifest that lacks only its hash stays, and the summary and the report stay with it.
	sealed := withOwnHash(text.Bytes())
	old, err := readFile(f.files(), f.path(manifestName))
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

// MakeRunsDir renames runs/ into place with the empty part already in it, unless it has parts.
func (f Folder) MakeRunsDir(m *Manifest) error {
	if names, err := f.list(runsDir); err != nil || len(names) > 0 {
		return err
	}
	empty := Table{Columns: m.RunColumns(), Batches: func(func(*Batch) error) error { return nil }}
	stage := filepath.Join(workDir, rand.Text())
	if err := f.write(f.path(stage, emptyPart), empty.writeParquet); err != nil {
		return err
	}
	if f.files().Rename(f.path(stage), f.path(runsDir)) == nil {
		return f.files().SyncDir(f.Dir)
	}
	// It exists already, or this mount cannot rename folders.
	if err := f.files().MkdirAll(f.path(runsDir)); err != nil {
		return err
	}
	return cmp.Or(f.files().Rename(f.path(stage, emptyPart), f.path(runsDir, emptyPart)), f.remove(stage))
}

// InputPath returns where the folder keeps its copy of an input file.
func (f Folder) InputPath(m *Manifest, name string) string {
	return f.path(inputsDir, filepath.Base(m.Inputs[name])+filepath.Ext(name))
}

// Input returns the folder's copy of an input file.
func (f Folder) Input(m *Manifest, name string) ([]byte, error) {
	content, err := readFile(f.files(), f.InputPath(m, name))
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

func (f Folder) checkPlan(m *Manifest) error {
	return withFile(f.files(), f.planPath(m), func(r *io.SectionReader) error { return checkWhole(f.planPath(m), r) })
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
	}}, f.checkPlan(m)
}

// WriteSummary replaces summary.parquet.
func (f Folder) WriteSummary(summary Table) error {
	return f.writeDerived(summaryName, summary.writeParquet)
}

// SetAside moves a part out of runs/, so that its runs count as missing, and
// returns where to.
func (f Folder) SetAside(partPath string) (string, error) {
	to := f.path(asideDir, filepath.Base(partPath))
	if err := f.files().MkdirAll(f.path(asideDir)); err != nil {
		return "", err
	}
	if err := f.files().Rename(partPath, to); !errors.Is(err, fs.ErrNotExist) {
		return to, err
	}
	return to, nil // another shard was quicker
}

// Tidy removes the unfinished parts that killed processes left. Call it only
// when the sweep is complete.
func (f Folder) Tidy() error {
	names, err := f.list(workDir)
	for _, name := range names {
		if strings.HasPrefix(name, partPrefix) {
			err = cmp.Or(err, f.remove(workDir, name))
		}
	}
	return cmp.Or(err, f.remove(runsDir, emptyPart))
}
