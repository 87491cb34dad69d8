package query_test

import (
	"slices"
	"strings"
	"testing"
)

func TestWorstCountsWhatItPassesOver(t *testing.T) {
	// The baselines have f = 0 and 2. So the ratios are 0/0, 1/0 and 3/0, and then 1, 1.5 and 2.5.
	results := sumResults(t, "reps: 2\nbaseline: {x: 0}\nparams: {x: [0, 1, 3], y: [0, 2]}\nmetrics: {g: 1 / x}")
	for measure, want := range map[string][]string{
		"f": nil,
		"g": {"4 of 12 runs are passed over, as their g is null"},
		"f_ratio": {"2 of 12 runs are passed over, as their f_ratio is null",
			"4 of 12 runs are passed over, as their f_ratio is infinite"},
	} {
		_, notes, err := results.WorstWithNotes(t.Context(), measure, 1, false)
		must(t, err)
		if !slices.EqualFunc(notes, want, strings.HasPrefix) {
			t.Errorf("%s: the notes are %q", measure, notes)
		}
	}
	runs, notes, err := results.WorstWithNotes(t.Context(), "f_ratio", 1, false)
	must(t, err)
	if runs[0].Value != 2.5 || !strings.HasSuffix(notes[1], "study main x=1 y=0 rep 0") {
		t.Errorf("%+v, with the notes %q", runs, notes)
	}
}
