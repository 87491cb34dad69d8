package experiments

import (
	"fmt"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// heatOf returns the heat of a resolved point, or nil if it has none.
func heatOf(p *sweep.Point) *hardware.Heat { return platform.HeatOf(p, new(hardware.Heat)) }

// heatNotes tells of the runs of a study that overheated or were throttled. Either makes an energy look better than it
// is, and a table of energies would not show that.
func heatNotes(study *output.Study, summary *output.Batch) (notes []string) {
	if f := findPositive(study, summary, "overheated"); f.points > 0 {
		notes = append(notes, fmt.Sprintf("study %s: %s, a core passed %d °C, in %.3g%% of the runs%s. "+
			"Leakage stops growing there, so the energy of such a run is too low; see overheated",
			study.Name, f.where(), hardware.OverheatedC, 100*f.most, f.worst()))
	}
	if f := findPositive(study, summary, "throttled_ms"); f.points > 0 {
		notes = append(notes, fmt.Sprintf("study %s: %s, cores were throttled, for a mean of %.4g ms of core time%s. "+
			"A throttled run may save energy by leaving work undone; see throttled_ms and work_ms",
			study.Name, f.where(), f.most, f.worst()))
	}
	return notes
}

// A finding counts the points of a study at which a metric's mean is above 0.
type finding struct {
	points, allPoints int
	// most is the greatest of those means, and settings names its point.
	most     float64
	settings string
}

func findPositive(study *output.Study, summary *output.Batch, metric string) (f finding) {
	column := summary.Index(metric + output.MeanSuffix)
	if column < 0 {
		return f // The folder is of a release that had no heat.
	}
	for row, name := range summary.Texts[0] {
		if name != study.Name {
			continue
		}
		f.allPoints++
		mean := summary.Cell(row, column).Number
		if mean > 0 {
			f.points++
		}
		if mean > f.most {
			f.most, f.settings = mean, settingsOf(summary, row, study.Varying())
		}
	}
	return f
}

func (f *finding) where() string {
	if f.allPoints == 1 {
		return "at its one point"
	}
	return fmt.Sprintf("at %d of %d points", f.points, f.allPoints)
}

func (f *finding) worst() string {
	switch {
	case f.settings == "":
		return ""
	case f.points == 1:
		return " (" + f.settings + ")"
	}
	return " at the worst (" + f.settings + ")"
}
