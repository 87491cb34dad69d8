package taskset

import (
	"strings"
	"testing"
)

func notesOf(t *testing.T, text string, options ReadOptions) string {
	t.Helper()
	file, err := ParseWith("f", []byte(text), options)
	if err != nil {
		t.Fatalf("%.200q: %v", text, err)
	}
	return strings.Join(file.Notes, "\n")
}

func TestColumnsThatNoResultCovers(t *testing.T) {
	const warning = "WARNING: the simulator and its tests do not model "
	for want, headings := range map[string]string{
		warning + "locks": "resource|critical_section|B|B_i|Bi (µs)|Blocking time|sharedResources|Mutex|lock1|CS length|" +
			"criticalsection",
		warning + "precedence":      "Predecessors|depends_on|Dependency|succ|after|Trigger",
		warning + "self-suspension": "suspension|Self-suspension (us)|S|selfSuspension",
		warning + "criticality":     "Criticality|crit|ASIL|WCET_HI|C_LO",
		"ignored columns":           "clock|Block size|result|success rate|bytes|size (B)",
	} {
		for heading := range strings.SplitSeq(headings, "|") {
			if notes := notesOf(t, "T,C,"+heading+"\n10,2,\n20,2,1", ReadOptions{}); !strings.Contains(notes, want) {
				t.Errorf("%q: got %q, want %s", heading, notes, want)
			}
		}
	}
	if notes := notesOf(t, "T,C,L\n10,2,HI\n20,2,LO", ReadOptions{}); !strings.Contains(notes, warning+"criticality") {
		t.Errorf("HI and LO are levels under any heading, but the notes are %q", notes)
	}
	if notes := notesOf(t, "T,C,resource\n10,2,0", ReadOptions{}); !strings.Contains(notes, warning) {
		t.Errorf("a resource may have the number 0, but the notes are %q", notes)
	}
	if notes := notesOf(t, "T,C,B,locks,after\n10,2,0.0,none,", ReadOptions{}); strings.Contains(notes, "WARNING") {
		t.Errorf("empty columns say nothing, but the notes are %q", notes)
	}
}
