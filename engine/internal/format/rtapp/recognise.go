package rtapp

import (
	"regexp"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
	"github.com/rtsweep/rtsweep/engine/internal/format/tasktable"
	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// Both a use case of rt-app and a plain map of tasks by name have the form {"tasks": {"a": {...}}}.
// This file tells them apart by the keys of the entries.

var (
	// eventKey matches those of rt-app's events that a plain map may have too.
	eventKey = regexp.MustCompile(`(?i)^((run|runtime|sleep)\d*|exec)$`)
	wcetKey  = regexp.MustCompile(`(?i)wcet`)
)

// Format takes all JSON of that form. It hands a plain map on to the reader of lists.
var Format = taskfile.Format{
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
	if has(tasktable.RTAppKey) {
		return readUseCase(f)
	}
	hasPlainPeriod := slices.ContainsFunc(threads, func(thread syntax.Member) bool {
		_, isNumber := numberOf(thread.Get("period"))
		return isNumber
	})
	if has(eventKey) && hasPlainPeriod && !has(wcetKey) {
		f.Note("it is read as an rt-app file, whose times are in µs; if it is a plain map of tasks, call the work wcet")
		return readUseCase(f)
	}
	asList := f.Fresh()
	if err := tasktable.Format.Read(asList); err != nil {
		// The events of rt-app may have any ending, as in run_first.
		if !has(wcetKey) && (has(eventKey) || readUseCase(f.Fresh()) == nil) {
			return readUseCase(f)
		}
		return err
	}
	*f = *asList
	if f.DiffersFrom(readUseCase) {
		f.Corrected(table.Lists)
	}
	return nil
}
