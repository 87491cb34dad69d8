package app

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// An interruption is the cause of a context that a signal ended.
type interruption struct{ signal syscall.Signal }

func (i interruption) Error() string { return fmt.Sprintf("stopped by a signal (%v)", i.signal) }

// saving is set while a sweep holds finished runs that it has not stored.
var saving atomic.Bool

// onSignal returns a context that the first signal ends. Later ones are ignored,
// as Slurm sends several, but a second Ctrl-C stops the process at once.
func onSignal(ctx context.Context) context.Context {
	ctx, cancel := context.WithCancelCause(ctx)
	signals := make(chan os.Signal, 1)
	for _, s := range stopSignals {
		if s != syscall.SIGHUP || !signal.Ignored(s) { // nohup's choice stands
			signal.Notify(signals, s)
		}
	}
	go func() {
		number, _ := (<-signals).(syscall.Signal)
		cancel(interruption{number})
		signal.Reset(os.Interrupt)
		// Files appear whole or not at all, so nothing but saving need be waited for.
		for range time.Tick(1200 * time.Millisecond) {
			if !saving.Load() {
				fmt.Fprintln(os.Stderr, interruption{number})
				os.Exit(128 + int(number))
			}
		}
	}()
	return ctx
}
