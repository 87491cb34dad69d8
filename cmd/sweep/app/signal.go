package app

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

// An interruption is the cause of a context that a signal ended.
type interruption struct{ signal syscall.Signal }

func (i interruption) Error() string { return fmt.Sprintf("stopped by a signal (%v)", i.signal) }

// onSignal returns a context that the first signal ends. Later ones are ignored,
// as Slurm sends several, but a second Ctrl-C stops the process at once.
func onSignal(ctx context.Context) context.Context {
	ctx, cancel := context.WithCancelCause(ctx)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals...)
	go func() {
		number, _ := (<-signals).(syscall.Signal)
		cancel(interruption{number})
		signal.Reset(os.Interrupt)
	}()
	return ctx
}
