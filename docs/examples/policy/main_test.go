package main

import (
	"bytes"
	"regexp"
	"testing"

	"github.com/rtsweep/rtsweep/cmd/sweep/app"
	"github.com/rtsweep/rtsweep/engine"
)

func TestGreedySavesEnergyAndMissesNothing(t *testing.T) {
	var out bytes.Buffer
	option := app.WithPolicy("la-greedy", func() engine.Policy { return &greedy{} })
	args := []string{
		"run", "greedy.yaml", "-o", t.TempDir(), "--set", "policy=la-dvs,la-greedy", "--set", "utilization=0.3",
	}
	code := app.Run(t.Context(), args, &out, &out, option)
	if code != 0 || !regexp.MustCompile(`(?s)la-greedy\s+1.000 +0\.\d+ ±.*\n0 of 100 runs missed`).Match(out.Bytes()) {
		t.Errorf("exit code %d:\n%s", code, &out)
	}
}
