// Package output stores the tables of a sweep. It is the only package that
// imports Arrow.
//
// # Tables
//
// A [Batch] holds rows in memory, column by column. A [Table] is a stream of
// batches, so a table need not fit in memory. [Table.Save] writes a table as a
// Parquet, Arrow or CSV file.
//
// # The results folder
//
// A [Folder] holds everything that one sweep has stored:
//
//	manifest.json     the Manifest, which describes the sweep and its columns
//	inputs/           copies of the input files
//	plan/             the table of points
//	runs/             one row for each run, in Parquet files called parts
//	failures/         one row for each run that failed; see Annex
//	costs/, files/    the time, the memory and the kept files of a command's runs
//	summary.parquet   one row for each point
//	report.html       the report, with its figures in figures/
//	.rtsweep/         drafts, which are files that are still being written
//
// A sweep first calls [Folder.Claim], to check that it may write there, and
// then [Folder.Prepare]. It stores its rows with a [PartWriter]. A reader lists
// the parts with [Folder.Parts], checks each with [Folder.Check], and loads the
// rows with [Folder.Read]. [Folder.Audit] checks the other files.
//
// A process may be killed at any moment, and several processes may write to one
// folder at once. The order of the writes keeps three things true in spite of
// that:
//
//   - Every file in runs/ is whole. A part is written as a draft, synced, and
//     then renamed into runs/, where it never changes. It carries its own
//     hashes and a list of its runs.
//   - No run is in two parts. [PartWriter.Seal] ensures this without a lock.
//   - Every file that the manifest names exists. The plan and the input files
//     are named after their content and are written first. The manifest is
//     replaced last.
//
// docs/results.md describes the format.
package output
