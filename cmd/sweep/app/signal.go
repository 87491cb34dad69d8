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

// An interruption is the cause of a context that was cancelled by a signal.
type interruption struct{ signal syscall.Signal }

func (i interruption) Error() string { return fmt.Sprintf("stopped by a signal (%v)", i.signal) }

func (i interruption) exitCode() int { return 128 + int(i.signal) }

// An interrupted process must not exit while one of these is set. It need wait
// for nothing else, because files appear whole or not at all.
var (
	// saving is set while a sweep holds finished runs that it has not stored.
	saving atomic.Bool
	// programRuns is set until all processes of a --program or a --command have ended.
	programRuns atomic.Bool
)

// hurry is closed by a second Ctrl-C. The processes of a --program are then
// killed without their usual time to end by themselves.
var hurry = make(chan struct{})

// exitPatience is how long an interrupted command has to return by itself.
const exitPatience = 1200 * time.Millisecond

// onSignal returns a context that the first signal cancels, and a function that
// acts like such a signal. Later signals are ignored, because Slurm sends
// several. The exception is a second Ctrl-C, which stops the process at once.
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
		if s != syscall.SIGHUP || !signal.Ignored(s) { // Under nohup, SIGHUP stays ignored.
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

// exitWhenSafe ends the process in case the interrupted command takes no notice
// of its context. It waits until no finished run would be lost, and no process
// of a --program would be left behind.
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
