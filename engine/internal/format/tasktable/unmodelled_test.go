package tasktable_test

import (
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

func TestColumnsThatNoResultCovers(t *testing.T) {
	const warning = "WARNING: the simulator and its tests do not model "
	for want, headings := range map[string]string{
		warning + "locks": "resource|critical_section|B|B_i|Bi (µs)|Blocking time|sharedResources|Mutex|lock1|" +
			"CS length|criticalsection",
		warning + "precedence":      "Predecessors|depends_on|Dependency|succ|after|Trigger",
		warning + "self-suspension": "suspension|Self-suspension (us)|S|selfSuspension",
		warning + "criticality":     "Criticality|crit|ASIL|WCET_HI|C_LO",
		"ignored columns":           "clock|Block size|result|success rate|bytes|size (B)",
	} {
		for heading := range strings.SplitSeq(headings, "|") {
			checkNotesOf(t, "T,C,"+heading+"\n10,2,\n20,2,1", want)
		}
	}
	// HI and LO are levels under any heading.
	checkNotesOf(t, "T,C,L\n10,2,HI\n20,2,LO", warning+"criticality")
	// A resource may have the number 0.
	checkNotesOf(t, "T,C,resource\n10,2,0", warning)
	// Empty columns say nothing.
	checkNotesOf(t, "T,C,B,locks,after\n10,2,0.0,none,", "!WARNING")
}

func checkNotesOf(t *testing.T, text, want string) {
	t.Helper()
	formattest.CheckNote(t, text, formattest.Read(t, text, taskset.ReadOptions{}), want)
}
