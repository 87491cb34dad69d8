// Package execute simulates the runs that a results folder lacks, and stores them.
//
// A [Runner] takes these steps, and changes nothing in the folder before the third:
//
//  1. Inspect (runner_*.go). May the plan add to this folder, and with which columns? The plan must have every
//     stored run, and corrected runs must not join outdated ones.
//  2. Replay (replay_*.go). A [Guard] simulates a few stored runs again, to see that this program still gives the
//     rows that are there.
//  3. Prepare. Damaged parts are set aside, and the manifest is written.
//  4. Simulate. A [Split] (shard_*.go) says which missing runs belong to this shard, and a [Job] (pool_*.go) runs
//     them on a pool of workers and writes the parts.
//
// A run that fails is tried again or passed over, as a [Tolerance] says, and is recorded (failure.go).
//
// With a precision, the new rows may call for more reps. The runner then starts again, until nothing is missing.
//
// Two more things here simulate stored runs again. [Verify] compares many of them bit for bit. [FindOutdated]
// (outdated_*.go) finds the runs that were made before a correction of the model.
package execute
