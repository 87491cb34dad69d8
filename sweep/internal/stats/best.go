package stats

import "math"

// Differences sums up how much worse a rival is than the leader, in pairs of runs with the same rep. The leader is
// the one with the best mean. Its sums are rounded, so the pairs must come in the order of their reps.
type Differences struct {
	pairs int64
	// worse and better count the pairs in which the rival is so. In the others the two are equal.
	worse, better int64
	// unit is the size of the first difference that is not 0. The sums count in it, so that cubes stay in range.
	unit float64
	// squares and cubes sum up the distances from the mean.
	mean, squares, cubes float64
	// hasSizes is true once a difference is other than 0 and ± unit, and hasFractions once a value is not whole.
	hasSizes, hasFractions bool
}

// Add takes the next pair, in which the lower value is the better one. It skips a pair with a null.
func (d *Differences) Add(leader, rival float64) {
	difference := rival - leader
	if math.IsNaN(difference) || math.IsInf(difference, 0) {
		return
	}
	size := math.Abs(difference)
	isWhole := leader == math.Trunc(leader) && rival == math.Trunc(rival)
	d.hasFractions = d.hasFractions || !isWhole
	if size == 0 || !isWhole && size <= rounding*math.Abs(leader) {
		d.addToSums(0)
		return
	}
	if difference > 0 {
		d.worse++
	} else {
		d.better++
	}
	if d.unit == 0 {
		d.unit = size
	}
	d.hasSizes = d.hasSizes || size != d.unit
	d.addToSums(difference / d.unit)
}

// addToSums is Welford's update, carried on to the third moment.
func (d *Differences) addToSums(value float64) {
	d.pairs++
	n := float64(d.pairs)
	gap := value - d.mean
	shift := gap / n
	gain := float64(gap * shift * (n - 1))
	d.mean += shift
	d.cubes += float64(gain*shift*(n-2)) - float64(3*shift*d.squares)
	d.squares += gain
}

// Pairs returns the number of pairs in which both runs have a value.
func (d *Differences) Pairs() int64 { return d.pairs }

// Reversed returns the differences with the leader and the rival swapped.
func (d *Differences) Reversed() *Differences {
	r := *d
	r.worse, r.better = d.better, d.worse
	r.mean = -d.mean
	r.cubes = -d.cubes
	return &r
}

// A Verdict says what the paired runs show about a rival.
type Verdict int

// A rival stays in the running unless it is Worse.
const (
	// Tied means that chance could explain the differences.
	Tied Verdict = iota
	// TooFew means that the rival has never done better, but too few pairs differ to rule out chance.
	TooFew
	// Worse means that the rival is ruled out.
	Worse
)

const (
	// riskOfLoss is the chance of ruling out the true best that the tests are set to. It is half of the 5% that is
	// promised. The other half is for values that are not normal.
	riskOfLoss = 0.025
	// hiddenSkew is the skewness that differences may have beyond what their sample shows. An exponential
	// distribution has this much.
	hiddenSkew = 2
	// With more degrees of freedom than this, the quantiles of t hardly fall any further.
	mostDegrees = 1000
)

// A Judge rules out the rivals that are worse than the leader. Its zero value is ready for use.
//
// Take five values of a parameter. The true best is lost only if one of the other four seems to beat it. So each
// test may err with a quarter of riskOfLoss, which is 0.625% (Bonferroni's bound). With 20 pairs, Student's t passes
// 2.76 with that chance. The allowance for skewness adds 1.01, or more if the sample is skewed. So a rival is ruled
// out if its mean difference is above 3.77 standard errors.
type Judge struct {
	quantiles map[tail]float64
}

type tail struct {
	chance  float64
	degrees int64
}

// Compare judges one rival of a leader that has the given number of rivals.
func (j *Judge) Compare(d *Differences, rivals int) Verdict {
	chance := riskOfLoss / float64(rivals)
	differing := d.worse + d.better
	// If runs can come out equal, or differ by one fixed count, a few differences may agree by mere luck. Their
	// spread is then about 0, which would convince a t test.
	isCoarse := differing < d.pairs || !d.hasSizes && !d.hasFractions
	var isWorse bool
	switch {
	case d.pairs < 2:
		return TooFew
	case d.mean <= 0:
		return Tied
	case isCoarse && d.better == 0 && signTest(d.worse, 0) > chance:
		return TooFew
	case isCoarse && signTest(differing, 0) > chance:
		return Tied
	case isCoarse && !d.hasSizes:
		isWorse = signTest(d.worse, d.better) <= chance
	default:
		isWorse = d.mean > j.margin(d, chance)
	}
	if isWorse {
		return Worse
	}
	return Tied
}

// margin returns the mean difference that luck exceeds with the given chance.
//
// A leader whose runs are now and then very bad looks better than it is until it meets such a run, and its spread
// looks smaller too. So Student's quantile is too low for differences that are skewed in the rival's favour. The
// allowance for that is the first term of the Cornish-Fisher expansion of t.
func (j *Judge) margin(d *Differences, chance float64) float64 {
	if d.squares == 0 {
		return 0
	}
	n := float64(d.pairs)
	spread := math.Sqrt(d.squares / n)
	seenSkew := d.cubes / d.squares / spread
	skew := max(0, -seenSkew) + hiddenSkew
	z := j.quantile(chance, mostDegrees)
	allowance := skew * (float64(2*z*z) + 1) / (6 * math.Sqrt(n))
	standardError := spread / math.Sqrt(n-1)
	return (j.quantile(chance, min(d.pairs-1, mostDegrees)) + allowance) * standardError
}

func (j *Judge) quantile(chance float64, degrees int64) float64 {
	if j.quantiles == nil {
		j.quantiles = map[tail]float64{}
	}
	key := tail{chance, degrees}
	if _, isKnown := j.quantiles[key]; !isKnown {
		j.quantiles[key] = studentTAbove(chance, degrees)
	}
	return j.quantiles[key]
}

// signTest returns the chance that a fair coin gives at least so many heads in heads + tails throws. There must be
// more heads than tails. For a share, this is McNemar's exact test.
func signTest(heads, tails int64) float64 {
	throws := heads + tails
	// The chance of exactly so many tails is ways × 2^exponent. The two are kept apart so that neither overflows.
	ways, exponent := 1.0, -int(throws)
	for i := range tails {
		var carry int
		ways, carry = math.Frexp(ways * float64(throws-i) / float64(i+1))
		exponent += carry
	}
	sum := 0.0
	for i := tails; sum+ways != sum; i-- {
		sum += ways
		ways = ways * float64(i) / float64(throws-i+1)
	}
	return math.Ldexp(sum, exponent)
}
