package output

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
)

// An Audit says whether the files that a sweep writes beside its parts are still as it wrote them.
type Audit struct {
	// Intact counts the files that match their hashes.
	Intact int
	Faults []FileFault
	// Unrecorded has the paths of the files with no hash, as an earlier release leaves them.
	Unrecorded []string
}

// A FileFault is a file that was changed after it was written, or one that is needed and is missing.
type FileFault struct {
	Path    string
	Kind    FileKind
	Missing bool
}

// A FileKind says what a file is for, and so how it can be restored.
type FileKind int

// The kinds.
const (
	ManifestFile FileKind = iota
	InputFile
	PlanFile
	SummaryFile
	// ReportFile is the page, or the list of its figures.
	ReportFile
	FigureFile
	// SpareFile is one that the folder can do without, such as the table of points of an earlier spec.
	SpareFile
)

// Audit checks the manifest, the copies of the input files, the tables of points, the summary, the report and its
// figures. A summary, a report or a figure may be missing, and files that the user has added are passed over.
func (f Folder) Audit(m *Manifest) (*Audit, error) {
	a := &auditor{Folder: f, manifest: m}
	for _, check := range []func() error{a.manifestFile, a.inputs, a.plans, a.emptyPart, a.derived} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return &a.found, nil
}

type auditor struct {
	Folder
	manifest *Manifest
	found    Audit
}

func (a *auditor) note(path string, kind FileKind, isIntact bool) {
	if isIntact {
		a.found.Intact++
	} else {
		a.found.Faults = append(a.found.Faults, FileFault{Path: path, Kind: kind})
	}
}

// noteCheck takes the outcome of a check that fails with a *DamageError.
func (a *auditor) noteCheck(path string, kind FileKind, err error) error {
	_, isDamage := errors.AsType[*DamageError](err)
	switch {
	case err == nil || isDamage:
		a.note(path, kind, err == nil)
	case !errors.Is(err, fs.ErrNotExist):
		return err
	case kind != SpareFile:
		a.found.Faults = append(a.found.Faults, FileFault{Path: path, Kind: kind, Missing: true})
	}
	return nil
}

func (a *auditor) manifestFile() error {
	text, err := readFile(a.files(), a.path(manifestName))
	if err != nil {
		return err
	}
	if has, matches := checkOwnHash(text); has {
		a.note(a.path(manifestName), ManifestFile, matches)
	} else {
		a.found.Unrecorded = append(a.found.Unrecorded, a.path(manifestName))
	}
	return nil
}

// The copy of an input file is named by its hash, and a table of points by its fingerprint.
var (
	inputName = regexp.MustCompile(`^([0-9a-f]{64})(\.[^.]*)?$`)
	planName  = regexp.MustCompile(`^[0-9a-f]{32}\.parquet$`)
)

func (a *auditor) inputs() error {
	needed := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(a.manifest.Inputs)) {
		copyPath := a.InputPath(a.manifest, name)
		if needed[copyPath] {
			continue
		}
		needed[copyPath] = true
		_, err := a.Input(a.manifest, name)
		if err := a.noteCheck(copyPath, InputFile, err); err != nil {
			return err
		}
	}
	names, err := a.list(inputsDir)
	if err != nil {
		return err
	}
	for _, name := range names {
		match := inputName.FindStringSubmatch(name)
		if match == nil || needed[a.path(inputsDir, name)] {
			continue
		}
		sum, err := a.hashOfFile(filepath.Join(inputsDir, name))
		if err != nil {
			return err
		}
		a.note(a.path(inputsDir, name), SpareFile, sum == match[1])
	}
	return nil
}

func (a *auditor) plans() error {
	current := a.planPath(a.manifest)
	if err := a.noteCheck(current, PlanFile, a.checkPlan(a.manifest)); err != nil {
		return err
	}
	names, err := a.list(planDir)
	if err != nil {
		return err
	}
	for _, name := range names {
		earlier := a.path(planDir, name)
		if earlier == current || !planName.MatchString(name) {
			continue
		}
		err := withFile(a.files(), earlier, func(file *io.SectionReader) error { return checkWhole(earlier, file) })
		if err := a.noteCheck(earlier, SpareFile, err); err != nil {
			return err
		}
	}
	return nil
}

// emptyPart has no hash, but it must have no rows: we pass over it, and other readers of runs/ do not.
func (a *auditor) emptyPart() error {
	empty := a.path(runsDir, emptyPart)
	return a.noteCheck(empty, SpareFile, withFile(a.files(), empty, func(file *io.SectionReader) error {
		if r, err := newParquetReader(file); err != nil || r.file.NumRows() > 0 {
			return &DamageError{empty, "it is not an empty table"}
		}
		return nil
	}))
}

func (a *auditor) derived() error {
	book, err := a.recordBook()
	if err != nil {
		return err
	}
	figures, err := a.list(figuresDir)
	if err != nil {
		return err
	}
	drawn, isListed := a.drawing()
	// An earlier release may have drawn the report again since the records were made.
	redrawn := isListed && !drawn.Hashed && len(drawn.Figures) > 0
	kinds := map[string]FileKind{summaryName: SummaryFile, reportName: ReportFile}
	for _, name := range figures {
		kinds[path.Join(figuresDir, name)] = FigureFile
	}
	kinds[path.Join(figuresDir, drawingName)] = ReportFile
	for _, name := range slices.Sorted(maps.Keys(kinds)) {
		kind := kinds[name]
		recorded, err := book.contents(name)
		if err != nil {
			return err
		}
		if kind == FigureFile && len(recorded) == 0 && !slices.Contains(drawn.Figures, path.Base(name)) {
			continue // the user's own
		}
		sum, err := a.hashOfFile(name)
		isKnown := len(recorded) > 0 && !slices.Contains(recorded, unknownContent) && (kind == SummaryFile || !redrawn)
		switch {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return err
		case isKnown || slices.Contains(recorded, sum):
			a.note(a.path(name), kind, slices.Contains(recorded, sum))
		default:
			a.found.Unrecorded = append(a.found.Unrecorded, a.path(name))
		}
	}
	return nil
}
