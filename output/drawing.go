package output

import (
	"cmp"
	"encoding/json"
	"io"
	"maps"
	"path"
	"regexp"
	"slices"
)

const drawingName = "index.json"

// A Drawing describes the report as it was last drawn. It is stored as
// figures/index.json.
type Drawing struct {
	// Runs is the number of runs that the page shows.
	Runs int64 `json:"runs"`
	// Figures names the files in figures/ that a report wrote. Only these may
	// be removed, because the user may have added others.
	Figures []string `json:"figures"`
	// Shown names the figures that are on the page now, in the page's order and
	// without a file extension.
	Shown []string `json:"shown"`
	// About describes each figure that has a CSV file, by its name without a
	// file extension.
	About map[string]FigureAbout `json:"about,omitempty"`
	// Sources says how each of those figures came about.
	Sources map[string]FigureSource `json:"sources,omitempty"`
	// Outdated is the number of runs that the page calls outdated.
	Outdated int64 `json:"outdated,omitempty"`
	// Hashed says that the hashes of the page and its figures were recorded. [Folder.WriteReport] sets it.
	Hashed bool `json:"hashed,omitempty"`
}

// A FigureChoice has the flags with which a report was drawn.
type FigureChoice struct {
	X      string `json:"x,omitempty"`
	Y      string `json:"y,omitempty"`
	Series string `json:"series,omitempty"`
	Where  string `json:"where,omitempty"`
}

// A FigureSource has what it takes to check a figure against the rows.
type FigureSource struct {
	FigureChoice
	// NumbersSHA256 is the hash of the figure's CSV file.
	NumbersSHA256 string `json:"numbers_sha256"`
}

// A FigureAbout says how to draw a figure from its CSV file. docs/figures.md
// lists the kinds and the roles.
type FigureAbout struct {
	Kind string `json:"kind"`
	// XLabel and YLabel label the columns x and y. XScale is "log" or empty.
	XLabel string `json:"x_label"`
	YLabel string `json:"y_label"`
	XScale string `json:"x_scale,omitempty"`
	// These are as in the spec. YScale is "log" or empty.
	YScale string `json:"y_scale,omitempty"`
	XRange *Range `json:"x_range,omitempty"`
	YRange *Range `json:"y_range,omitempty"`
	Legend string `json:"legend,omitempty"`
	// SecondAxis names the column with a heat map's vertical axis, and
	// SecondLabel labels it.
	SecondAxis  string `json:"second_axis,omitempty"`
	SecondLabel string `json:"second_label,omitempty"`
	// Grouped says that the bars of the series stand side by side.
	Grouped bool `json:"grouped,omitempty"`
	// Highest is [Figure.Highest]. OneFront says that all series of a panel share one Pareto front.
	Highest  string `json:"highest,omitempty"`
	OneFront bool   `json:"one_front,omitempty"`
	// Roles maps each series that is not the measure itself to what it is.
	Roles map[string]string `json:"roles,omitempty"`
}

// linkedFigure finds the figures in a page of release 0.1.0, which did not
// write figures/index.json.
var linkedFigure = regexp.MustCompile(`download="([^"]+)"`)

// drawing returns what is known of the report. isListed says that it was read
// from figures/index.json. Otherwise the figures are taken from the links in
// the page, and Runs is -1.
func (f Folder) drawing() (d Drawing, isListed bool) {
	if text, err := f.readFile(figuresDir, drawingName); err == nil && json.Unmarshal(text, &d) == nil {
		return d, true
	}
	d.Runs = -1
	page, _ := f.readFile(reportName) // Without a page, no figure is known to be a report's.
	for _, link := range linkedFigure.FindAllSubmatch(page, -1) {
		d.Figures = append(d.Figures, string(link[1]))
	}
	return d, false
}

// Drawing returns what is known of the report. Runs is -1 if the folder has no list of figures.
func (f Folder) Drawing() Drawing {
	d, _ := f.drawing()
	return d
}

// WriteFigure makes or replaces a file in figures/, and records its hash. The
// folder figures/ must exist.
func (f Folder) WriteFigure(name string, content []byte) error {
	return f.writeDerived(path.Join(figuresDir, name), writeBytes(content))
}

// WriteReport replaces report.html, and adds its figures to the folder's list.
func (f Folder) WriteReport(d Drawing, page func(io.Writer) error) error {
	before, _ := f.drawing()
	d.Figures = slices.Concat(d.Figures, before.Figures)
	slices.Sort(d.Figures)
	d.Figures = slices.Compact(d.Figures)
	about := map[string]FigureAbout{}
	maps.Copy(about, before.About)
	maps.Copy(about, d.About)
	d.About = about
	sources := map[string]FigureSource{}
	maps.Copy(sources, before.Sources)
	maps.Copy(sources, d.Sources)
	d.Sources = sources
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

// ExpireReport marks the report as out of date unless its page warns of exactly
// outdatedRuns outdated runs. A page that was drawn before a correction lacks
// that warning. [Folder.HasReportOf] is false for an expired report.
func (f Folder) ExpireReport(outdatedRuns int64) error {
	d, _ := f.drawing()
	if d.Runs < 0 || d.Outdated == outdatedRuns {
		return nil
	}
	d.Runs = -1
	return f.writeDrawing(d)
}

// HasReportOf reports whether report.html exists and shows the given number of
// runs.
func (f Folder) HasReportOf(runs int64) bool {
	d, _ := f.drawing()
	return d.Runs == runs && f.checkOpens(reportName) == nil
}

// removeDerived removes the summary, the report and its figures. It is called
// before the manifest changes, because they would then describe an older sweep.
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
