package sweep

import (
	"context"
	"fmt"
	"testing"

	"github.com/rtsweep/rtsweep/rng"
)

// wide has as many columns as the scheduling model. Its runs do nothing, or with
// noise fill the metrics with numbers that do not compress.
type wide struct{ noise bool }

func (wide) Describe() Description {
	d := Description{Name: "wide"}
	for i := range 26 {
		p := Param{Name: fmt.Sprint("p", i), Default: "1", Treatment: i == 0}
		if i%3 == 2 {
			p.Type = Text
		}
		d.Params = append(d.Params, p)
	}
	for i := range 20 {
		d.Metrics = append(d.Metrics, Metric{Name: fmt.Sprint("m", i), Type: Type(i / 12), Ratio: i == 0})
	}
	return d
}

func (wide) Resolve(*Point) (float64, error) { return 1e-8, nil }

func (w wide) NewSimulator() Simulator { return w }

func (w wide) Run(_ context.Context, p *Point, seed uint64, metrics []float64) error {
	if w.noise {
		stream := rng.New(seed + uint64(p.Float(0)+8*p.Float(1)))
		for i := range metrics {
			metrics[i] = 5000 * stream.Float64()
		}
	}
	return nil
}

const millionRuns = "reps: 33334\nbaseline: {p0: 1}\nparams: {p0: [1, 2, 3], p1: {from: 1, to: 10, step: 1}}"

// BenchmarkStore measures runs a second from the plan into sealed Parquet.
func BenchmarkStore(b *testing.B) {
	for _, model := range []wide{{false}, {true}} {
		b.Run(map[bool]string{false: "nothing", true: "noise"}[model.noise], func(b *testing.B) {
			runs := int64(0)
			for b.Loop() {
				runs += complete(b, parse(b, model, millionRuns), b.TempDir(), Options{}).New
			}
			b.ReportMetric(float64(runs)/b.Elapsed().Seconds(), "runs/s")
		})
	}
}

func BenchmarkSummarize(b *testing.B) {
	dir := b.TempDir()
	runs := complete(b, parse(b, wide{true}, millionRuns), dir, Options{}).New
	for b.Loop() {
		_, err := openDir(b, dir).Summarize(b.Context())
		must(b, err)
	}
	b.ReportMetric(float64(runs)*float64(b.N)/b.Elapsed().Seconds(), "runs/s")
}
