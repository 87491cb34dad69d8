// Package stored says which runs a results folder holds, and reads their values.
//
// Runs are stored in Parquet files called parts, in no fixed order. The footer of a part lists the spans in each of
// its row groups, where a [Span] is consecutive reps of one point. [TakeInventory] gathers these into an
// [Inventory], which answers "which reps does this point have, and where?" without reading a row:
//
//	point   reps     part   row group   first row
//	A       0-99     0      0           0
//	A       100-149  1      0           50
//	B       0-49     1      0           0
//
// A [Source] adds the manifest and the table of points, and so needs no model. A [Reader] reads measures from it. A
// [Measure] is what a user asks about: a metric, a derived metric, or the ratio of either to the baseline's run of
// the same rep. Callers hand in all their [Request] values at once, so that each row group is read only once.
//
// A source can be narrowed to some of its points, or to a [RunSet] (narrow.go). It then lists only those.
//
// The inventory also lists the [Failures], which are the runs that were tried and gave no row.
//
// [FindTargets] uses the stored values to say how many reps each point needs for its study's precision.
package stored
