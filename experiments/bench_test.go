package experiments

import (
	"testing"

	"github.com/rtsweep/rtsweep/sweep"
)

// BenchmarkPlan plans 100,000 points, which is mostly the work of resolving each.
func BenchmarkPlan(b *testing.B) {
	const spec = `
params:
  policy: [pure-dvs, la-dvs, la-realloc, la-hybrid]
  utilization: {from: 0.01, to: 0.5, step: 0.01}
  exec_ratio: {from: 0.002, to: 1, step: 0.002}
`
	for b.Loop() {
		_, err := sweep.Parse(b.Context(), New(), "", []byte(spec), sweep.Overrides{})
		must(b, err)
	}
}
