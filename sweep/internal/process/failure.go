package process

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/rtsweep/rtsweep/output"
)

// stopSignals are the signals with which a batch system or a user ends a whole job.
var stopSignals = []syscall.Signal{syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP}

// stopLag is how much later than its program the sweep may get such a signal.
const stopLag = 250 * time.Millisecond

// Cause returns the cause of the failure of a process that has exited: a signal, or else an exit.
//
// At its time limit, Slurm signals all processes of a job. The program may die a moment before the sweep hears of
// that, and its run must not be blamed. So after such a signal, Cause waits a little for ctx to end.
func (p *Process) Cause(ctx context.Context) string {
	// A shell reports the signal that ended its child as 128 plus the signal's number.
	cause, signal := output.CauseExit, syscall.Signal(p.State().ExitCode()-128)
	if own, wasSignalled := signalOf(p.State()); wasSignalled {
		cause, signal = output.CauseSignal, own
	}
	if slices.Contains(stopSignals, signal) {
		select {
		case <-ctx.Done():
		case <-time.After(stopLag):
		}
	}
	return cause
}

// Explain adds the end of the process's stderr to an error. The process must have been ended.
func (p *Process) Explain(err error) error {
	if tail := p.tail.String(); tail != "" {
		return fmt.Errorf("%w\nthe end of its stderr:\n%s", err, tail)
	}
	return err
}

// Quoted shortens a piece of a program's output for a message.
func Quoted(line []byte) string {
	const most = 200
	text := strings.TrimSpace(string(line[:min(len(line), most)]))
	if len(line) > most {
		text += "..."
	}
	return "`" + strings.ToValidUTF8(text, "?") + "`"
}

func signalOf(state *os.ProcessState) (signal syscall.Signal, wasSignalled bool) {
	status, isKnown := state.Sys().(interface {
		Signaled() bool
		Signal() syscall.Signal
	})
	if !isKnown || !status.Signaled() {
		return 0, false
	}
	return status.Signal(), true
}
