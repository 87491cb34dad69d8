package taskset

import (
	"github.com/rtsweep/rtsweep/engine/internal/format/rtapp"
	"github.com/rtsweep/rtsweep/engine/internal/format/table"
)

// These name the corrections to the reading of tables. A file has one among its [File].Corrections only if release
// 0.2.0 accepted the file, and read other tasks from it.
const (
	// OneSeparator is met where cells between tabs, commas or bars were divided in other places too.
	OneSeparator = table.OneSeparator
	// JitterLetter is met where a column J, which was ignored, gives some task a jitter.
	JitterLetter = table.Letters
	// PercentHeading is met where the % of a heading such as "WCET (%)" was ignored.
	PercentHeading = table.Percent
	// TaskColumns is met where a table that is read with task_columns lost its first rows or the units of its
	// own header, or had its columns shifted by Markdown's first bar.
	TaskColumns = table.NamedColumns
	// MergedCells is met where only the first of a workbook's merged cells had their value.
	MergedCells = table.MergedCells
	// NumberFormats is met where the unit or the scale in a cell's number format was dropped.
	NumberFormats = table.NumberFormats
	// TaskLists is met where a map of tasks was taken for something else: in YAML for a table that lies sideways,
	// and in JSON, through a key such as runtime_ms, for an rt-app file.
	TaskLists = table.Lists
	// UnlikeColumns is met where a column stall or power_ratio, which was ignored, makes some task unlike.
	UnlikeColumns = table.Ratios
)

// These name the corrections to the reading of rt-app files. See [File.Corrections].
const (
	// RTAppGlobal is met where threads with no cpus make the placement global. Release 0.2.0 partitioned them.
	RTAppGlobal = rtapp.GlobalCorrection
	// RTAppDeadline is met by a SCHED_DEADLINE thread with a runtime and a timer, but no period or deadline of
	// its reservation. Its deadline is that runtime, and release 0.2.0 took the timer's period.
	RTAppDeadline = rtapp.DeadlineCorrection
)
