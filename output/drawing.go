package output

import (
	"cmp"
	"encoding/json"
	"io"
	"path"
	"regexp"
	"slices"
)

const drawingName = "index.json"

// A Drawing is what figures/index.json says of the report.
type Drawing struct {
	// Runs is the number of runs that the page shows.
	Runs int64 `json:"runs"`
	// Figures names the files in figures/ that are ours to remove.
	Figures []string `json:"figures"`
	// Shown names the figures that are on the page now, in its order and with no ending.
	Shown []string `json:"shown"`
	// Outdated is the number of runs that the page calls outdated.
	Outdated int64 `json:"outdated,omitempty"`
	// Hashed says that the hashes of the page and its figures were recorded. [Folder.WriteReport] sets it.
	Hashed bool `json:"hashed,omitempty"`
}

// linkedFigure finds the figures in a page of release 0.1.0, which kept no list.
var linkedFigure = regexp.MustCompile(`download="([^"]+)"`)

// drawing returns what is known of the report, and whether figures/index.json is the source of that.
func (f Folder) drawing() (d Drawing, isListed bool) {
	if text, err := readFile(f.files(), f.path(figuresDir, drawingName)); err == nil && json.Unmarshal(text, &d) == nil {
		return d, true
	}
	d.Runs = -1
	page, _ := readFile(f.files(), f.path(reportName)) // without it, no figure is known to be ours
	for _, link := range linkedFigure.FindAllSubmatch(page, -1) {
		d.Figures = append(d.Figures, string(link[1]))
	}
	return d, false
}

// WriteFigure replaces a file in figures/, which must exist, and records its hash.
func (f Folder) WriteFigure(name string, content []byte) error {
	return f.writeDerived(path.Join(figuresDir, name), writeBytes(content))
}

// WriteReport replaces report.html, and adds its figures to the folder's list.
func (f Folder) WriteReport(d Drawing, page func(io.Writer) error) error {
	before, _ := f.drawing()
	d.Figures = slices.Concat(d.Figures, before.Figures)
	slices.Sort(d.Figures)
	d.Figures = slices.Compact(d.Figures)
	d.Hashed = true
	if err := f.writeDerived(reportName, page); err != nil {
		return err
	}
	return f.writeDrawing(d)
}

func (f Folder) writeDrawing(d Drawing) error {
	return f.writeDerived(path.Join(figuresDir, drawingName), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(d)
	})
}

// ExpireReport makes [Folder.HasReportOf] false if the page does not warn of so many outdated runs, as when
// it was drawn before their correction.
func (f Folder) ExpireReport(outdatedRuns int64) error {
	d, _ := f.drawing()
	if d.Runs < 0 || d.Outdated == outdatedRuns {
		return nil
	}
	d.Runs = -1
	return f.writeDrawing(d)
}

// HasReportOf reports whether report.html exists, and shows so many runs.
func (f Folder) HasReportOf(runs int64) bool {
	err := withFile(f.files(), f.path(reportName), func(*io.SectionReader) error { return nil })
	d, _ := f.drawing()
	return err == nil && d.Runs == runs
}

// removeDerived removes what would describe an older sweep: the summary, the
// report and its figures.
func (f Folder) removeDerived() (err error) {
	drawn, _ := f.drawing()
	present, err := f.list(figuresDir)
	for _, name := range present {
		if slices.Contains(drawn.Figures, name) {
			err = cmp.Or(err, f.remove(figuresDir, name))
		}
	}
	if slices.Contains(present, drawingName) {
		err = cmp.Or(err, f.remove(figuresDir, drawingName))
	}
	if err = cmp.Or(err, f.remove(reportName), f.remove(summaryName)); err != nil {
		return err
	}
	return f.removeRecords()
}
