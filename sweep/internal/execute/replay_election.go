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

// A verdictFile keeps the outcome of a long replay of one folder by one build. The file is empty if the replay
// passed, and otherwise holds the text of the refusal.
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

// write stores the outcome of a replay, and returns it. An error such as an interruption says nothing about the
// rows, so it is not stored.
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
	// deadAfter is measured on the clock of the shard that watches, so the clocks of the nodes need not agree.
	deadAfter = 2 * time.Minute
)

// An election picks one shard to do a long replay for all of them.
//
// The first shard to create the claim file wins, and adds a byte to it every few seconds. If the file stops
// growing, the others compete for the claim file of the next round. So a dead shard does not hold the others up for
// long, and still only one of them takes its place.
type election struct {
	verdict *verdictFile
	replay  func(context.Context) error
	passed  bool

	// This round's claim file was last seen to grow at lastGrowth, when it had claimBytes.
	round      int
	claimBytes int64
	lastGrowth time.Time
}

// try accepts the verdict if there is one. Otherwise it does the replay, unless another shard is doing it.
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
	defer func() { _ = os.Remove(path) }() // a claim that stays behind is soon taken for dead
	defer beat(claim)()
	// The previous winner may have finished since the verdict was last looked for.
	if e.passed, err = e.verdict.read(); e.passed || err != nil {
		return err
	}
	err = e.verdict.write(e.replay(ctx))
	e.passed = err == nil
	return err
}

// watch looks at another shard's claim, and moves on to the next round if that shard seems dead.
func (e *election) watch(claim string) {
	// The file is read for its size, because NFS may answer a stat from its cache.
	text, _ := os.ReadFile(claim) // if it is gone, the next try claims it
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
		// If a write fails, the worst that happens is that another shard replays too.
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
			return fmt.Errorf("stopped while another shard was still replaying stored runs, "+
				"so this one's were not saved: %w", context.Cause(ctx))
		case <-time.After(pause):
		}
	}
	return nil
}
