package execute

import (
	"cmp"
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

// A quick replay takes as many runs as fit into quickSeconds by the model's guesses. In case those are wrong, it
// gives up after quickLimit.
const (
	quickSeconds = 1
	quickLimit   = 3 * time.Second
)

// A Guard keeps new rows from joining stored rows that this program would not give, as happens after someone edits
// a policy. It replays a few stored runs, the witnesses, and refuses the folder if one of them differs.
//
// Call [Guard.Quick] first, which is all that most folders need. For the witnesses that take longer, then call one
// of [Guard.Whole], [Guard.Shared] and [Guard.Rest].
type Guard struct {
	// The plan of Schema must have every point of the Inventory.
	Schema    *plan.Schema
	Inventory *stored.Inventory
	Workers   int
	// Warn is told of a replay that will take long.
	Warn func(message string)
	// Tolerance applies to the witnesses too. With KeepGoing, one that fails is passed over if another has passed.
	Tolerance

	// slow holds the witnesses that Quick did not get through, but only the first one of each subject.
	slow []witness
	// passed holds the subjects of the witnesses that came out the same.
	passed map[subject]bool
}

// Quick replays the witnesses that cost next to nothing.
func (g *Guard) Quick(ctx context.Context) error {
	g.passed = map[subject]bool{}
	if m := g.Schema.Manifest; len(m.VolatileMetrics()) == len(m.Metrics) {
		return nil // a replay could show nothing
	}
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

// Whole replays the slow witnesses, for a process that runs the whole sweep. It skips those that stand only for an
// input file if this build wrote all parts or has passed before, since it then reads the files as it did.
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
	g.Warn(fmt.Sprintf("replaying %s first, to see that this program gives the same results",
		usererr.Counted(len(g.slow), "long stored run")))
	_, err := g.replay(ctx, g.slow, 0)
	return err
}

// Shared replays the slow witnesses for one shard of many. The first shard to get here does it for all, and none
// does if this build wrote all parts. The others may simulate meanwhile, but must call wait before they store
// anything.
func (g *Guard) Shared(ctx context.Context) (wait func(context.Context) error, err error) {
	verdict := g.verdictFile()
	if len(g.slow) == 0 || verdict == nil {
		return func(context.Context) error { return nil }, nil
	}
	e := &election{verdict: verdict, replay: g.Rest}
	return e.wait, e.try(ctx)
}

// verdictFile returns the file for this build's verdict on the builds that wrote the parts. It returns nil if this
// build wrote them all.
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

// replay returns a refusal if any witness differs. With a time limit above 0, it also returns the witnesses that it
// could not finish.
func (g *Guard) replay(ctx context.Context, chosen []witness, limit time.Duration) (unfinished []witness, err error) {
	trials, err := g.load(ctx, chosen)
	if err != nil || len(trials) == 0 {
		return nil, err
	}
	outcomes := g.try(ctx, trials, limit)
	var differences []*difference
	var failure error
	for i, outcome := range outcomes {
		d, differs := errors.AsType[*difference](outcome)
		switch {
		case differs:
			differences = append(differences, d)
		case outcome == nil:
			for _, s := range g.subjectsOf(trials[i].Tag) {
				g.passed[s] = true
			}
		case errors.Is(outcome, context.Canceled) || ctx.Err() != nil:
			unfinished = append(unfinished, trials[i].witness)
		default:
			failure = cmp.Or(failure, outcome)
		}
	}
	switch {
	case differences != nil:
		return nil, g.refusal(differences)
	case failure != nil && (!g.KeepGoing || len(g.passed) == 0):
		return nil, fmt.Errorf("a stored run was replayed to check the model, and has failed: %w", failure)
	case failure != nil:
		g.Warn(fmt.Sprintf("a stored run has failed when it was replayed, though others came out the same: %v",
			failure))
	}
	return unfinished, ctx.Err()
}

// load reads the stored rows of the witnesses. It skips those in damaged parts.
func (g *Guard) load(ctx context.Context, witnesses []witness) (trials []trial, err error) {
	var requests []stored.Request
	checked := map[int32]error{}
	for i, w := range witnesses {
		// A shard has so far checked the hashes of only the parts with its own runs.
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
		comparers := newComparers(g.Schema, min(g.Workers, len(trials)), g.Retries)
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

// maxSuspects limits the settings that a refusal names.
const maxSuspects = 12

// refusal returns the error for some runs that differ. As the likely cause, it names the settings that those runs
// have and the runs that passed do not. If there are none, it names all their settings.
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
	return refusef(g.Inventory.Folder.Dir, "%s no longer come out the same, so none is added. "+
		"Code was edited, or an input file is now read differently. "+
		"The folder can still be read; to go on, choose another folder with -o\n%w", which, differences[0])
}
