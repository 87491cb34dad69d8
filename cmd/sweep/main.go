// Command sweep runs parameter sweeps of an energy-aware real-time scheduling simulator.
package main

import "github.com/rtsweep/rtsweep/cmd/sweep/app"

func main() { app.Main() }
