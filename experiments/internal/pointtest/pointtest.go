// Package pointtest makes resolved points for the tests of the packages that turn a point into a run.
package pointtest

import (
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/sweep"
)

// Resolve returns the point that some settings make, such as "cores=4 tasks=8".
func Resolve(t *testing.T, settings string) *sweep.Point {
	t.Helper()
	overrides := sweep.Overrides{Set: strings.Fields(settings)}
	plan, err := sweep.Parse(t.Context(), experiments.New(), "", []byte("{}"), overrides)
	if err != nil {
		t.Fatal(err)
	}
	run, err := plan.Find("", nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	return run.Point()
}
