package query_test

import (
	"math"
	"strings"
	"testing"
)

func TestEffectsOfNarrowedResults(t *testing.T) {
	const sampled = "params: {unused: [0, 1]}\nsample: {points: 256, params: {x: {from: 0, to: 1}, y: {from: 0, to: 2}}, method: "
	for _, c := range []struct {
		spec, where string
		// shareOfY is the first-order index of y, or NaN if it must have none.
		shareOfY, tolerance float64
		note                string
	}{
		{"params: {x: [0, 1, 9], y: [0, 2], unused: [0, 1]}", "x < 9 and unused == 1", 0.8, 1e-9, ""},
		{"params: {x: [0, 1, 9], y: [0, 2]}", "x + y < 10", math.NaN(), 0, `--where "x + y < 10" keeps have holes`},
		// The points of flat stand for both values of y. So the means are x + (0, 0, 0, 2), with a variance of 1.
		{"params: {x: [0, 1, 9], y: [0, 2], mode: [full, flat]}", "x < 9", 0.25, 1e-9, ""},
		{sampled + "saltelli}", "unused == 1", 0.8, 0.1, ""},
		{sampled + "saltelli}", "unused == 1 and x < 0.9", math.NaN(), 0, "are left out by where"},
		{sampled + "sobol}", "unused == 1 and y < 1", 0.5, 0.1, ""},
		{sampled + "sobol}", "unused == 1 and y < x", math.NaN(), 0, "keeps have holes"},
	} {
		narrow, err := sumResults(t, "reps: 1\n"+c.spec).Where(t.Context(), c.where)
		must(t, err)
		effects, notes, err := narrow.EffectsWithNotes(t.Context(), "f")
		must(t, err)
		got := math.NaN()
		for _, e := range effects {
			if e.Param == "y" && e.First != nil {
				got = *e.First
			}
			if e.Param == "unused" {
				t.Errorf("%s: unused no longer varies, but is listed", c.where)
			}
		}
		isRight := math.Abs(got-c.shareOfY) <= c.tolerance || math.IsNaN(got) && math.IsNaN(c.shareOfY)
		if !isRight || !strings.Contains(strings.Join(notes, "\n"), c.note) || c.note == "" && notes != nil {
			t.Errorf("%s: y has %v, want %v; the notes are %q", c.where, got, c.shareOfY, notes)
		}
	}
}
