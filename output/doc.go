// Package output stores tables: column batches, Parquet, Arrow and CSV files,
// and the results folder. It is the only package that imports Arrow.
//
// A results folder keeps three invariants, from which its write order follows:
//
//   - Whatever is in runs/ is whole. A part is written elsewhere, synced, renamed
//     into runs/, and never changed. It carries its hashes and lists its runs.
//   - No run is in two parts. See [PartWriter.Seal]; it needs no lock.
//   - What the manifest names exists. The plan and the input files have their
//     content in their names and are written first; the manifest is replaced last.
//
// docs/results.md describes the format.
package output
