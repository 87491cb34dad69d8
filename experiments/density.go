package experiments

import (
	"fmt"

	"github.com/rtsweep/rtsweep/output"
)

// densityNote explains the count of runs that are not feasible, where that is no sign of an overload. That is so if
// deadlines were drawn before the periods, or if a test has passed such runs.
func densityNote(study *output.Study, summary *output.Batch) string {
	spread := summary.Index("deadline_spread")
	for row, name := range summary.Texts[0] {
		feasible := meanAt(summary, row, "feasible")
		hasShortDeadlines := spread >= 0 && summary.Cell(row, spread).Number > 0
		if name == study.Name && feasible < 1 && (hasShortDeadlines || meanAt(summary, row, "schedulable") > feasible) {
			return fmt.Sprintf("study %s: with deadlines before the periods, a set can have a density above 1, "+
				"and so not be feasible, and still meet them all; see schedulable and deadline_misses", study.Name)
		}
	}
	return ""
}
