package script

import (
	"context"
	"fmt"
	"slices"
)

// A Host is the surroundings of the scripts of one simulator.
type Host struct {
	// Context, if not nil, ends a long call of a hook.
	Context context.Context
	// KeepsPrints keeps what the scripts print, for [Host.TakePrints].
	KeepsPrints bool

	prints []printed
	// bytes is the size of the prints, and dropped counts those that came after the limit.
	bytes, dropped int
}

type printed struct {
	by   *instance
	text string
}

const maxPrintedBytes = 16 << 20

func (h *Host) print(by *instance, text string) {
	const overheadBytes = 32
	if h.bytes > maxPrintedBytes {
		h.dropped++
		return
	}
	h.bytes += len(text) + overheadBytes
	h.prints = append(h.prints, printed{by, text})
}

// forget drops a script's prints when its run starts. The engine may start a run twice, and each line should show
// only once.
func (h *Host) forget(by *instance) {
	if len(h.prints) == 0 {
		return
	}
	kept := slices.DeleteFunc(h.prints, func(p printed) bool { return p.by == by })
	h.prints, h.bytes, h.dropped = nil, 0, 0
	for _, p := range kept {
		h.print(p.by, p.text)
	}
}

// TakePrints returns the lines that the scripts have printed since the last call. Each starts with its place and the
// simulated time.
func (h *Host) TakePrints() (lines []string) {
	for _, p := range h.prints {
		lines = append(lines, p.text)
	}
	if h.dropped > 0 {
		lines = append(lines, fmt.Sprintf("... and %d more lines; shorten the run to see them", h.dropped))
	}
	h.prints, h.bytes, h.dropped = nil, 0, 0
	return lines
}
