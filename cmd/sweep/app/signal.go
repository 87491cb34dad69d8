package app

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// An interruption is the cause of a context that a signal ended.
type interruption struct{ signal syscall.Signal }

func (i interruption) Error() string { return fmt.Sprintf("stopped by a signal (%v)", i.signal) }

func (i interruption) exitCode() int { return 128 + int(i.signal) }

// These say what an interrupted process must wait for. Files appear whole or not at all, so there is nothing else.
var (
	// saving is set while a sweep holds finished runs that it has not stored.
	saving atomic.Bool
	// programRuns is set until all processes of a --program have ended.
	programRuns atomic.Bool
)

// hurry is closed by a second Ctrl-C, and has the processes of a --program killed with no grace.
var hurry = make(chan struct{})

// exitPatience is how long an interrupted command has to return by itself.
const exitPatience = 1200 * time.Millisecond

// onSignal returns a context that the first signal ends, and a function that acts as such a signal.
// Later signals are ignored, as Slurm sends several, but a second Ctrl-C stops the process at once.
func onSignal(ctx context.Context) (_ context.Context, interrupt func(syscall.Signal)) {
	ctx, cancel := context.WithCancelCause(ctx)
	var first sync.Once
	interrupt = func(number syscall.Signal) {
		first.Do(func() {
			cancel(interruption{number})
			go exitWhenSafe(interruption{number})
		})
	}
	signals := make(chan os.Signal, len(stopSignals))
	for _, s := range stopSignals {
		if s != syscall.SIGHUP || !signal.Ignored(s) { // nohup's choice stands
			signal.Notify(signals, s)
		}
	}
	go func() {
		hadCtrlC := false
		for received := range signals {
			if received == os.Interrupt && hadCtrlC {
				exitAtOnce()
			}
			hadCtrlC = hadCtrlC || received == os.Interrupt
			number, _ := received.(syscall.Signal)
			interrupt(number)
		}
	}()
	return ctx, interrupt
}

// exitWhenSafe ends a command that takes no notice of its context.
func exitWhenSafe(cause interruption) {
	for wasSafe := true; ; {
		time.Sleep(exitPatience)
		isSafe := !saving.Load() && !programRuns.Load()
		// A command that has only just finished saving gets the time to say so.
		if isSafe && wasSafe {
			fmt.Fprintln(os.Stderr, cause)
			os.Exit(cause.exitCode())
		}
		wasSafe = isSafe
	}
}

// exitAtOnce gives up the unsaved runs, but leaves no process of a --program behind.
func exitAtOnce() {
	close(hurry)
	for began := time.Now(); programRuns.Load() && time.Since(began) < exitPatience; {
		time.Sleep(time.Millisecond)
	}
	os.Exit(interruption{syscall.SIGINT}.exitCode())
}
