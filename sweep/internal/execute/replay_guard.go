package execute

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/build"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A quick replay takes the runs that the model's guesses fit into quickSeconds, and
// gives up on them after quickLimit, in case the guesses are wrong.
const (
	quickSeconds = 1
	quickLimit   = 3 * time.Second
)

// A Guard keeps new rows from joining rows that this program would not give.
// [Guard.Quick] comes first, and is all that most folders need.
type Guard struct {
	// Schema has every stored point.
	Schema    *plan.Schema
	Inventory *stored.Inventory
	Workers   int
	// Warn is told of a replay that will take long.
	Warn func(message string)

	// slow holds the subjects' first witnesses that Quick did not get through.
	slow []witness
	// passed holds the subjects of the witnesses that came out the same.
	passed map[subject]bool
}

// Quick replays the witnesses that cost next to nothing.
func (g *Guard) Quick(ctx context.Context) error {
	g.passed = map[subject]bool{}
	var quick []witness
	seconds := 0.0
	for _, w := range witnesses(g.Schema.Plan, g.Inventory) {
		if seconds+w.seconds <= quickSeconds {
			seconds += w.seconds
			quick = append(quick, w)
		} else if w.first {
			g.slow = append(g.slow, w)
		}
	}
	unfinished, err := g.replay(ctx, quick, quickLimit)
	g.slow = append(g.slow, slices.DeleteFunc(unfinished, func(w witness) bool { return !w.first })...)
	return err
}

// Whole replays the rest, for a process that has the sweep to itself. A build that
// has read the folder's files before need not read each again.
func (g *Guard) Whole(ctx context.Context) error {
	verdict := g.verdictFile()
	if vouched, _ := verdict.read(); vouched || verdict == nil {
		g.slow = slices.DeleteFunc(g.slow, func(w witness) bool { return w.ofFile })
	}
	if len(g.slow) == 0 {
		return nil
	}
	err := g.Rest(ctx)
	if verdict != nil {
		return verdict.write(err)
	}
	return err
}

// Rest replays the witnesses that [Guard.Quick] left, and writes nothing to the folder.
func (g *Guard) Rest(ctx context.Context) error {
	if len(g.slow) == 0 {
		return nil
	}
	g.Warn(fmt.Sprintf("replaying %d long stored runs first, to see that this program gives the same results", len(g.slow)))
	_, err := g.replay(ctx, g.slow, 0)
	return err
}

// Shared replays the rest for one shard of many: the first to come does it for all.
// The others may simulate meanwhile, but must call wait before they store anything.
func (g *Guard) Shared(ctx context.Context) (wait func(context.Context) error, err error) {
	verdict := g.verdictFile()
	if len(g.slow) == 0 || verdict == nil {
		return func(context.Context) error { return nil }, nil
	}
	e := &election{verdict: verdict, replay: g.Rest}
	return e.wait, e.try(ctx)
}

// verdictFile returns nil if this very build made every part.
func (g *Guard) verdictFile() *verdictFile {
	own := build.Program() + g.Schema.Plan.ProgramBuild
	builds := []string{own}
	for _, part := range g.Inventory.Parts {
		builds = append(builds, part.Program)
	}
	slices.Sort(builds)
	if builds = slices.Compact(builds); len(builds) == 1 {
		return nil
	}
	name := fmt.Sprintf("replay-%s-%.12s", own, output.HashOf([]byte(strings.Join(builds, " "))))
	return &verdictFile{g.Inventory.Folder, name}
}

// A trial is a witness with its stored row.
type trial struct {
	witness
	row *output.Batch
}

// replay returns the witnesses that a limit above 0 left unfinished, and a refusal if any differs.
func (g *Guard) replay(parent context.Context, witnesses []witness, limit time.Duration) (unfinished []witness, err error) {
	trials, err := g.load(parent, witnesses)
	if err != nil || len(trials) == 0 {
		return nil, err
	}
	outcomes := g.try(parent, trials, limit)
	var differences []*difference
	for i, outcome := range outcomes {
		d, differs := errors.AsType[*difference](outcome)
		switch {
		case differs:
			differences = append(differences, d)
		case outcome == nil:
			for _, s := range g.subjectsOf(trials[i].Tag) {
				g.passed[s] = true
			}
		case errors.Is(outcome, context.Canceled) || parent.Err() != nil:
			unfinished = append(unfinished, trials[i].witness)
		default:
			return nil, outcome
		}
	}
	if differences != nil {
		return nil, g.refusal(differences)
	}
	return unfinished, parent.Err()
}

// load reads the rows of the witnesses, but for those in damaged parts.
func (g *Guard) load(ctx context.Context, witnesses []witness) (trials []trial, err error) {
	var requests []stored.Request
	checked := map[int32]error{}
	for i, w := range witnesses {
		// A shard has checked only the parts with its own runs.
		if _, done := checked[w.Part]; !done {
			checked[w.Part] = g.Inventory.Folder.Check(g.Inventory.Parts[w.Part])
		}
		err := checked[w.Part]
		if _, damaged := errors.AsType[*output.DamageError](err); damaged || errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return nil, err
		}
		requests = append(requests, stored.Request{Span: w.Span, Tag: i})
	}
	rows := output.NewBatch(g.Schema.Manifest.RunColumns())
	err = g.Inventory.Read(ctx, requests, rows, func(requests []stored.Request) error {
		for _, w := range requests {
			row := output.NewBatch(rows.Columns)
			for column := range rows.Columns {
				row.Append(column, rows.Cell(int(w.Row), column), 1)
			}
			trials = append(trials, trial{witnesses[w.Tag], row})
		}
		return nil
	})
	return trials, err
}

// try returns the outcome of each trial. It gives up after a time limit, if that is above 0, and an unfinished
// trial then has the outcome [context.Canceled]. It does not wait for a model that ignores its context.
func (g *Guard) try(parent context.Context, trials []trial, limit time.Duration) []error {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	if limit > 0 {
		defer time.AfterFunc(limit, cancel).Stop()
	}
	var mutex sync.Mutex
	outcomes := slices.Repeat([]error{context.Canceled}, len(trials))
	done := make(chan struct{})
	go func() {
		defer close(done)
		comparers := newComparers(g.Schema, min(g.Workers, len(trials)))
		var group errgroup.Group
		for i, t := range trials {
			c := <-comparers
			group.Go(func() error {
				err := c.compare(ctx, NewBlock(t.Tag, t.FirstRep, 1), g.Inventory.Parts[t.Part], t.row, 0)
				mutex.Lock()
				defer mutex.Unlock()
				outcomes[i] = err
				comparers <- c
				return nil
			})
		}
		_ = group.Wait() // the errors are the outcomes
	}()
	select {
	case <-done:
	case <-ctx.Done():
	}
	mutex.Lock()
	defer mutex.Unlock()
	return slices.Clone(outcomes)
}

func (g *Guard) subjectsOf(index int) []subject {
	return subjectsOf(nil, g.Schema.Plan.AsWritten(index, new(plan.Point)))
}

// maxSuspects bounds those that a refusal names.
const maxSuspects = 12

// refusal names what the runs that differ have, and those that passed do not.
func (g *Guard) refusal(differences []*difference) error {
	var suspects, others []string
	for _, d := range differences {
		for _, s := range g.subjectsOf(d.point.Index) {
			list := &suspects
			if g.passed[s] {
				list = &others
			}
			if s.given && len(*list) < maxSuspects && !slices.Contains(*list, usererr.Shell(s.setting)) {
				*list = append(*list, usererr.Shell(s.setting))
			}
		}
	}
	if suspects == nil {
		suspects = others
	}
	which := "its runs"
	if suspects != nil {
		which += " with " + strings.Join(suspects, ", ")
	}
	return usererr.Place(g.Inventory.Folder.Dir).Errorf("%s no longer come out the same, so none is added. Code was edited, or an input file is now read differently. "+
		"The folder can still be read; to go on, choose another folder with -o\n%w", which, differences[0])
}
