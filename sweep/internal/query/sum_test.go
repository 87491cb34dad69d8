package query_test

import (
	"context"
	"testing"

	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep"
)

// sum gives x + y, and normal noise of a chosen deviation. Under the mode "flat", y does not apply and counts as 0.
type sum struct{}

const (
	sumX = iota
	sumY
	sumUnused
	sumDeviation
	sumMode
)

func (sum) Describe() sweep.Description {
	return sweep.Description{
		Name: "sum", Metrics: []sweep.Metric{{Name: "f"}},
		Params: []sweep.Param{
			{Name: "x", Default: "0"}, {Name: "y"}, {Name: "unused", Default: "0"}, {Name: "deviation", Default: "0"},
			{Name: "mode", Type: sweep.Text, Default: "full", Words: []string{"full", "flat"}},
		},
	}
}

func (sum) Resolve(p *sweep.Point) (float64, error) {
	if p.Text(sumMode) == "flat" {
		p.SetNull(sumY)
	}
	return 1e-7, nil
}

func (m sum) NewSimulator() sweep.Simulator { return m }

func (sum) Run(_ context.Context, p *sweep.Point, seed uint64, metrics []float64) error {
	stream := rng.New(seed)
	metrics[0] = p.Float(sumX) + p.Float(sumDeviation)*stream.Normal()
	if !p.IsNull(sumY) {
		metrics[0] += p.Float(sumY)
	}
	return nil
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sumResults runs a spec of the model sum, and opens its folder.
func sumResults(t *testing.T, spec string) *sweep.Results {
	t.Helper()
	dir := t.TempDir()
	plan, err := sweep.Parse(t.Context(), sum{}, "s.yaml", []byte(spec), sweep.Overrides{})
	must(t, err)
	_, err = plan.Run(t.Context(), dir, sweep.Options{})
	must(t, err)
	results, err := sweep.Open(t.Context(), nil, dir)
	must(t, err)
	return results
}
