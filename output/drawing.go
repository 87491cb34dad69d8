package output

import (
	"cmp"
	"encoding/json"
	"io"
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
}

// linkedFigure finds the figures in a page of release 0.1.0, which kept no list.
var linkedFigure = regexp.MustCompile(`download="([^"]+)"`)

func (f Folder) drawing() Drawing {
	var d Drawing
	if text, err := readFile(f.files(), f.path(figuresDir, drawingName)); err == nil && json.Unmarshal(text, &d) == nil {
		return d
	}
	d.Runs = -1
	page, _ := readFile(f.files(), f.path(reportName)) // without it, no figure is known to be ours
	for _, link := range linkedFigure.FindAllSubmatch(page, -1) {
		d.Figures = append(d.Figures, string(link[1]))
	}
	return d
}

// WriteReport replaces report.html, and adds its figures to the folder's list.
func (f Folder) WriteReport(d Drawing, page func(io.Writer) error) error {
	d.Figures = slices.Concat(d.Figures, f.drawing().Figures)
	slices.Sort(d.Figures)
	d.Figures = slices.Compact(d.Figures)
	if err := writeFile(f.files(), f.Dir, f.path(reportName), page); err != nil {
		return err
	}
	return writeFile(f.files(), f.path(figuresDir), f.path(figuresDir, drawingName), func(w io.Writer) error { return json.NewEncoder(w).Encode(d) })
}

// HasReportOf reports whether report.html exists, and shows so many runs.
func (f Folder) HasReportOf(runs int64) bool {
	err := withFile(f.files(), f.path(reportName), func(*io.SectionReader) error { return nil })
	return err == nil && f.drawing().Runs == runs
}

// removeDerived removes what would describe an older sweep: the summary, the
// report and its figures.
func (f Folder) removeDerived() (err error) {
	listed := f.drawing().Figures
	present, err := f.list(figuresDir)
	for _, name := range present {
		if slices.Contains(listed, name) {
			err = cmp.Or(err, f.remove(figuresDir, name))
		}
	}
	if slices.Contains(present, drawingName) {
		err = cmp.Or(err, f.remove(figuresDir, drawingName))
	}
	return cmp.Or(err, f.remove(reportName), f.remove(summaryName))
}
