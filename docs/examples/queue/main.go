// This program is the sweep command over another simulator: a queue with Poisson
// arrivals and one server.
package main

import (
	"context"

	"github.com/rtsweep/rtsweep/cmd/sweep/app"
	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep"
)

func main() { app.Main(app.WithModel(queue{})) }

// These are the indexes of the parameters, in Describe and in a sweep.Point.
const (
	service = iota
	load
	customers
)

type queue struct{}

func (queue) Describe() sweep.Description {
	return sweep.Description{
		Name: "queue", Version: 1,
		Params: []sweep.Param{
			service: {Name: "service", Type: sweep.Text, Default: "exponential", Treatment: true,
				Words: []string{"exponential", "constant"}, Help: "service times, of mean 1 s"},
			load: {Name: "load", Default: "0.5", Max: 0.99, AboveMin: true, Help: "arrivals a second"},
			customers: {Name: "customers", Type: sweep.Int, Default: "100000", Min: 1, Max: 1e12,
				Help: "customers in a run"},
		},
		Metrics: []sweep.Metric{{Name: "wait_s", Unit: "s", Ratio: true, Help: "mean time before service"}},
	}
}

// Resolve estimates how long one run of a point takes. It could also refuse the
// point.
func (queue) Resolve(point *sweep.Point) (seconds float64, err error) {
	return 50e-9 * point.Float(customers), nil
}

func (q queue) NewSimulator() sweep.Simulator { return q }

// Run follows Lindley's recursion, which gives each customer's wait from the
// wait of the customer before. The arrivals have a random stream of their own,
// so both kinds of service see the same customers.
func (queue) Run(ctx context.Context, point *sweep.Point, seed uint64, metrics []float64) error {
	arrivals, services := rng.New(rng.Derive(seed, 0)), rng.New(rng.Derive(seed, 1))
	waitS, totalS := 0.0, 0.0
	for i := range point.Int(customers) {
		if i%65536 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		serviceS := 1.0
		if point.Text(service) == "exponential" {
			serviceS = services.Exponential()
		}
		totalS += waitS
		waitS = max(0, waitS+serviceS-arrivals.Exponential()/point.Float(load))
	}
	metrics[0] = totalS / point.Float(customers)
	return nil
}
