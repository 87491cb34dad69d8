package correction

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

// readings are the corrections to the readers of task files and power tables. While it reads a file, a reader reports
// which of these corrections change the result.
var readings = []entry{
	reading(taskset.RTAppGlobal, "rt-app files with threads that have no `cpus`",
		"rt-app threads with no cpus were partitioned, though Linux schedules them globally"),
	reading(taskset.RTAppDeadline, "rt-app files with a deadline thread that has no `dl-period`",
		"a missing dl-period was not taken to be the dl-runtime, as rt-app takes it"),
	reading(taskset.OneSeparator, "tables whose cells were split twice",
		"the cells of a table were split again at a second separator, so columns were mixed up"),
	reading(taskset.JitterLetter, "tables with a column `J` or `RJ`",
		"a column J was ignored, though it is the jitter"),
	reading(taskset.PercentHeading, "tables with a heading such as `WCET (%)`",
		"a time given as a share of the period was read in ms"),
	reading(taskset.TaskColumns, "tables that `task_columns` gave other tasks",
		"with task_columns, a table lost its first rows or the units in its header, or its columns were shifted"),
	reading(taskset.MergedCells, "workbooks with merged cells among their values",
		"only the first of a workbook's merged cells had their value"),
	reading(taskset.NumberFormats, "workbooks with a unit or a scale in a number format",
		"the unit or the scale in a cell's number format was dropped"),
	reading(taskset.TaskLists, "maps of tasks in YAML or JSON that were taken for another format",
		"a map of tasks was read as a table that lies sideways, or as an rt-app file"),
	reading(taskset.UnlikeColumns, "tables with a column `stall` or `power_ratio` that changes some task",
		"the columns stall and power_ratio were ignored"),
}

func reading(name, which, why string) entry {
	return entry{name, which, func(r run) bool { return r.filesMeet(name) }, why}
}

// filesMeet reports whether a correction changes how the run's task file or power table is read.
func (r run) filesMeet(correction string) bool {
	if file := param.TaskSetOf(r.Point); file != nil && slices.Contains(file.Corrections, correction) {
		return true
	}
	return slices.Contains(param.PowerOf(r.Point).Corrections(), correction)
}
