package spec

import (
	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// maxReps limits the max_reps of a precision.
const maxReps = 10_000_000

func (r *reader) applyPrecision(s *Study, n *node) error {
	s.Precision = nil
	s.PrecisionAt = n.At()
	if n.Kind == syntax.Null {
		return nil
	}
	fields, err := n.Fields("precision", "metric", "ci95", "max_reps")
	if err != nil {
		return err
	}
	if fields["metric"] == nil || fields["ci95"] == nil {
		return n.At().Errorf("precision needs metric and ci95")
	}
	p := &output.Precision{MaxReps: 100_000}
	if p.Metric, err = r.measure(fields["metric"], "metric"); err != nil {
		return err
	}
	text, _ := fields["ci95"].Plain("ci95")
	if p.CI95, _ = model.ParseDecimal(text); !(p.CI95 > 0) {
		return fields["ci95"].At().Errorf("ci95 is %.40q; it must be a number above 0, in the metric's own unit", text)
	}
	if w := scalarOf(fields["max_reps"]); w != nil {
		p.MaxReps, err = w.integer("max_reps", 1, maxReps, "10^7")
	}
	s.Precision = p
	return err
}

func (r *reader) checkPrecision(s *Study) error {
	if s.Precision == nil {
		return nil
	}
	if _, isRatio, _ := r.measures().FindMeasure(s.Precision.Metric); isRatio && len(s.Baseline) == 0 {
		return s.PrecisionAt.Errorf("precision is of %s, and study %s has no baseline", s.Precision.Metric, s.Name)
	}
	if s.Precision.MaxReps < s.Reps {
		return s.PrecisionAt.Errorf("max_reps (%d) is less than reps (%d), which is the first round",
			s.Precision.MaxReps, s.Reps)
	}
	return nil
}
