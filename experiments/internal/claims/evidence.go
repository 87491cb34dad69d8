package claims

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// A figure is one of the paper's plots: the study that repeats it, and the parameter along its x axis.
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

// A curve has an estimate for each value of a figure's parameter.
type curve []estimate

func byMean(a, b estimate) int { return cmp.Compare(a.mean, b.mean) }

func (c curve) highest() estimate { return slices.MaxFunc(c.orZero(), byMean) }
func (c curve) lowest() estimate  { return slices.MinFunc(c.orZero(), byMean) }

// orZero lets a claim go on with an empty curve. The evidence is then marked as lacking, so the verdict is not used.
func (c curve) orZero() curve {
	if len(c) == 0 {
		return curve{{}}
	}
	return c
}

// evidence holds the rows of a summary that belong to one reading of the paper. A reading is one way to settle what
// the paper leaves unclear, such as what an idle core draws.
type evidence struct {
	summary *output.Batch
	rows    []int
	// name says how this reading differs from the first reading in the summary.
	name string
	// policy is the policy that stands for the paper's reallocation.
	policy string
	// lacking records that a claim asked for a point or an interval that the summary does not have.
	lacking bool
}

// rounding is the share of its mean by which each interval is widened. Two policies with the same schedule may differ
// by less than this in every run, and such a difference is no evidence.
const rounding = 1e-12

// curve reads a policy's curve from a column of means and a column of half-widths. It skips rows with no interval.
func (e *evidence) curve(f figure, policy, meanColumn, halfWidthColumn string) (c curve) {
	s := e.summary
	for _, row := range e.rows {
		number := func(column string) float64 { return s.Cell(row, s.Index(column)).Number }
		mean, halfWidth := number(meanColumn), number(halfWidthColumn)
		if s.Format(row, 0) == f.study && s.Format(row, s.Index("policy")) == policy && !math.IsNaN(halfWidth) {
			c = append(c, estimate{f.param, number(f.param), mean, halfWidth + float64(rounding*math.Abs(mean))})
		}
	}
	e.lacking = e.lacking || len(c) < 2
	return c
}

func (e *evidence) means(f figure, policy, metric string) curve {
	return e.curve(f, policy, metric+output.MeanSuffix, metric+output.CI95Suffix)
}

// ratios returns a policy's energy relative to la-dvs.
func (e *evidence) ratios(f figure, policy string) curve {
	const ratio = "energy_mj" + output.RatioSuffix
	return e.curve(f, policy, ratio, ratio+output.CI95Suffix)
}

// savings returns the share of the energy of la-dvs that reallocation saves.
func (e *evidence) savings(f figure) curve {
	c := e.ratios(f, e.policy)
	for i := range c {
		c[i].mean = 1 - c[i].mean
	}
	return c
}

func (e *evidence) savingAt(f figure, x float64) estimate { return e.at(e.savings(f), x) }

// sleepShares returns the share of its time without a job that la-dvs spends asleep. The share's interval is the
// widest that the intervals of the time asleep and of the time idle allow.
func (e *evidence) sleepShares(f figure) curve {
	c, idle := e.means(f, baselinePolicy, "sleep_ms"), e.means(f, baselinePolicy, "idle_ms")
	for i, asleep := range c {
		share := asleep.mean / (asleep.mean + idle[i].mean)
		most, least := asleep.high()/(asleep.high()+idle[i].low()), asleep.low()/(asleep.low()+idle[i].high())
		c[i].mean, c[i].halfWidth = share, max(most-share, share-least)
	}
	return c
}

// at returns a curve's estimate at one value of the parameter. If there is none, it marks the evidence as lacking.
func (e *evidence) at(c curve, x float64) estimate {
	i := slices.IndexFunc(c, func(point estimate) bool { return point.x == x })
	if i < 0 {
		e.lacking = true
		return estimate{}
	}
	return c[i]
}

// require marks the evidence as lacking unless a curve has an estimate at x.
func (e *evidence) require(c curve, x float64) { e.at(c, x) }

// An estimate is a mean with its 95% interval, at the value x of a figure's parameter.
type estimate struct {
	param              string
	x, mean, halfWidth float64
}

func (e estimate) low() float64  { return e.mean - e.halfWidth }
func (e estimate) high() float64 { return e.mean + e.halfWidth }

// atLeast and atMost give a claim the benefit of the doubt, but by no more than one percentage point. Otherwise the
// wide intervals of a sweep with few reps would make the claim hold.
func (e estimate) atLeast() float64 { return e.mean - min(e.halfWidth, 0.01) }
func (e estimate) atMost() float64  { return e.mean + min(e.halfWidth, 0.01) }

// minus returns a difference. It adds the half-widths, which is safe however the two estimates are correlated.
func (e estimate) minus(other estimate) estimate {
	return estimate{mean: e.mean - other.mean, halfWidth: e.halfWidth + other.halfWidth}
}

func (e estimate) plain() string { return fmt.Sprintf("%.3f ± %.3f", e.mean, e.halfWidth) }
func (e estimate) whole() string { return fmt.Sprintf("%.0f ± %.0f", e.mean, e.halfWidth) }
func (e estimate) where() string { return fmt.Sprintf("%s %g", e.param, e.x) }

func (e estimate) percent() string {
	// Adding 0 turns -0 into 0, so that no saving is printed as "-0.0%".
	return fmt.Sprintf("%.1f%% ± %.1f", math.Round(1000*e.mean)/10+0, 100*e.halfWidth)
}
