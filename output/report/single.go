package report

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// aboutFormat is the extension of a file that says how to draw a figure's numbers.
const aboutFormat = ".json"

// SaveFigure draws one figure into some files, apart from any report. The
// extension of each path chooses what it gets: the picture (.svg, .pdf or .png),
// its numbers (.csv), or their description (.json). The summary must have the
// figure's y. If the figure does not suit its study, the error is a [Refusal].
func SaveFigure(sweep *Sweep, named *output.Figure, paths ...string) error {
	formats := append(slices.Clone(figureFormats), numbersFormat, aboutFormat)
	for _, path := range paths {
		if !slices.Contains(formats, strings.ToLower(filepath.Ext(path))) {
			return refusalf("%s: the name must end in .svg, .pdf, .png, .csv or .json", path)
		}
		if _, err := os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) {
			return refusalf("%s: there is no folder %s", path, filepath.Dir(path))
		}
	}
	f, err := sweep.singleFigure(named)
	if err != nil {
		return err
	}
	for _, path := range paths {
		switch strings.ToLower(filepath.Ext(path)) {
		case numbersFormat:
			err = output.WriteFile(path, f.numbers.table().Table().WriteCSV)
		case aboutFormat:
			err = output.WriteFile(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(f.numbers.about) })
		default:
			err = f.save(path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Sweep) singleFigure(named *output.Figure) (*figure, error) {
	i := slices.IndexFunc(s.Manifest.Studies, func(study output.Study) bool { return study.Name == named.Study })
	if i < 0 {
		return nil, refusalf("there is no study %s", named.Study)
	}
	var v *view
	var err error
	if study := &s.Manifest.Studies[i]; hasOwnData(named) {
		v, err = s.viewWithRuns(study, named)
	} else if s.Summary == nil {
		err = Refusal("the study has too many points for a figure; keep fewer with the key where")
	} else {
		v, err = s.namedView(study, named)
	}
	if err != nil {
		return nil, err
	}
	figures := v.figures()
	if len(figures) == 0 {
		return nil, refusalf("no run of study %s has a value of %s for the figure", named.Study, v.measureNames())
	}
	notes := v.lookNotes(named, figures[0])
	if hasOwnData(named) {
		notes = append(notes, v.Notes...)
	}
	for _, note := range notes {
		s.warn(note)
	}
	return figures[0], nil
}

// measureNames names what a figure needs a value of.
func (v *view) measureNames() string {
	switch {
	case v.kind == nil:
		return v.y.name
	case v.kindName() == output.ParetoKind:
		return "both " + v.kind.x.name + " and " + v.y.name
	}
	return v.kind.measure
}
