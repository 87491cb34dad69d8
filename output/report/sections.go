package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// A section is what the page shows of one study.
type section struct {
	Name    string
	Figures []*shownFigure
	Table   Finding
	// notes are about the named figures, and refused names those that do not suit the study.
	notes, refused []string
	// ID is that of its element. IsTableCut says that Table has only the first rows.
	ID         string
	IsTableCut bool
	// Metrics labels the metrics that a reader can choose, and Data has their numbers.
	Metrics        []string
	MetricsLeftOut int
	Data           []dataBlock
}

// sections returns a section for each study. The figures that the spec names
// come first, followed by those that are chosen from the study and the options.
func (s *Sweep) sections(views []*view, options Options) ([]section, error) {
	taken := map[string]bool{}
	for _, named := range s.Manifest.Figures {
		taken[strings.ToLower(named.Name)] = true
	}
	sections := make([]section, len(views))
	for i, v := range views {
		own := &sections[i]
		own.Name = cmp.Or(v.study.Title, v.study.Name)
		own.ID = fmt.Sprintf("study-%d", i)
		own.Table = v.table(maxPageRows)
		own.IsTableCut = len(own.Table.Rows) == maxPageRows
		for _, named := range s.Manifest.Figures {
			if named.Study != v.study.Name {
				continue
			}
			namedView, err := s.figureView(v.study, &named, own)
			if err != nil {
				return nil, err
			}
			if namedView == nil {
				continue
			}
			for _, shown := range namedView.shownFigures(1) {
				shown.Name = named.Name
				shown.Caption += namedView.whereSentence()
				for _, note := range namedView.lookNotes(&named, shown.figure) {
					note = printable(fmt.Sprintf("figure %s: %s", named.Name, note))
					own.notes = append(own.notes, note)
					s.warn(note)
				}
				own.Figures = append(own.Figures, shown)
			}
		}
		if err := v.explain(); err != nil {
			return nil, err
		}
		for _, shown := range v.shownFigures(2) {
			name := v.study.Name + v.suffixOf(options) + shown.figure.suffix
			if !slices.ContainsFunc(own.Figures, func(f *shownFigure) bool { return f.Name == name }) {
				shown.Name, shown.Follows = fileName(name, taken), true
				own.Figures = append(own.Figures, shown)
			}
		}
		for place, shown := range own.Figures {
			shown.ID = fmt.Sprintf("%s-figure-%d", own.ID, place)
			shown.Name += s.narrowedSuffix()
		}
	}
	return sections, nil
}

// namedView returns the view for a figure that the spec names.
func (s *Sweep) namedView(study *output.Study, named *output.Figure) (*view, error) {
	own, manifest := *s, *s.Manifest
	manifest.Labels = named.Labels.Over(manifest.Labels)
	own.Manifest = &manifest
	v, err := own.newView(study, Options{X: named.X, Y: named.Y, Series: named.Series, panels: named.Panels})
	if err != nil {
		return nil, err
	}
	if len(v.axes) == 0 && v.series != nil && named.Y != "" {
		v.seriesAsAxis()
	}
	v.width, v.look = named.Width, lookOf(named)
	v.y.label = printable(cmp.Or(named.YLabel, v.axisLabel(&v.y)))
	if len(v.axes) > 0 {
		v.axes[0].caption = printable(named.XLabel)
	}
	return v, v.explain()
}

// explain finds out how much of y's variance each parameter explains. It does
// so only for a scatter plot, since no other figure shows that.
func (v *view) explain() (err error) {
	if v.Explained != nil && v.scatters() && v.y.halfWidth != nil {
		v.explained, err = v.Explained(v.study.Name, v.y.name)
	}
	return err
}

// shownFigures returns the view's first few figures, each with a narrow version
// for a phone.
func (v *view) shownFigures(most int) (shown []*shownFigure) {
	phone := *v
	phone.width = phoneWidth
	figures, narrow := v.figures(), phone.figures()
	for i, f := range figures[:min(most, len(figures))] {
		isWide := f.width > columnWidth
		shown = append(shown, &shownFigure{Caption: f.caption, Wide: isWide, figure: f, narrow: narrow[i]})
	}
	return shown
}

// suffixOf returns a suffix such as "-y_wakeups-x_cores". With it, a figure
// that the options chose does not replace another figure's file.
func (v *view) suffixOf(options Options) string {
	suffix := onlyIf(options.Y != "", "-y_"+v.y.name)
	suffix += onlyIf(v.userChoseX, "-x_"+options.X)
	return suffix + onlyIf(v.series != nil && v.series.has(options.Series), "-series_"+options.Series)
}

var notForFiles = regexp.MustCompile(`[^\pL\pN_-]+`)

// fileName returns a name that is safe on every system, and adds it to taken.
// The name differs from all that were taken before, even where upper and lower
// case count as equal.
func fileName(wanted string, taken map[string]bool) string {
	const most = 120
	base := strings.TrimLeft(notForFiles.ReplaceAllString(wanted, "_"), "-")
	if len(base) > most {
		base = strings.ToValidUTF8(base[:most], "") + "-" + output.HashOf([]byte(wanted))[:8]
	}
	name := base
	for n := 2; name == "" || taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s_%d", base, n)
	}
	taken[strings.ToLower(name)] = true
	return name
}
