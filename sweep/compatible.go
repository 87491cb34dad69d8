package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/words"
)

const otherFolder = "choose another folder with -o"

// inspect takes stock of a folder, and refuses it unless the plan may add to it.
// It writes nothing.
func (p *Plan) inspect(ctx context.Context, folder output.Folder, matters func(*output.Part) bool) (*stock, error) {
	if err := p.checkManifest(folder); err != nil {
		return nil, err
	}
	s, err := takeStock(ctx, folder, matters)
	if err != nil {
		return nil, err
	}
	for _, part := range s.parts {
		if part.Origin != p.Manifest().Origin() {
			return nil, place(part.Path).errorf("it was made by model %s, not %s; move it out, or %s", part.Origin, p.Manifest().Origin(), otherFolder)
		}
	}
	for _, span := range s.spans {
		i := p.indexOf(span.Point)
		if i >= 0 && span.endRep() <= p.studies[p.points[i].study].reps {
			continue
		}
		difference, err := p.explainUncovered(ctx, s, span)
		if err != nil {
			return nil, err
		}
		return nil, place(folder.Dir).errorf("the spec no longer covers the stored runs: %s, or %s", difference, otherFolder)
	}
	return s, nil
}

func (p *Plan) checkManifest(folder output.Folder) error {
	if isFile(folder.Dir) {
		return place(folder.Dir).errorf("it is a file; %s", otherFolder)
	}
	old, err := folder.Claim()
	if errors.Is(err, output.ErrForeign) {
		return place("").errorf("%w; nothing was changed: %s", err, otherFolder)
	}
	if err != nil || old == nil {
		return err
	}
	if difference := p.differenceFrom(old); difference != "" {
		return place(folder.Dir).errorf("%s, or %s", difference, otherFolder)
	}
	return nil
}

// wasExtendedIn reports whether a folder's own spec has all of the plan's runs, and
// more. A shard that starts late must not undo that.
func (p *Plan) wasExtendedIn(ctx context.Context, folder output.Folder) bool {
	if m, err := folder.Manifest(); err != nil || m.Runs() <= p.Runs() {
		return false
	}
	larger, err := loadStored(ctx, p.model, folder, Overrides{})
	return err == nil && !slices.ContainsFunc(p.points, func(point planned) bool {
		i := larger.indexOf(point.id)
		return i < 0 || larger.studies[larger.points[i].study].reps < p.studies[point.study].reps
	})
}

// differenceFrom says why new runs would not belong with an older sweep's, and what to do.
func (p *Plan) differenceFrom(old *output.Manifest) string {
	m := p.Manifest()
	sameColumn := func(a, b output.Column) bool { return a.Name == b.Name && a.Type == b.Type }
	if old.Origin() != m.Origin() {
		return fmt.Sprintf("it holds results of model %s, and this is %s; go on with the release that made it (%s)", old.Origin(), m.Origin(), old.ToolVersion)
	}
	if !slices.EqualFunc(old.RunColumns(), m.RunColumns(), sameColumn) {
		return fmt.Sprintf("its runs have other columns; go on with the release that made it (%s)", old.ToolVersion)
	}
	for _, before := range old.Studies {
		for _, now := range m.Studies {
			switch {
			case now.Name != before.Name:
			case now.Seed != before.Seed:
				return fmt.Sprintf("it holds study %s with seed %d, and the spec has seed %d; use seed %[2]d", now.Name, before.Seed, now.Seed)
			case now.Seeding != before.Seeding:
				return fmt.Sprintf("it holds study %s with seeding %s, and the spec has %s; use %[2]s", now.Name, before.Seeding, now.Seeding)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.Inputs)) {
		if before, ok := old.Inputs[name]; ok && before != m.Inputs[name] {
			return fmt.Sprintf("the content of %s has changed since its runs were made; restore it (the folder has a copy: %s)",
				name, output.Folder{}.InputPath(old, name))
		}
	}
	return ""
}

// explainUncovered says which stored value the plan lacks, and what to do.
func (p *Plan) explainUncovered(ctx context.Context, s *stock, span storedSpan) (string, error) {
	if i := p.indexOf(span.Point); i >= 0 {
		spans := s.of(span.Point)
		study := p.studies[p.points[i].study]
		return fmt.Sprintf("study %s has rep %d stored, and the spec has reps: %d; raise reps", study.name, spans[len(spans)-1].endRep()-1, study.reps), nil
	}
	rows := output.NewBatch(p.Manifest().RunColumns())
	// A shard has checked only the parts with its own runs.
	if err := s.folder.Check(s.parts[span.part]); err != nil {
		return "", err
	}
	if err := s.load(ctx, span, rows); err != nil {
		return "", err
	}
	row := int(span.row)
	name := rows.Format(row, 0)
	index := slices.IndexFunc(p.studies, func(s *study) bool { return s.name == name })
	if index < 0 {
		return fmt.Sprintf("it has no study %s; put that study back", name), nil
	}
	if seed := rows.Cell(row, 2).Number; seed != float64(p.studies[index].seed) {
		return fmt.Sprintf("%s has seed %.0f; move it out", s.parts[span.part].Path, seed), nil
	}
	// The nearest of the plan's points shows what differs.
	var fewest []string
	first, end := p.pointsOf(index)
	for i := first; i < min(end, first+100_000); i++ {
		var differing []string
		for param, v := range p.point(i).values {
			if !sameCell(v.Cell, rows.Cell(row, firstParamColumn+param)) {
				differing = append(differing, words.Shell(p.names[param]+"="+cmp.Or(rows.Format(row, firstParamColumn+param), "null")))
			}
		}
		if i == first || len(differing) < len(fewest) {
			fewest = differing
		}
	}
	advice := "put that back"
	switch sample := p.studies[index].sample; {
	case len(fewest) == 0:
		return fmt.Sprintf("%s was made with another seeding, or other content of an input file; move it out", s.parts[span.part].Path), nil
	case sample != nil && sample.method == "lhs":
		advice = "go back to the earlier spec (any change moves all points of lhs; sobol can grow)"
	}
	return fmt.Sprintf("study %s has runs with %s; %s", name, strings.Join(fewest, " "), advice), nil
}
