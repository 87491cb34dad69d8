package sweep

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/words"
)

// A Replay is one run of a plan.
type Replay struct {
	plan  *Plan
	index int32
	rep   int64
}

// Find returns a rep of the one point that has the given "name=value" settings,
// in the named study or, if that is empty, in any.
func (p *Plan) Find(studyName string, settings []string, rep int64) (*Replay, error) {
	if rep < 0 || rep >= maxRuns {
		return nil, place("--rep").errorf("it counts from 0, and is limited to 10^12")
	}
	var studies []string
	for _, s := range p.studies {
		studies = append(studies, s.name)
	}
	if studyName != "" && !slices.Contains(studies, studyName) {
		return nil, place("--study").errorf("%s", words.Unknown("study", studyName, studies))
	}
	wanted, err := p.wanted(settings)
	if err != nil {
		return nil, err
	}
	var found *Replay
	for _, same := range []func(a, b output.Cell) bool{sameCell, printedAlike} {
		for i := range p.points {
			if studyName != "" && p.studies[p.points[i].study].name != studyName || !p.matches(i, wanted, same) {
				continue
			}
			if found == nil {
				found = &Replay{p, int32(i), rep}
			} else if difference := found.difference(p.point(i)); difference != "" {
				return nil, place("").errorf("one run needs one point, but several match: choose %s", difference)
			}
		}
		if found != nil {
			return found, nil
		}
	}
	return nil, place("").errorf("the sweep has no point with %s", strings.Join(settings, " "))
}

// printedAlike allows for the six digits that tables and notebooks show.
func printedAlike(shown, stored output.Cell) bool {
	return sameCell(shown, stored) || shown.Text == "" && stored.Number != math.Trunc(stored.Number) &&
		math.Abs(shown.Number-stored.Number) <= 5e-6*max(0.1, math.Abs(stored.Number))
}

func (p *Plan) wanted(settings []string) (map[int]output.Cell, error) {
	wanted := map[int]output.Cell{}
	for _, setting := range settings {
		at := place("--set " + setting)
		name, text, _ := strings.Cut(setting, "=")
		if name == "seeding" {
			continue // the study decides
		}
		param, err := p.find(name, at)
		if err != nil {
			return nil, err
		}
		v := &value{Cell: output.Cell{Text: text}}
		if text == "null" {
			v = p.nulls[param]
		} else if p.params[param].Type != File {
			if v, err = p.parse(param, text, at); err != nil {
				return nil, err
			}
		}
		wanted[param] = v.Cell
	}
	return wanted, nil
}

// matches takes a value as the spec has it, or as the row has it.
func (p *Plan) matches(index int, wanted map[int]output.Cell, same func(a, b output.Cell) bool) bool {
	written, resolved := p.unresolved(index), p.point(index)
	for param, cell := range wanted {
		if !same(cell, written.values[param].Cell) && !same(cell, resolved.values[param].Cell) {
			return false
		}
	}
	return true
}

// difference names the flag that would tell another point's run from this one.
func (r *Replay) difference(other *Point) string {
	own := r.Point()
	for param, v := range own.values {
		if !sameCell(v.Cell, other.values[param].Cell) {
			return fmt.Sprintf("one value with --set %s=..., such as %s", r.plan.names[param], r.plan.format(param, v))
		}
	}
	if own.study.seed != other.study.seed || own.study.seeding != other.study.seeding {
		return "a study with --study, such as " + own.study.name
	}
	return ""
}

// Point returns the run's resolved point.
func (r *Replay) Point() *Point { return r.plan.point(int(r.index)) }

// Seed returns the seed that the simulator is given.
func (r *Replay) Seed() uint64 {
	point := &r.plan.points[r.index]
	return r.plan.studies[point.study].seedFor(point.workload, r.rep)
}

// Command returns the command line that repeats the run.
func (r *Replay) Command() string {
	point, args := r.Point(), []string{"sim"}
	for _, setting := range point.settings(true) {
		args = append(args, "--set", setting)
	}
	if point.study.seeding != common {
		args = append(args, "--set", "seeding="+point.study.seeding)
	}
	return words.Command(append(args, "--seed", strconv.FormatInt(point.study.seed, 10), "--rep", strconv.FormatInt(r.rep, 10))...)
}

// Run performs the run on a simulator of the plan's model, and returns its row.
func (r *Replay) Run(ctx context.Context, simulator Simulator) (*output.Batch, error) {
	w := worker{plan: r.plan, simulator: simulator}
	var d delivery
	if err := w.simulate(ctx, block{[maxBundle]int32{r.index}, 1, r.rep, 1}, &d); err != nil {
		return nil, err
	}
	row := output.NewBatch(r.plan.Manifest().RunColumns())
	d.chunks[0].appendTo(row)
	return row, nil
}
