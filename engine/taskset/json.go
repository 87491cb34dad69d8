package taskset

import (
	"regexp"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/format/source"
	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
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

// rtAppFormat takes all JSON of that form. It hands a plain map on to the reader of lists.
var rtAppFormat = taskfile.Format{
	Name:       "an rt-app file",
	Recognises: func(s *source.Source) bool { return s.IsJSON() && threadsOf(s).IsObject() },
	Read:       readEither,
}

// threadsOf returns the member "tasks" of a source in JSON. It is empty if the JSON is not valid.
func threadsOf(s *source.Source) syntax.Member {
	root, _ := s.JSON() // The reader of lists reports the error.
	return root.Get("tasks")
}

// readEither reads the file as a use case or as a plain map, whichever its keys show it to be.
func readEither(f *taskfile.File) error {
	threads := threadsOf(f.Source).Members
	has := func(key *regexp.Regexp) bool {
		return slices.ContainsFunc(threads, func(thread syntax.Member) bool {
			return slices.ContainsFunc(thread.Members, func(m syntax.Member) bool { return key.MatchString(m.Key) })
		})
	}
	if has(rtAppKey) {
		return readRTApp(f)
	}
	hasPlainPeriod := slices.ContainsFunc(threads, func(thread syntax.Member) bool {
		_, isNumber := numberOf(thread.Get("period"))
		return isNumber
	})
	if has(eventKey) && hasPlainPeriod && !has(wcetKey) {
		f.Note("it is read as an rt-app file, whose times are in µs; if it is a plain map of tasks, call the work wcet")
		return readRTApp(f)
	}
	asList := f.Fresh()
	if err := taskTableFormat.Read(asList); err != nil {
		// The events of rt-app may have any ending, as in run_first.
		if !has(wcetKey) && (has(eventKey) || readRTApp(f.Fresh()) == nil) {
			return readRTApp(f)
		}
		return err
	}
	*f = *asList
	if f.DiffersFrom(readRTApp) {
		f.Corrected(table.Lists)
	}
	return nil
}
