package app

import (
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

// A run whose horizon is 0 has no schedule to draw, so its command lists its tasks.
const (
	horizonParam  = "horizon_ms"
	listTasksFlag = " --per-task"
)

// canDrawRuns reports whether sim can draw the schedules of a folder's runs.
func (a *app) canDrawRuns(results *sweep.Results) bool {
	m := results.Manifest
	return a.scheduling != nil && !m.IsProgram && m.Model == a.model.Describe().Name
}

// reportFlags returns the flags of report that make a choice.
func reportFlags(options report.Options, where string) (flags []string) {
	for _, flag := range [][]string{
		{"--x", options.X}, {"--y", options.Y}, {"--series", options.Series}, {"--where", where},
	} {
		if flag[1] != "" {
			flags = append(flags, flag...)
		}
	}
	return flags
}

// addPageCommands gives a report its commands. None has the folder's path, so the page has the same bytes wherever the
// folder is, and however it was named on the command line.
func (a *app) addPageCommands(results *sweep.Results, shown *report.Sweep, options report.Options) {
	shown.Commands = []string{
		sweep.CommandAnywhere("verify", "--all") + results.ModelFlags(),
		sweep.CommandAnywhere("run", "-o", results.Manifest.Name+"-again") + results.ModelFlags(),
		results.ReportCommand(reportFlags(options, shown.Where)...),
	}
	shown.PageCommands = report.PageCommands{
		BeforeRun: sweep.CommandAnywhere("sim"), AfterRun: results.ModelFlags(), DrawsRun: a.canDrawRuns(results),
		Failures: sweep.CommandAnywhere("failures"),
		Figure: func(measure string) string {
			chosen := options
			chosen.Y = measure
			return sweep.CommandAnywhere("report", reportFlags(chosen, shown.Where)...)
		},
	}
	if shown.PageCommands.DrawsRun {
		shown.PageCommands.AfterUnsimulated = shown.PageCommands.AfterRun + listTasksFlag
		shown.PageCommands.AfterRun += " --gantt run.svg"
		column := shown.Summary.Index(horizonParam)
		for row := 0; column >= 0 && row < shown.Summary.Rows(); row++ {
			if shown.Summary.Cell(row, column).Number == 0 {
				shown.PageCommands.Unsimulated = append(shown.PageCommands.Unsimulated, row)
			}
		}
	}
	if shown.Manifest.Outdated != nil {
		manifest, outdated := *shown.Manifest, *shown.Manifest.Outdated
		outdated.Command = sweep.CommandAnywhere("upgrade", "-o", "NEW")
		manifest.Outdated, shown.Manifest = &outdated, &manifest
	}
}
