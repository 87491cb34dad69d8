package program

import (
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

const defaultHintAfter = 5 * time.Second

const silenceHint = "still waiting for the program's %s after %v. Unless it is just slow, check that it flushes " +
	"its stdout after each line, ends the line with a newline, and does not wait for more requests before it answers"

// A wait deserves a hint only if it is slowestFactor times as long as the
// longest wait so far.
const slowestFactor = 10

// A silenceWatch gives one hint if a program prints nothing for a long time. A
// program that keeps its lines in a buffer waits for us while we wait for it.
// From outside that looks just like a long run, so it cannot be an error.
type silenceWatch struct {
	// awaited names the kind of line, for the hint.
	awaited string
	options *Options

	hinting       sync.Once
	longestWaitNs atomic.Int64
}

// begin starts to time a wait for a line. Call the returned function when the
// wait is over.
func (w *silenceWatch) begin() (end func()) {
	began := time.Now()
	patience := max(w.options.hintAfter, slowestFactor*time.Duration(w.longestWaitNs.Load()))
	timer := time.AfterFunc(patience, func() {
		w.hinting.Do(func() {
			w.options.Note(fmt.Sprintf(silenceHint, w.awaited, patience.Round(time.Second)))
		})
	})
	return func() {
		timer.Stop()
		if waitedNs := int64(time.Since(began)); waitedNs > w.longestWaitNs.Load() {
			w.longestWaitNs.Store(waitedNs)
		}
	}
}
