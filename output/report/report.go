// Package report shows the summary of a sweep. [Write] makes one self-contained
// HTML page, and each figure as SVG, PDF and PNG. [WriteText] and [WriteTables]
// print tables. [Timeline] draws the Gantt chart of a single run.
//
// The package knows nothing of the model. It chooses its figures from what a
// study varies. Take a study that varies utilization, policy and cores:
//
//  1. Each parameter that varies becomes a dimension, and its values are the
//     dimension's levels. Parameters that vary together share one dimension
//     (dimension.go).
//  2. A view gives each dimension a role (view.go). Here policy becomes the
//     series, which is drawn as one curve for each level. The others become
//     axes. The first axis, utilization, goes along x, and each level of cores
//     gets a panel of its own. A parameter that only some policies have becomes
//     a part of the series (knobs.go).
//  3. The view picks a measure for y, which is a column of the summary with its
//     interval (measure.go).
//  4. The view picks the kind of figure that suits its axes (choose.go): bars,
//     curves, a heat map, a scatter plot or a list. Each kind has its own file.
//     A spec may ask for a kind instead, such as a box plot (kinds.go). Such a
//     figure gets a summary of its own (kinds_data.go).
//  5. layout.go arranges the panels under a legend, and canvas.go renders the
//     figure in each format. numbers.go writes what it draws as CSV.
//
// Tables come from the same views (table.go), and package typeset prints those
// for papers. sections.go and page.go put the
// figures and the tables on the page. Both mark the values that lack failed
// runs (failed.go). The files page_*.go make the data for the page's script, which is
// in page/ with the template and the styles.
package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/output"
)

// A Sweep is what a report shows.
type Sweep struct {
	Manifest *output.Manifest
	// Summary has the rows of summary.parquet.
	Summary *output.Batch
	// Done and Total count the stored runs, and the runs of the complete sweep.
	Done, Total int64
	// Failed counts those of the missing runs that were tried.
	Failed int64
	// Troubled counts the runs in trouble, by metric.
	Troubled map[string]int64
	// Measured counts the runs that have a value of each metric in Troubled. If
	// it is nil, all runs have a value.
	Measured map[string]int64
	// Notes are shown with those of the manifest.
	Notes []string
	// Findings are shown with the results.
	Findings []Finding
	// Commands reproduce the sweep.
	Commands []string
	// PageCommands are the page's other commands.
	PageCommands PageCommands
	// Extremes, unless it is nil, has the worst runs behind each row of Summary.
	Extremes *output.Extremes
	// Where, unless it is empty, is the expression that chose the summary's points from the AllPoints of the folder.
	// The counts above are then those of the chosen points.
	Where     string
	AllPoints int64
	// Weight, unless it is empty, is the formula that the pooled means are weighted by.
	Weight string
	// Explained, if not nil, returns for each parameter of a study the share of
	// a measure's variance that the parameter explains alone.
	Explained func(study, measure string) (map[string]float64, error)
	// Source, if not nil, computes the numbers of the figures that have a kind, a where or an over.
	Source FigureSource
	// Warn, if not nil, is told of each named figure that does not suit its study, or is not as its keys ask.
	Warn func(note string)
}

// A Finding is a table of conclusions.
type Finding struct {
	Title, Intro string
	Header       []string
	Rows         [][]string
	// Prose marks a table whose cells are too long for a terminal's columns.
	// The first cell of each row is then a short label.
	Prose bool
	// Lead, unless it is empty, sums the table up in a sentence.
	Lead string
	// Footnotes stand under the table, and explain the marks in its cells.
	Footnotes []string
}

// Options choose what the figures show. For an empty field, the report makes
// its own choice from the spec.
type Options struct {
	// X and Series name parameters. Y names a metric or its ratio, and may end
	// in _max to show the greatest value, or in a percentile that the summary has.
	// Series may name several parameters, with commas between them.
	X, Y, Series string
	// Workers is the number of figures to draw at once.
	Workers int

	// panels names a parameter whose values get a panel each. Only a spec can ask for that.
	panels string
}

// named lists the parameters that the options name, with commas between them.
func (o Options) named() string { return o.X + "," + o.Series + "," + o.panels }

// ErrOption is wrapped by the error for an option that does not suit the sweep.
var ErrOption = errors.New("bad option")

// Write makes report.html in a folder, and each figure as SVG, PDF, PNG and CSV in its figures/.
func Write(ctx context.Context, dir string, sweep *Sweep, options Options) error {
	views, err := sweep.views(options)
	if err != nil {
		return err
	}
	sections, err := sweep.sections(views, options)
	if err != nil {
		return err
	}
	folder := output.Folder{FS: output.OS(), Dir: dir}
	if err := os.MkdirAll(filepath.Join(dir, "figures"), 0o777); err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(1, options.Workers))
	drawn := output.Drawing{Runs: sweep.Done, About: map[string]output.FigureAbout{}}
	drawn.Sources = map[string]output.FigureSource{}
	if sweep.Where != "" {
		drawn.Runs = -1 // No count of runs may make this page pass for the whole folder's.
	}
	if outdated := sweep.Manifest.Outdated; outdated != nil {
		drawn.Outdated = outdated.Runs
	}
	// The first error, or an interruption, skips all work that has not begun.
	start := func(work func() error) {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return work()
		})
	}
	points := sweep.newPointIndex()
	for i, s := range sections {
		start(func() error { return sections[i].prepareMetrics(views[i], points) })
		for _, shown := range s.Figures {
			start(func() error { return shown.prepareForPage(points) })
			drawn.Shown = append(drawn.Shown, shown.Name)
			drawn.About[shown.Name] = shown.figure.numbers.about
			if drawn.Sources[shown.Name], err = sweep.figureSource(shown, options); err != nil {
				return errors.Join(err, group.Wait())
			}
			for _, format := range savedFormats {
				drawn.Figures = append(drawn.Figures, shown.Name+format)
				start(func() error {
					content, err := shown.content(format)
					if err != nil {
						return err
					}
					return folder.WriteFigure(shown.Name+format, content)
				})
			}
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return folder.WriteReport(drawn, func(w io.Writer) error { return writePage(w, sweep, views, sections) })
}

// troubleLines says how many runs were in each kind of trouble. A run with no
// value of the metric counts neither as troubled nor as untroubled.
func (s *Sweep) troubleLines() (lines []string) {
	for _, m := range s.Manifest.Metrics {
		measured := s.Done
		if s.Measured != nil {
			measured = s.Measured[m.Name]
		}
		if m.TroublePhrase() == "" || measured == 0 {
			continue
		}
		if m.TroubleIfTrue != "" {
			measured = s.Done // A null is no trouble.
		}
		line := fmt.Sprintf("%d of %d runs %s", s.Troubled[m.Name], measured, m.TroublePhrase())
		if measured < s.Done {
			line += fmt.Sprintf("; the other %d have no value of %s", s.Done-measured, m.Name)
		}
		lines = append(lines, line+".")
	}
	return lines
}

func (s *Sweep) incompleteLine() string {
	if s.Done == s.Total {
		return ""
	}
	line := fmt.Sprintf("This sweep is incomplete: %d of %d runs are done.", s.Done, s.Total)
	if s.Where != "" {
		line = fmt.Sprintf("These points are incomplete: %d of %d runs are done.", s.Done, s.Total)
	}
	if s.Failed > 0 {
		line += fmt.Sprintf(` Of the missing runs, %d failed; "sweep failures" says why.`, s.Failed)
	}
	return line
}
