package param

import (
	"fmt"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/sweep"
)

// A Point is a point that is being resolved, with what the rules have found out about it so far.
type Point struct {
	*sweep.Point
	Plugins *plugin.Plugins
	// File is nil for a generated set.
	File *TaskSet
	// Size is known to the checks of the workload, and from then on.
	Size Size
	// Scheduling is known to the checks of the scheduling, and from then on.
	Scheduling engine.Scheduling
	// KeepsDefaults marks a run that release 0.1.0 could describe. Its stored rows have no response times, and
	// no null in the parameters that came later. So that it keeps its id, it must stay that way.
	// It is known once response_times is derived.
	KeepsDefaults bool

	table *Table
	// These two are the last that were looked up, since many rules ask for them.
	policy    *plugin.Plugin[engine.Policy]
	scheduler *plugin.Plugin[engine.Scheduler]
}

// A Size is what a run is expected to have.
type Size struct{ Tasks, Jobs float64 }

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

// Timing reports whether some parameter that is given asks for response times, and whether some value needs them.
func (p *Point) Timing() (isAsked, isNeeded bool) {
	for _, d := range p.table.timed {
		isGiven := p.Given(d.place)
		isAsked = isAsked || isGiven && d.isTimedIfGiven
		switch {
		case d.needsTiming != nil:
			isNeeded = isNeeded || d.needsTiming(p)
		case d.isTimedUnlessDefault && (isGiven || p.File != nil):
			// Such a parameter is a word, or a number that is 0 or null by default.
			isNeeded = isNeeded || p.Float(d.place) > 0 || p.Text(d.place) != "" && p.Text(d.place) != d.Default
		}
	}
	return isAsked, isNeeded
}
