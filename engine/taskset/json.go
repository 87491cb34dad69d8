package taskset

import (
	"regexp"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/format/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// Both a use case of rt-app and a plain map of tasks by name have the form {"tasks": {"a": {...}}}.
// This file tells them apart by the keys of the entries.

var (
	// rtAppKey matches the keys that only rt-app has.
	rtAppKey = regexp.MustCompile(`(?i)^(dl-(runtime|period|deadline)|timer.*|phases)$`)
	// eventKey matches those of rt-app's events that a plain map may have too.
	eventKey = regexp.MustCompile(`(?i)^((run|runtime|sleep)\d*|exec)$`)
	wcetKey  = regexp.MustCompile(`(?i)wcet`)
)

func (b *builder) readJSON(s *source.Source) error {
	root, err := syntax.ReadJSON(b.path, s.Text)
	threads := root.Get("tasks").Members
	if err != nil || len(threads) == 0 || threads[0].Key == "" {
		return b.readTable(s)
	}
	has := func(key *regexp.Regexp) bool {
		return slices.ContainsFunc(threads, func(thread syntax.Member) bool {
			return slices.ContainsFunc(thread.Members, func(m syntax.Member) bool { return key.MatchString(m.Key) })
		})
	}
	readRTApp := func(into *builder) error { return into.readRTApp(s.Text) }
	if has(rtAppKey) {
		return readRTApp(b)
	}
	hasPlainPeriod := slices.ContainsFunc(threads, func(thread syntax.Member) bool {
		_, isNumber := numberOf(thread.Get("period"))
		return isNumber
	})
	if has(eventKey) && hasPlainPeriod && !has(wcetKey) {
		b.note("it is read as an rt-app file, whose times are in µs; if it is a plain map of tasks, call the work wcet")
		return readRTApp(b)
	}
	asList := b.fresh()
	if err := asList.readTable(s); err != nil {
		// The events of rt-app may have any ending, as in run_first.
		if !has(wcetKey) && (has(eventKey) || readRTApp(b.fresh()) == nil) {
			return readRTApp(b)
		}
		return err
	}
	*b = *asList
	if b.differsFrom(readRTApp) {
		b.corrected(TaskLists)
	}
	return nil
}
