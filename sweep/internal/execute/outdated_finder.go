package execute

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// An outdatedFinder walks through a folder's table of points, and marks the outdated spans of each point.
type outdatedFinder struct {
	*Outdated
	catalog *model.Catalog
	source  *stored.Source
	// inputOf returns an input file by its name, or nil if it cannot be had.
	inputOf      func(name string) *model.Input
	hasLostInput bool
	// isSuspect says of each part whether it lacks a correction.
	isSuspect []bool
	causes    map[reason]*output.Cause
}

// A reason is the name and the text of an [output.Cause].
type reason struct{ name, text string }

func newOutdatedFinder(catalog *model.Catalog, source *stored.Source,
	inputOf func(string) *model.Input) *outdatedFinder {
	f := &outdatedFinder{catalog: catalog, source: source, inputOf: inputOf, causes: map[reason]*output.Cause{}}
	f.Outdated = &Outdated{inventory: source.Inventory, marked: make([]bool, len(source.Inventory.Spans))}
	names := catalog.CorrectionNames()
	for _, part := range source.Inventory.Parts {
		f.isSuspect = append(f.isSuspect, lacksAny(part, names))
	}
	return f
}

// A suspect is a point of the table that has runs in a suspect part.
type suspect struct {
	*model.StoredPoint
	*stored.ListedPoint
	// The point's spans are those of the inventory from firstSpan up to endSpan.
	firstSpan, endSpan int
}

// eachSuspect calls visit for each suspect point, with its stored values.
func (f *outdatedFinder) eachSuspect(ctx context.Context, visit func(*suspect) error) error {
	m := f.source.Manifest
	// paramOf has the model's index for each of the folder's parameters, or -1 if the model lacks it.
	var paramOf []int
	for _, column := range m.Params {
		paramOf = append(paramOf, slices.IndexFunc(f.catalog.Params, func(p model.Param) bool {
			return p.Name == column.Name && p.Type.Column() == column.Type
		}))
	}
	s := &suspect{StoredPoint: f.catalog.NewStoredPoint(func(param int, text string) *model.Input {
		// Go by the keywords of the release that made the folder, since a later one may have more.
		if slices.Contains(m.Params[slices.Index(paramOf, param)].Words, text) || m.Inputs[text] == "" {
			return nil
		}
		input := f.inputOf(text)
		f.hasLostInput = f.hasLostInput || input == nil
		return input
	})}
	return f.source.EachPoint(ctx, func(point *stored.ListedPoint) error {
		s.firstSpan, s.endSpan = f.inventory.Range(point.ID)
		if !slices.ContainsFunc(f.inventory.Spans[s.firstSpan:s.endSpan], f.inSuspectPart) {
			return nil
		}
		s.ListedPoint = point
		for column, param := range paramOf {
			if param >= 0 {
				s.Put(param, point.Table.Cell(point.Row, plan.TableFirstParam+column))
			}
		}
		return visit(s)
	})
}

func (f *outdatedFinder) inSuspectPart(span stored.Span) bool { return f.isSuspect[span.Part] }

// markCorrected marks the runs that a correction concerns, and those whose input is now refused.
func (f *outdatedFinder) markCorrected(ctx context.Context) error {
	return f.eachSuspect(ctx, func(s *suspect) error {
		if err := s.Load(); err != nil {
			f.mark(s, reason{"refused-input", "An input file is now refused: " + oneLine(err.Error())}, f.inSuspectPart)
			return nil
		}
		for i := range f.catalog.Corrections {
			c := &f.catalog.Corrections[i]
			concerned, err := concerns(c, &s.Point)
			// A panic in Concerns is not the model's fault if the folder has lost an input file.
			if err != nil && !f.hasLostInput {
				return err
			}
			if concerned {
				f.mark(s, reason{c.Name, c.Reason}, func(span stored.Span) bool {
					return !slices.Contains(f.inventory.Parts[span.Part].Corrections, c.Name)
				})
			}
		}
		return nil
	})
}

// concerns calls a correction's Concerns, which is the model's code and may panic.
func concerns(c *model.Correction, point *model.Point) (concerned bool, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the model's correction %s panicked at the point %s: %v", c.Name, point, cause)
		}
	}()
	return c.Concerns(point), nil
}

// namedPoints limits the points that are listed for one cause.
const namedPoints = 1000

// mark makes the chosen spans of a point outdated for a reason.
func (f *outdatedFinder) mark(s *suspect, why reason, chosen func(stored.Span) bool) {
	wasOutdated := f.isMarked(s)
	var runs, newRuns int64
	for place := s.firstSpan; place < s.endSpan; place++ {
		span := f.inventory.Spans[place]
		if !chosen(span) {
			continue
		}
		runs += span.Reps
		if !f.marked[place] {
			newRuns += span.Reps
		}
		f.marked[place] = true
	}
	if runs == 0 {
		return
	}
	cause := f.causeOf(why)
	cause.Runs += runs
	cause.Points++
	if len(cause.Named) < namedPoints {
		cause.Named = append(cause.Named, f.nameOf(s))
	}
	f.Description.Runs += newRuns
	if !wasOutdated {
		f.Description.Points++
	}
}

func (f *outdatedFinder) isMarked(s *suspect) bool {
	return slices.Contains(f.marked[s.firstSpan:s.endSpan], true)
}

// causeOf returns the description's entry for a reason. It makes the description and the entry if they do not exist
// yet.
func (f *outdatedFinder) causeOf(why reason) *output.Cause {
	if f.Description == nil {
		f.Description = &output.Outdated{Command: usererr.Command("upgrade", f.inventory.Folder.Dir, "-o", "NEW")}
	}
	if f.causes[why] == nil {
		f.causes[why] = &output.Cause{Name: why.name, Reason: why.text}
		f.Description.Causes = append(f.Description.Causes, f.causes[why])
	}
	return f.causes[why]
}

// nameOf names a point by its study, the values that vary there, and its input files.
func (f *outdatedFinder) nameOf(s *suspect) string {
	settings := s.Settings("")
	for param, v := range s.Values {
		if setting := f.catalog.Names[param] + "=" + v.Text; v.File != nil && !slices.Contains(settings, setting) {
			settings = append(settings, setting)
		}
	}
	return oneLine(strings.Join(append([]string{"study", s.Study.Name}, settings...), " "))
}

// oneLine makes text that comes from a user's files into one line of limited length.
func oneLine(text string) string {
	const mostRunes = 600
	text = strings.Join(strings.Fields(text), " ")
	if short := fmt.Sprintf("%.*s", mostRunes, text); short != text {
		return short + "..."
	}
	return text
}
