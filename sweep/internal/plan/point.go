package plan

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Point is a plan's point with its values.
type Point struct {
	model.Point
	Study *Study
	Index int
	// Source is the spec or the results folder that [Point.Command] names, if the model needs its spec.
	Source string
	entry  *Entry
}

// Point returns a resolved point.
func (p *Plan) Point(index int) *Point {
	point := p.AsWritten(index, new(Point))
	_, _ = point.Resolve() // it passed when the plan was made
	return point
}

// AsWritten fills in the given point with the values that the spec gives it, and returns it. It is not resolved.
// Passing the same point again saves allocations.
func (p *Plan) AsWritten(index int, point *Point) *Point {
	point.Catalog = p.Catalog
	point.Index = index
	point.Source = p.Spec.Source
	point.entry = &p.Entries[index]
	point.Study = p.StudyOf(index)
	point.Study.fill(&point.Point, int(point.entry.grid))
	return point
}

// Seed returns the seed that the simulator is given for a rep.
func (p *Point) Seed(rep int64) uint64 { return p.Study.seedFor(p.entry.Workload, rep) }

// Command returns the command line that repeats a rep.
func (p *Point) Command(rep int64) string {
	if p.Study.Threshold != nil {
		return p.commandOfSearch(rep)
	}
	args := []string{"sim"}
	if p.Catalog.Command != nil && p.Source != "" {
		args = append(args, p.Source, "--study", p.Study.Name)
	}
	args = append(args, p.Catalog.ProgramFlags...)
	for param, v := range p.Values {
		if v.IsNull() || v.IsDefault() && !v.Given() {
			continue
		}
		text := p.Catalog.Format(param, v)
		if v.File != nil {
			text = v.File.Path
		} else if p.Catalog.Params[param].Type == model.Text && strings.Contains(text, ",") {
			text = strconv.Quote(text)
		}
		args = append(args, "--set", p.Catalog.Names[param]+"="+text)
	}
	if p.Study.Seeding != spec.Common {
		args = append(args, "--set", "seeding="+p.Study.Seeding)
	}
	args = append(args, "--seed", strconv.FormatInt(p.Study.Seed, 10), "--rep", strconv.FormatInt(rep, 10))
	return usererr.Command(args...)
}

// commandOfSearch picks the run out of its spec, since no flag of sim describes a search. That command takes a spec
// only with --command, and otherwise needs a results folder.
func (p *Point) commandOfSearch(rep int64) string {
	source := p.Source
	if info, err := os.Stat(source); p.Catalog.Command == nil && (err != nil || !info.IsDir()) {
		source = "DIR"
	}
	args := append([]string{"sim", source, "--study", p.Study.Name}, p.Catalog.ProgramFlags...)
	for param, v := range p.Values {
		if !p.Study.varies(param) {
			continue
		}
		text := p.Catalog.Format(param, v)
		if p.Catalog.Params[param].Type == model.Text && strings.Contains(text, ",") {
			text = strconv.Quote(text)
		}
		args = append(args, "--set", p.Catalog.Names[param]+"="+text)
	}
	return usererr.Command(append(args, "--rep", strconv.FormatInt(rep, 10))...)
}

// Failure returns an error about one rep, with the command that repeats it.
func (p *Point) Failure(rep int64, cause error) error {
	return fmt.Errorf("study %s, point %s, rep %d: %w\nto replay it: %s",
		p.Study.Name, p.Braced(), rep, cause, p.Command(rep))
}

// BaselineOf returns the id of the point that a resolved point's ratios are relative to. That point has the
// baseline's values, and is otherwise the same. If there is none, lack says why.
func (p *Plan) BaselineOf(own *Point) (id output.PointID, lack string) {
	s := own.Study
	if len(s.Baseline) == 0 {
		return id, "it has no baseline"
	}
	partner := p.AsWritten(own.Index, new(Point))
	for param, v := range s.Baseline {
		partner.Values[param] = v
	}
	s.Derived.Apply(&partner.Point)
	_, err := s.Derived.Resolve(&partner.Point)
	id, _ = partner.Identify(s.salt)
	if err != nil || p.IndexOf(id) < 0 {
		return id, "no point has the baseline's values and otherwise theirs"
	}
	if param := s.undecidedParam(&own.Point, &partner.Point); param >= 0 {
		return id, fmt.Sprintf("the baseline has several values of %s, which does not apply to them; "+
			"put one in the baseline", p.Names[param])
	}
	return id, ""
}

// undecidedParam returns a parameter that leaves open which point is the baseline of another, or -1. A point stands
// for all values of a parameter that does not apply to it. If the parameter does apply to the baseline, there are
// several partners and no way to choose.
func (s *Study) undecidedParam(own, partner *model.Point) int {
	for _, d := range s.dimensions {
		for _, a := range d {
			if !own.Applies(a.param) && !partner.Values[a.param].IsNull() && s.Baseline[a.param] == nil {
				return a.param
			}
		}
	}
	return -1
}
