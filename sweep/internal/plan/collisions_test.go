package plan

import (
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
)

func TestColumnsThatCollideGetOneNote(t *testing.T) {
	for _, c := range []struct{ params, metrics, derived, want string }{
		{"load T", "wait N", "cost", ""},
		{"N", "wait", "", "in the summary, the columns n (the sweep's own) and N (the parameter N) differ"},
		{"t T", "wait", "", "in the runs, the columns t (the parameter t) and T"},
		{"Seed", "wait", "", "seed (the sweep's own) and Seed"},
		{"Study", "wait", "", "study (the sweep's own) and Study"},
		{"", "REP", "", "rep (the sweep's own) and REP (the metric REP)"},
		{"c", "C", "", "c (the parameter c) and C (the metric C)"},
		{"", "wait", "Wait", "wait (the metric wait) and Wait (the metric Wait)"},
		{"Cost_Ratio", "wait", "cost", "and cost_ratio (the metric cost)"},
		{"wait_max", "wait", "", "and wait_max (the metric wait) have the same name"},
	} {
		p := &Plan{Catalog: &model.Catalog{Names: strings.Fields(c.params)}, Spec: &spec.Spec{}}
		for name := range strings.FieldsSeq(c.metrics) {
			p.Metrics = append(p.Metrics, model.Metric{Metric: output.Metric{Column: output.Column{Name: name}}})
		}
		for name := range strings.FieldsSeq(c.derived) {
			p.Spec.Derived = append(p.Spec.Derived, output.Derived{Column: output.Column{Name: name}})
		}
		notes := p.collisionNotes()
		isRight := len(notes) == 0
		if c.want != "" {
			isRight = len(notes) == 1 && strings.Contains(notes[0].Text, c.want)
		}
		if !isRight {
			t.Errorf("%+v: got %q", c, notes)
		}
	}
}
