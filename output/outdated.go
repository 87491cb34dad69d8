package output

import (
	"fmt"
	"slices"
	"strings"
)

// Outdated describes the stored runs that may be wrong, because the model was
// corrected after they were made.
type Outdated struct {
	Runs   int64 `json:"runs"`
	Points int64 `json:"points"`
	// Causes may overlap: two corrections can concern one run.
	Causes []*Cause `json:"causes"`
	// Command makes a copy of the folder in which the runs are simulated again.
	Command string `json:"command"`
	// Refusal, unless it is empty, says why Command would now fail.
	Refusal string `json:"refusal,omitempty"`
}

// A Cause is one reason why runs are outdated.
type Cause struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
	Runs   int64  `json:"runs"`
	Points int64  `json:"points"`
	// Named describes the first few points. Each is given by its study and by
	// the values that set it apart from the other points.
	Named []string `json:"named"`
}

// A notice names at most this many causes, and this many points of each cause.
const (
	noticeCauses = 20
	noticePoints = 8
)

// Notice returns a few paragraphs that say which runs are outdated, why, and
// what to do. It returns nothing if o is nil.
func (o *Outdated) Notice() (paragraphs []string) {
	if o == nil {
		return nil
	}
	paragraphs = append(paragraphs, fmt.Sprintf("This folder has %s. %s", o.Counts(), outdatedMeaning))
	shown := o.Causes[:min(len(o.Causes), noticeCauses)]
	for _, cause := range shown {
		paragraphs = append(paragraphs, cause.paragraph())
	}
	if more := len(o.Causes) - len(shown); more > 0 {
		paragraphs = append(paragraphs, fmt.Sprintf("status --json lists %s.", counted(int64(more), "more cause")))
	}
	return append(paragraphs, o.Remedy())
}

const outdatedMeaning = "Such runs were made before a correction, so their numbers may be wrong."

func (c *Cause) paragraph() string {
	named := c.Named[:min(len(c.Named), noticePoints)]
	list := strings.Join(named, "; ")
	if more := c.Points - int64(len(named)); more > 0 {
		list += fmt.Sprintf("; and %d more", more)
	}
	return fmt.Sprintf("%s: %s. This concerns %s of %s: %s.",
		c.Name, strings.TrimSuffix(c.Reason, "."), counted(c.Runs, "run"), counted(c.Points, "point"), list)
}

// Counts returns words such as "6 outdated runs of 2 points".
func (o *Outdated) Counts() string {
	return counted(o.Runs, "outdated run") + " of " + counted(o.Points, "point")
}

// Remedy returns a sentence that says what to do. It may end in a command, so it has no full stop.
func (o *Outdated) Remedy() string {
	if o.Refusal != "" {
		return "This program cannot upgrade the folder, because its spec or an input is now refused. Mend that and " +
			"run the spec into a new folder, or use a program with the plug-ins that it needs. " +
			"The refusal: " + o.Refusal
	}
	return "To simulate them again in a copy of the folder: " + o.Command
}

// Warning returns the notice in one line, without the points.
func (o *Outdated) Warning(dir string) string {
	var names []string
	for _, cause := range o.Causes {
		if !slices.Contains(names, cause.Name) {
			names = append(names, cause.Name)
		}
	}
	return fmt.Sprintf("%s has %s (%s). %s The status command names the points and the reasons. %s",
		dir, o.Counts(), strings.Join(names, ", "), outdatedMeaning, o.Remedy())
}

func counted(count int64, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// IsWarning reports whether one of a manifest's notes is about something that may well make the results wrong.
func IsWarning(note string) bool { return strings.Contains(note, "WARNING: ") }
