// Package engine simulates periodic tasks under partitioned EDF on a multicore
// processor with voltage scaling and sleeping cores, after Huang, Xia, Wang, Lei
// and Wu, "Leakage-Aware Reallocation for Periodic Real-Time Tasks on Multicore
// Processors". docs/model.md states the model.
//
// A [Simulator] runs a [Workload] on a [Platform] under a [Policy] and returns a
// [Result]. Once warm it allocates nothing. Times are in ms, energies in mJ and
// powers in W; work is in ms at the top speed.
//
// No event looks at all tasks:
//
//   - A calendar lists the releases and their work in windows of bounded size.
//     It does not depend on the policy, so runs of one workload share it.
//   - Cores that share a speed share a work clock. A running job ends at a fixed
//     reading of that clock, however the speed changes.
//   - A tournament tree over the cores gives the next job to end and the largest
//     demand for speed.
//   - Sums of utilizations are integers, so keeping them incrementally is exact.
//   - Each core marks its tasks' next releases in a bit set over the calendar.
//
// Most runs need less still. Once no task will move and no deadline can be missed,
// only the core that sets the speed has events at the ends of its jobs (lazy.go).
package engine
