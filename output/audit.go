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
	// Unrecorded has the paths of the files for which no hash was recorded.
	// Earlier releases leave such files.
	Unrecorded []string
}

// A FileFault is a file that was changed after it was written, or a needed file
// that is missing.
type FileFault struct {
	Path    string
	Kind    FileKind
	Missing bool
}

// A FileKind says what a file is for, and so how it can be restored.
type FileKind int

// The kinds of file.
const (
	ManifestFile FileKind = iota
	InputFile
	PlanFile
	SummaryFile
	// ReportFile is the report's page, or the list of its figures.
	ReportFile
	FigureFile
	// SpareFile is a file that the folder can do without, such as the table of
	// points of an earlier spec.
	SpareFile
)

// Audit checks the manifest, the copies of the input files, the tables of
// points, the annexes, the summary, the report and its figures. It is no fault if the
// summary, the report or a figure is missing. Files that the user has added are
// ignored.
func (f Folder) Audit(m *Manifest) (*Audit, error) {
	a := &auditor{Folder: f, manifest: m}
	for _, check := range []func() error{a.manifestFile, a.inputs, a.plans, a.emptyPart, a.annexes, a.derived} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return &a.found, nil
}

// An auditor collects the findings of one audit.
type auditor struct {
	Folder
	manifest *Manifest
	found    Audit
}

// note counts a file as intact, or lists it as changed.
func (a *auditor) note(path string, kind FileKind, isIntact bool) {
	if isIntact {
		a.found.Intact++
	} else {
		a.found.Faults = append(a.found.Faults, FileFault{Path: path, Kind: kind})
	}
}

// noteCheck notes the result of checking a file. A *DamageError or a missing
// file is a finding. Any other error ends the audit, so noteCheck returns it.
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
	text, err := a.readFile(manifestName)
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

// The copy of an input file is named after its hash. A table of points is named
// after its fingerprint.
var (
	inputName = regexp.MustCompile(`^([0-9a-f]{64})(\.[^.]*)?$`)
	planName  = regexp.MustCompile(`^[0-9a-f]{32}\.parquet$`)
)

// inputs checks the copies that the manifest needs, and then any copies that an
// earlier spec left behind.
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

// plans checks the current table of points, and then any earlier tables.
func (a *auditor) plans() error {
	current := a.planPath(a.manifest)
	if err := a.noteCheck(current, PlanFile, a.checkSealed(current)); err != nil {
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
		if err := a.noteCheck(earlier, SpareFile, a.checkSealed(earlier)); err != nil {
			return err
		}
	}
	return nil
}

// emptyPart checks that the placeholder in runs/ has no rows, since it has no
// hash to check. This package skips the placeholder, but other readers of runs/
// would take its rows for results.
func (a *auditor) emptyPart() error {
	empty := a.path(runsDir, emptyPart)
	return a.noteCheck(empty, SpareFile, withFile(a.files(), empty, func(file *io.SectionReader) error {
		if r, err := newParquetReader(file); err != nil || r.file.NumRows() > 0 {
			return &DamageError{empty, "it is not an empty table"}
		}
		return nil
	}))
}

func (a *auditor) annexes() error {
	for _, annex := range []Annex{Failures, Costs} {
		parts, damaged, err := a.AnnexParts(annex)
		if err != nil {
			return err
		}
		a.found.Intact += len(parts)
		for _, damage := range damaged {
			a.note(damage.Path, SpareFile, false)
		}
	}
	return nil
}

// derived checks the summary, the report and the figures against the records of
// their hashes. hashes.go explains the records.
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
			continue // The user added this file.
		}
		sum, err := a.hashOfFile(name)
		matches := slices.Contains(recorded, sum)
		wasHashed := len(recorded) > 0 && !slices.Contains(recorded, unknownContent)
		mustMatch := wasHashed && (kind == SummaryFile || !redrawn)
		switch {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return err
		case mustMatch || matches:
			a.note(a.path(name), kind, matches)
		default:
			a.found.Unrecorded = append(a.found.Unrecorded, a.path(name))
		}
	}
	return nil
}
