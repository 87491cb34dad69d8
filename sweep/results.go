package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/words"
)

// Results is a results folder, checked and open for reading.
type Results struct {
	Manifest *output.Manifest
	Status   Status

	stock *stock
	plan  output.Table
}

// Status says how far a sweep is.
type Status struct {
	Done     int64         `json:"done"`
	Total    int64         `json:"total"`
	Missing  int64         `json:"missing"`
	Complete bool          `json:"complete"`
	Studies  []StudyStatus `json:"studies"`
	// Gaps lists the first points that lack runs.
	Gaps []Gap `json:"gaps"`
	// Problems names the parts that must not be read as data. Their runs count as missing.
	Problems []string `json:"problems"`
}

// A StudyStatus counts the runs of one study.
type StudyStatus struct {
	Name  string `json:"name"`
	Done  int64  `json:"done"`
	Total int64  `json:"total"`
}

// A Gap is the missing runs of one point.
type Gap struct {
	Study string `json:"study"`
	// Point lists the values that vary in the study, as "name=value".
	Point   string `json:"point"`
	Missing int64  `json:"missing"`
	// Reps lists the first of them, such as "3, 10-19".
	Reps string `json:"reps"`
}

const maxGaps = 20

// Open checks the hashes of a folder's parts and counts its runs. The model is
// needed only if the folder has lost its table of points, and may be nil.
func Open(ctx context.Context, model Model, dir string) (*Results, error) {
	return open(ctx, model, output.Folder{FS: output.OS(), Dir: dir})
}

func open(ctx context.Context, model Model, folder output.Folder) (*Results, error) {
	m, err := readManifest(folder)
	if err != nil {
		return nil, err
	}
	r := &Results{Manifest: m}
	r.plan, err = folder.Plan(m, planColumns(m))
	if _, damaged := errors.AsType[*output.DamageError](err); (damaged || errors.Is(err, fs.ErrNotExist)) && model != nil {
		if plan, loadErr := loadStored(ctx, model, folder, Overrides{}); loadErr == nil && plan.Manifest().Plan == m.Plan {
			r.plan, err = plan.table(ctx), nil
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%w; running the sweep's spec again restores it", err)
	}
	if r.stock, err = takeStock(ctx, folder, everyPart); err != nil {
		return nil, err
	}
	return r, r.count(ctx)
}

// Dir returns the path of the folder.
func (r *Results) Dir() string { return r.stock.folder.Dir }

// A listed is a point in a batch of the table of points.
type listed struct {
	id, baseline output.PointID
	paired       bool
	study        int
}

// eachBatch calls visit for the points of the plan, a batch at a time.
func (r *Results) eachBatch(ctx context.Context, visit func(*output.Batch, []listed) error) error {
	studies := map[string]int{}
	for i, s := range r.Manifest.Studies {
		studies[s.Name] = i
	}
	var points []listed
	return r.plan.Batches(func(b *output.Batch) error {
		points = points[:0]
		for row := range b.Rows() {
			id, err := output.ParsePointID(b.Texts[planID][row])
			study, known := studies[b.Texts[planStudy][row]]
			if err != nil || !known {
				return fmt.Errorf("%s: manifest.json and the table of points disagree", r.Dir())
			}
			point := listed{id: id, study: study, paired: b.Texts[planBaseline][row] != ""}
			if point.paired {
				point.baseline, _ = output.ParsePointID(b.Texts[planBaseline][row])
			}
			points = append(points, point)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		return visit(b, points)
	})
}

func (r *Results) count(ctx context.Context) error {
	s := &r.Status
	s.Total = r.Manifest.Runs()
	s.Gaps, s.Problems = []Gap{}, []string{}
	for _, study := range r.Manifest.Studies {
		s.Studies = append(s.Studies, StudyStatus{Name: study.Name, Total: study.Points * study.Reps})
	}
	for _, part := range r.stock.unsound {
		s.Problems = append(s.Problems, part.problem)
	}
	// What is left of these at the end belongs to no point.
	strays := make([]int64, len(r.stock.parts))
	for _, span := range r.stock.spans {
		strays[span.part] += span.Reps
	}
	err := r.eachBatch(ctx, func(b *output.Batch, points []listed) error {
		for row, point := range points {
			study, done := &r.Manifest.Studies[point.study], int64(0)
			spans := r.stock.clip(point.id, 0, study.Reps)
			for _, span := range spans {
				if r.stock.parts[span.part].Origin == r.Manifest.Origin() {
					done, strays[span.part] = done+span.Reps, strays[span.part]-span.Reps
				}
			}
			s.Done, s.Studies[point.study].Done = s.Done+done, s.Studies[point.study].Done+done
			if done < study.Reps && len(s.Gaps) < maxGaps {
				s.Gaps = append(s.Gaps, Gap{study.Name, label(study, b, row), study.Reps - done, missingReps(spans, study.Reps)})
			}
		}
		return nil
	})
	for i, runs := range strays {
		if runs > 0 {
			s.Problems = append(s.Problems, fmt.Sprintf("%s holds %d runs of another spec, seed, input file or model version than manifest.json's", r.stock.parts[i].Path, runs))
		}
	}
	s.Missing, s.Complete = s.Total-s.Done, s.Done == s.Total && len(s.Problems) == 0
	return err
}

func label(study *output.Study, b *output.Batch, row int) string {
	var settings []string
	for _, name := range slices.Concat(slices.Concat(study.Varied...), study.Sampled) {
		if column := b.Index(name); column >= 0 && b.Format(row, column) != "" {
			settings = append(settings, name+"="+b.Format(row, column))
		}
	}
	return strings.Join(settings, " ")
}

func missingReps(spans []storedSpan, reps int64) string {
	var ranges []string
	next := int64(0)
	for _, span := range append(spans, storedSpan{Span: output.Span{FirstRep: reps}}) {
		switch last := span.FirstRep - 1; {
		case last < next:
		case len(ranges) == 8:
			return strings.Join(append(ranges, "..."), ", ")
		case last == next:
			ranges = append(ranges, fmt.Sprint(next))
		default:
			ranges = append(ranges, fmt.Sprintf("%d-%d", next, last))
		}
		next = span.endRep()
	}
	return strings.Join(ranges, ", ")
}

// ResumeCommand returns the command line that runs what is missing or damaged.
func (r *Results) ResumeCommand() string { return words.Command("run", r.Dir()) }

// ReproduceCommands returns the command lines that check the folder, and that make it anew.
func (r *Results) ReproduceCommands() []string {
	return []string{words.Command("verify", r.Dir(), "--all"), words.Command("run", r.Dir(), "-o", r.Manifest.Name+"-again")}
}

// Sound returns an error that names the parts that must not be read, if there are any.
func (r *Results) Sound() error {
	if len(r.Status.Problems) == 0 {
		return nil
	}
	advice := "to set such parts aside and redo their runs: " + r.ResumeCommand()
	if len(r.stock.unsound) == 0 {
		advice = "move such parts out of runs/; if only their points or reps are new, run the spec that has them instead"
	}
	return fmt.Errorf("%s\n%s", strings.Join(r.Status.Problems, "\n"), advice)
}
