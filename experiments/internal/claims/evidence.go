package claims

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// A figure is a study of the paper, and the parameter that it varies.
type figure struct{ study, param string }

var (
	fig3, fig4 = figure{"fig3", "utilization"}, figure{"fig4", "switch_energy_mj"}
	fig5, fig6 = figure{"fig5", "exec_ratio"}, figure{"fig6", "cores"}
	figures    = []figure{fig3, fig4, fig5, fig6}
)

const (
	baselinePolicy = "la-dvs"
	paperPolicy    = "la-realloc"
	listingPolicy  = "la-realloc-listing"
)

// A curve is estimates along a figure's parameter.
type curve []estimate

func byMean(a, b estimate) int { return cmp.Compare(a.mean, b.mean) }

func (c curve) highest() estimate { return slices.MaxFunc(c.orZero(), byMean) }
func (c curve) lowest() estimate  { return slices.MinFunc(c.orZero(), byMean) }

func (c curve) orZero() curve {
	if len(c) == 0 {
		return curve{{}}
	}
	return c
}

// evidence is the rows of a summary under one reading of the paper.
type evidence struct {
	summary *output.Batch
	rows    []int
	// name says how the reading differs from the first.
	name string
	// policy stands for the paper's reallocation.
	policy string
	// lacking records that a claim asked for something that is not there.
	lacking bool
}

// rounding widens each interval. Two policies with the same schedule may differ by
// less than this in every run, and that is no evidence.
const rounding = 1e-12

func (e *evidence) curve(f figure, policy, mean, halfWidth string) (c curve) {
	s := e.summary
	for _, row := range e.rows {
		number := func(column string) float64 { return s.Cell(row, s.Index(column)).Number }
		if s.Format(row, 0) == f.study && s.Format(row, s.Index("policy")) == policy && !math.IsNaN(number(halfWidth)) {
			c = append(c, estimate{f.param, number(f.param), number(mean), number(halfWidth) + float64(rounding*math.Abs(number(mean)))})
		}
	}
	e.lacking = e.lacking || len(c) < 2
	return c
}

func (e *evidence) means(f figure, policy, metric string) curve {
	return e.curve(f, policy, metric+output.MeanSuffix, metric+output.CI95Suffix)
}

func (e *evidence) ratios(f figure, policy string) curve {
	const ratio = "energy_mj" + output.RatioSuffix
	return e.curve(f, policy, ratio, ratio+output.CI95Suffix)
}

func (e *evidence) savings(f figure) curve {
	c := e.ratios(f, e.policy)
	for i := range c {
		c[i].mean = 1 - c[i].mean
	}
	return c
}

// sleepShares returns the share of its time without a job that la-dvs sleeps.
// The interval is the widest that those of the two times allow.
func (e *evidence) sleepShares(f figure) curve {
	c, idle := e.means(f, baselinePolicy, "sleep_ms"), e.means(f, baselinePolicy, "idle_ms")
	for i, asleep := range c {
		share := asleep.mean / (asleep.mean + idle[i].mean)
		most, least := asleep.high()/(asleep.high()+idle[i].low()), asleep.low()/(asleep.low()+idle[i].high())
		c[i].mean, c[i].halfWidth = share, max(most-share, share-least)
	}
	return c
}

func (e *evidence) at(c curve, x float64) estimate {
	i := slices.IndexFunc(c, func(point estimate) bool { return point.x == x })
	if i < 0 {
		e.lacking = true
		return estimate{}
	}
	return c[i]
}

// An estimate is a mean with its 95% interval, at one value of a study's parameter.
type estimate struct {
	param              string
	x, mean, halfWidth float64
}

func (e estimate) low() float64  { return e.mean - e.halfWidth }
func (e estimate) high() float64 { return e.mean + e.halfWidth }

// These give a claim the benefit of the doubt, up to one point: with few reps a
// wide interval must not make it hold.
func (e estimate) atLeast() float64 { return e.mean - min(e.halfWidth, 0.01) }
func (e estimate) atMost() float64  { return e.mean + min(e.halfWidth, 0.01) }

// minus adds the half-widths, which is safe however the two are correlated.
func (e estimate) minus(other estimate) estimate {
	return estimate{mean: e.mean - other.mean, halfWidth: e.halfWidth + other.halfWidth}
}

func (e estimate) plain() string { return fmt.Sprintf("%.3f ± %.3f", e.mean, e.halfWidth) }
func (e estimate) where() string { return fmt.Sprintf("%s %g", e.param, e.x) }

func (e estimate) percent() string {
	return fmt.Sprintf("%.1f%% ± %.1f", math.Round(1000*e.mean)/10+0, 100*e.halfWidth)
}
