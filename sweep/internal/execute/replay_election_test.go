package execute

import (
	"context"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rtsweep/rtsweep/output"
)

// The clock is simulated, so the hour takes no time.
func TestOneShardReplacesADeadOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		verdict := &verdictFile{output.Folder{Dir: t.TempDir()}, "replay"}
		if err := os.Mkdir(filepath.Dir(verdict.path()), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(verdict.path()+".claim-0", []byte("..."), 0o666); err != nil {
			t.Fatal(err)
		}
		var replays atomic.Int64
		var all sync.WaitGroup
		for range 10 {
			e := &election{verdict: verdict, replay: func(context.Context) error {
				replays.Add(1)
				time.Sleep(5 * deadAfter)
				return nil
			}}
			all.Go(func() {
				if err := e.wait(t.Context()); err != nil {
					t.Error(err)
				}
			})
		}
		all.Wait()
		if replays.Load() != 1 {
			t.Errorf("%d shards replayed", replays.Load())
		}
	})
}
