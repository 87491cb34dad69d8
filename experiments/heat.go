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
		notes = append(notes, fmt.Sprintf("study %s: a core passed %d °C at %d of %d points, in up to %.3g%% of the runs%s. "+
			"Leakage stops growing there, so the energy of such a run is too low; see overheated",
			study.Name, hardware.OverheatedC, f.points, f.allPoints, 100*f.most, f.where()))
	}
	if f := findPositive(study, summary, "throttled_ms"); f.points > 0 {
		notes = append(notes, fmt.Sprintf("study %s: cores were throttled at %d of %d points, for up to %.6g ms in the mean%s. "+
			"A throttled run may save energy by leaving work undone; see throttled_ms and work_ms",
			study.Name, f.points, f.allPoints, f.most, f.where()))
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

// where returns "" in a study of one point.
func (f *finding) where() string {
	if f.settings == "" {
		return ""
	}
	return " (" + f.settings + ")"
}
