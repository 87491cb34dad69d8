// This program is the sweep command with the model of package grown, for the Python tests.
package main

import (
	"github.com/rtsweep/rtsweep/cmd/sweep/app"
	"github.com/rtsweep/rtsweep/cmd/sweep/internal/grown"
)

func main() { app.Main(app.WithModel(grown.New())) }
