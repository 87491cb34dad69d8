package sweep

import (
	"context"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/execute"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A Plan is a checked spec. It keeps a few bytes for each point, and nothing for
// each run; a point's values are made again when they are needed.
type Plan struct {
	plan *plan.Plan
	// only is nil unless [Plan.Only] has left some studies out.
	only *execute.Scope
}

// Overrides change every study of a spec, as the flags --set, --reps and --seed do. See [spec.Overrides] for the
// fields.
type Overrides spec.Overrides

// Load reads a spec, checks every point, and returns the plan. The source is a
// file, the name of a built-in spec, or a results folder, whose own spec and
// input files are then used.
func Load(ctx context.Context, model Model, source string, overrides Overrides) (*Plan, error) {
	return newPlan(ctx, adapt(model), func(m internalModel) (*spec.Spec, error) {
		return spec.Load(m, source, spec.Overrides(overrides))
	})
}

// Parse is [Load] for the text of a spec. The path is for messages, for the
// default name, and for finding input files.
func Parse(ctx context.Context, model Model, path string, text []byte, overrides Overrides) (*Plan, error) {
	return newPlan(ctx, adapt(model), func(m internalModel) (*spec.Spec, error) {
		return spec.Parse(m, path, text, spec.Overrides(overrides))
	})
}

// internalModel names the stages' model where a parameter hides the name of its package.
type internalModel = model.Model

// newPlan reads a spec and plans it. If the model's metrics are not known without a trial run, it performs that,
// and starts again.
func newPlan(ctx context.Context, m model.Model, read func(model.Model) (*spec.Spec, error)) (*Plan, error) {
	s, err := read(m)
	if err != nil {
		return nil, err
	}
	p, err := plan.New(ctx, s)
	if err != nil {
		return nil, err
	}
	provisional, needsTrial := p.Model.(model.Provisional)
	if !needsTrial {
		return &Plan{plan: p}, nil
	}
	if m, err = execute.Trial(ctx, p, provisional); err != nil {
		return nil, err
	}
	return newPlan(ctx, m, read)
}

// Only returns a plan that runs only the named studies, and counts only their points, runs and rounds. Its shards are
// shares of those studies. Its manifest is still that of the whole spec, so the other studies can be run into the
// same folder later. With no name it runs all studies. An unknown name is bad input.
func (p *Plan) Only(studies ...string) (*Plan, error) {
	scope, err := execute.ScopeOf(p.plan, studies)
	if err != nil {
		return nil, err
	}
	if len(studies) == 0 || scope.IsWhole() {
		return &Plan{plan: p.plan}, nil
	}
	return &Plan{plan: p.plan, only: &scope}, nil
}

// OnlyStudies returns the studies that [Plan.Only] has kept, in the order of the spec. It returns nil if that is all.
func (p *Plan) OnlyStudies() []string {
	if p.only == nil {
		return nil
	}
	return p.only.Names()
}

// OnlyWhere returns the expression for [Results.Where] that keeps the studies of [Plan.OnlyStudies].
func (p *Plan) OnlyWhere() string {
	var tests []string
	for _, name := range p.OnlyStudies() {
		tests = append(tests, "study == "+strconv.Quote(name))
	}
	return strings.Join(tests, " or ")
}

func (p *Plan) scope() execute.Scope {
	if p.only == nil {
		return execute.Whole(p.plan)
	}
	return *p.only
}

// Name returns the spec's name.
func (p *Plan) Name() string { return p.plan.Spec.Name }

// Notes returns the things that the user should know about the spec, though they are not errors.
func (p *Plan) Notes() (notes []string) {
	for _, note := range p.plan.Notes {
		notes = append(notes, note.String())
	}
	return notes
}

// Points returns the number of distinct points.
func (p *Plan) Points() int64 { return int64(p.scope().Points()) }

// Rounds returns 1 for a spec with no precision. Otherwise it estimates the greatest number of rounds that the spec
// takes.
func (p *Plan) Rounds() int {
	rounds := 1
	for _, study := range p.scope().Studies {
		if study.Precision != nil {
			// The manifest has the same, but making it takes a hash of every point.
			rule := stored.StoppingRuleOf(&output.Study{Reps: study.Reps, Precision: study.Precision})
			rounds = max(rounds, rule.Rounds())
		}
	}
	return rounds
}

// Runs returns the number of runs. With a precision, it counts only the first round.
func (p *Plan) Runs() int64 { return p.scope().Runs() }

// ProgramFlags returns the flags that give the plan's model to a command, if that model is another process.
func (p *Plan) ProgramFlags() []string { return p.plan.ProgramFlags }

// Manifest returns the manifest of a new results folder for the plan. The caller must not change it.
func (p *Plan) Manifest() *output.Manifest { return p.plan.Schema().Manifest }

// Snapshot stores the spec and its input files in a new folder, from which
// [Load] makes the same plan whatever becomes of the originals.
func (p *Plan) Snapshot(dir string) error {
	return osFolder(dir).WriteManifest(p.Manifest(), p.plan.InputContents())
}

func osFolder(dir string) output.Folder { return output.Folder{FS: output.OS(), Dir: dir} }

// An Estimate is a rough forecast for a whole plan.
type Estimate struct {
	CPUSeconds float64
	DiskBytes  int64
	// IsTimed is false if no run could be timed, so that CPUSeconds is the model's own guess.
	IsTimed bool
}

// Estimate scales the model's guesses by timing some runs, for a fifth of a second at most.
func (p *Plan) Estimate(ctx context.Context) (e Estimate) {
	e.CPUSeconds, e.DiskBytes, e.IsTimed = execute.Estimate(ctx, p.scope())
	return e
}
