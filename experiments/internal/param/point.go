package param

import (
	"fmt"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/sweep"
)

// A Point is a point that is being resolved, with what the rules have found out about it so far.
//
// While a grid is planned, a rule runs again only if something that it has read has changed; see package rerun. So
// what one rule leaves for another must be a fact, as in facts.go, and not a plain field.
type Point struct {
	*sweep.Point
	Plugins *plugin.Plugins
	// File is nil for a generated set. If it changes, all rules run again.
	File *TaskSet

	facts
	table *Table
	// seconds is the estimate for one run.
	seconds float64
	// These two are the last that were looked up, since many rules ask for them.
	policy    *plugin.Plugin[engine.Policy]
	scheduler *plugin.Plugin[engine.Scheduler]
}

// Policy returns the point's policy.
func (p *Point) Policy() *plugin.Plugin[engine.Policy] {
	if name := p.Text(Policy); p.policy == nil || p.policy.Name != name {
		p.policy = p.Plugins.Policies.Get(name)
	}
	return p.policy
}

// Scheduler returns the point's scheduler.
func (p *Point) Scheduler() *plugin.Plugin[engine.Scheduler] {
	if name := p.Text(Scheduler); p.scheduler == nil || p.scheduler.Name != name {
		p.scheduler = p.Plugins.Schedulers.Get(name)
	}
	return p.scheduler
}

// SetDefault gives a parameter another default, unless the word is empty or the user gave a value.
func (p *Point) SetDefault(param int, word string) {
	if word != "" && !p.Given(param) && p.Text(param) != word {
		p.SetText(param, word)
	}
}

// Notef adds a note.
func (p *Point) Notef(format string, args ...any) { p.Note(fmt.Sprintf(format, args...)) }

// NoteFile adds a note that starts with the name of the task file.
func (p *Point) NoteFile(format string, args ...any) {
	p.Note(p.Text(TaskFile) + ": " + fmt.Sprintf(format, args...))
}
