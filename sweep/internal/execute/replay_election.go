package execute

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A verdictFile keeps the outcome of one build's long replay of a folder: nothing
// if it passed, and otherwise the refusal.
type verdictFile struct {
	folder output.Folder
	name   string
}

func (v *verdictFile) path() string { return v.folder.WorkPath(v.name) }

// read returns false and nil if there is no verdict yet.
func (v *verdictFile) read() (passed bool, refusal error) {
	if v == nil {
		return false, nil
	}
	text, err := os.ReadFile(v.path())
	if err != nil || len(text) == 0 {
		return err == nil, nil
	}
	return false, usererr.Wrap(errors.New(string(text)))
}

// write keeps an outcome that is a verdict, and returns it.
func (v *verdictFile) write(outcome error) error {
	text := ""
	if _, differs := errors.AsType[*difference](outcome); differs {
		text = outcome.Error()
	} else if outcome != nil {
		return outcome
	}
	if err := os.MkdirAll(filepath.Dir(v.path()), 0o777); err != nil {
		return cmp.Or(outcome, err)
	}
	return cmp.Or(outcome, output.WriteFile(v.path(), func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}))
}

const (
	beatInterval = 5 * time.Second
	// deadAfter is on the watcher's own clock, so the nodes' clocks need not agree.
	deadAfter = 2 * time.Minute
)

// An election picks one shard to do a long replay.
//
// The first to create the claim file wins, and adds a byte to it every few seconds.
// If it stops growing, the others try for the next claim, so a dead shard holds
// nobody up for long, and still only one takes its place.
type election struct {
	verdict *verdictFile
	replay  func(context.Context) error
	passed  bool

	// The claim of this round had claimBytes at lastGrowth.
	round      int
	claimBytes int64
	lastGrowth time.Time
}

// try takes a verdict if there is one, and otherwise replays if no other shard does.
func (e *election) try(ctx context.Context) (err error) {
	if e.passed, err = e.verdict.read(); e.passed || err != nil {
		return err
	}
	path := fmt.Sprintf("%s.claim-%d", e.verdict.path(), e.round)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	claim, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		e.watch(path)
		return nil
	}
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(path) }() // one that stays is taken for dead
	defer beat(claim)()
	// The last winner may have finished since the first look.
	if e.passed, err = e.verdict.read(); e.passed || err != nil {
		return err
	}
	err = e.verdict.write(e.replay(ctx))
	e.passed = err == nil
	return err
}

func (e *election) watch(claim string) {
	// Read, because NFS may answer a stat from its cache.
	text, _ := os.ReadFile(claim) // one that is gone is tried for next time
	switch {
	case e.lastGrowth.IsZero() || int64(len(text)) != e.claimBytes:
		e.claimBytes = int64(len(text))
		e.lastGrowth = time.Now()
	case time.Since(e.lastGrowth) > deadAfter:
		e.round++
		e.lastGrowth = time.Time{}
	}
}

// beat keeps a claim growing until stop is called, and then closes it.
func beat(claim *os.File) (stop func()) {
	stopped, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		// A beat that fails can only make another shard replay too.
		defer func() { _ = claim.Close() }()
		for {
			select {
			case <-stopped:
				return
			case <-time.After(beatInterval):
				_, _ = claim.WriteString(".")
				_ = claim.Sync()
			}
		}
	}()
	return func() {
		close(stopped)
		<-done
	}
}

// wait returns once there is a verdict.
func (e *election) wait(ctx context.Context) error {
	for pause := 10 * time.Millisecond; !e.passed; pause = min(2*pause, beatInterval) {
		if err := e.try(ctx); err != nil || e.passed {
			return err
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("stopped while another shard was still replaying stored runs, so this one's were not saved: %w", context.Cause(ctx))
		case <-time.After(pause):
		}
	}
	return nil
}
