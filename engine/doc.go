// Package engine simulates real-time tasks on a multicore processor with voltage scaling
// and sleeping cores, after Huang, Xia, Wang, Lei and Wu, "Leakage-Aware Reallocation for
// Periodic Real-Time Tasks on Multicore Processors". docs/model.md states the model.
//
// A [Simulator] runs a [Workload] on a [Platform] under a [Policy], which manages power,
// and a [Scheduler], which orders jobs. It returns a [Result]. Once warm it allocates
// nothing. Times are in ms, energies in mJ and powers in W; work is in ms at speed 1.
//
// This package is the public face. The loops that perform a run are packages under internal/, and choose.go
// picks one of them. docs/engine.md describes the inside.
package engine
