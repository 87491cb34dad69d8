// Package detail makes the tables that have several rows for each run, such as one for each task.
//
// A folder stores one row for each run, so the finer rows are made by performing the runs again. They pass through
// these steps:
//
//	the export of runs → chunks of runs → workers → pieces of rows → a [Gatherer] → batches
//
// The export of runs fixes the order, the leading columns, and the values that each replay must give (table.go). Its
// rows are cut into chunks, which the workers replay side by side, and whose rows are collected in the first order
// again (relay.go). So the table does not depend on the number of workers.
//
// [Prepare] refuses the runs that cannot be replayed, before any is.
package detail
