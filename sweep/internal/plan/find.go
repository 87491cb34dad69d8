package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Find returns the one point that has the given "name=value" settings, in the
// named study or, if that is empty, in any.
func (p *Plan) Find(studyName string, settings []string) (*Point, error) {
	studies := p.Spec.StudyNames()
	if studyName != "" && !slices.Contains(studies, studyName) {
		return nil, usererr.Place("--study").Errorf("%s", usererr.Unknown("study", studyName, studies))
	}
	wanted, err := p.wanted(settings)
	if err != nil {
		return nil, err
	}
	var found *Point
	w := &walker{plan: p}
	for _, same := range Likenesses {
		for i := range p.Entries {
			if studyName != "" && p.StudyOf(i).Name != studyName || !w.matches(i, wanted, same) {
				continue
			}
			if found == nil {
				found = p.Point(i)
			} else if difference := found.difference(p.Point(i)); difference != "" {
				return nil, usererr.Place("").Errorf("one run needs one point, but several match: choose %s",
					difference)
			}
		}
		if found != nil {
			return found, nil
		}
	}
	return nil, usererr.Place("").Errorf("the sweep has no point with %s", strings.Join(settings, " "))
}

// Likenesses are the ways to match a value that a user gives with a point's, in the order in which to try them:
// exactly, and then within the digits that tables show.
var Likenesses = []func(given, own output.Cell) bool{model.SameCell, printedAlike}

// printedAlike reports whether a number that a user copied from a table or a notebook, which show six digits, can
// be the stored one.
func printedAlike(shown, stored output.Cell) bool {
	return model.SameCell(shown, stored) || shown.Text == "" && stored.Number != math.Trunc(stored.Number) &&
		math.Abs(shown.Number-stored.Number) <= 5e-6*max(0.1, math.Abs(stored.Number))
}

// wanted parses "name=value" settings into cells, by parameter.
func (p *Plan) wanted(settings []string) (map[int]output.Cell, error) {
	wanted := map[int]output.Cell{}
	for _, setting := range settings {
		at := usererr.Place("--set " + setting)
		name, text, _ := strings.Cut(setting, "=")
		text = spec.Unquoted(text)
		if name == "seeding" {
			continue // the study decides
		}
		param, err := p.Catalog.Find(name, at)
		switch {
		case err != nil:
			return nil, err
		case text == "null":
			wanted[param] = output.Null()
		case p.Params[param].Type == model.File || p.Params[param].IsExtension(text):
			wanted[param] = output.Cell{Text: text}
		default:
			v, err := p.Parse(param, text, at)
			if err != nil {
				return nil, err
			}
			wanted[param] = v.Cell
		}
	}
	return wanted, nil
}

// matches reports whether a point has the wanted values. Each may be as the spec has it, or as it was resolved and
// stored.
func (w *walker) matches(index int, wanted map[int]output.Cell, same func(a, b output.Cell) bool) bool {
	written, resolved := w.moveTo(index)
	for param, cell := range wanted {
		if !same(cell, written.Values[param].Cell) && !same(cell, resolved.Values[param].Cell) {
			return false
		}
	}
	return true
}

// difference names the flag that would tell another point's runs from this one's. It returns "" if they give the
// same runs.
func (p *Point) difference(other *Point) string {
	for param, v := range p.Values {
		if !model.SameCell(v.Cell, other.Values[param].Cell) {
			return fmt.Sprintf("one value with --set %s=..., such as %s",
				p.Catalog.Names[param], p.Catalog.Format(param, v))
		}
	}
	if p.Study.Seed != other.Study.Seed || p.Study.Seeding != other.Study.Seeding {
		return "a study with --study, such as " + p.Study.Name
	}
	return ""
}
