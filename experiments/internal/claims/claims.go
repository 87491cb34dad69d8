// Package claims judges each claim of the paper from the summary of its experiments.
//
// For example, the paper says that at very low utilization reallocation saves nothing. Suppose that the summary shows
// a saving of 15% ± 1 at utilization 0.1, and a peak of 18%. That saving is surely above the 2% that counts as none,
// and it is not below half the peak either, so the claim does not hold.
//
// This file has the claims and their criteria. evidence.go reads their numbers from a summary, and verdict.go makes
// the tables of the report.
package claims

import (
	"fmt"
	"slices"
)

// A verdict is the judgement of one claim.
type verdict string

const (
	holds       verdict = "holds"
	holdsInPart verdict = "holds in part"
	doesNotHold verdict = "does not hold"
	notMeasured verdict = "not measured"
)

// judge returns the verdict, given whether a claim's full criterion is met and whether its weaker criterion is.
func judge(whole, part bool) verdict {
	switch {
	case whole:
		return holds
	case part:
		return holdsInPart
	}
	return doesNotHold
}

// The paper gives only one number, a saving of 20%. Its other claims are in words, which we read as these margins.
const (
	claimedSaving = 0.20
	// negligible is the largest saving that counts as "none" or "small".
	negligible = 0.02
	// steady is the widest range of a ratio that counts as "steady".
	steady = 0.05
	// rapid is the least rise of a ratio that counts as "rapid".
	rapid = 0.20
)

// A claim is a statement of the paper. criterion tells the reader of the report how it is judged, and test does so.
type claim struct {
	source, statement, criterion string
	test                         func(e *evidence) (measured string, v verdict)
}

const reaches20 = "its interval reaches 20%; in part, 10%"

func judgePeak(best estimate) verdict {
	return judge(best.atMost() >= claimedSaving, best.atMost() >= claimedSaving/2)
}

// claims lists every claim about results in the paper's abstract and section 6.2. The report numbers them from 1.
var claims = []claim{
	{"abstract", "Reallocation saves up to 20% over la-dvs.",
		"The largest saving in all four studies: " + reaches20 + ".",
		func(e *evidence) (string, verdict) {
			best := slices.Concat(e.savings(fig3), e.savings(fig4), e.savings(fig5), e.savings(fig6)).highest()
			return best.percent() + " at " + best.where(), judgePeak(best)
		}},
	{"figure 3", "At very low utilization reallocation saves nothing.",
		"The saving at utilization 0.1 is not surely above 2%; in part, it is below half the peak.",
		func(e *evidence) (string, verdict) {
			low := e.savingAt(fig3, 0.1)
			return low.percent(), judge(low.atLeast() <= negligible, low.mean < e.savings(fig3).highest().mean/2)
		}},
	{"figure 3", "There la-dvs already sleeps through most idle time.",
		"At utilization 0.1, la-dvs's cores sleep for surely over half of the time without a job; in part, perhaps.",
		func(e *evidence) (string, verdict) {
			share := e.at(e.sleepShares(fig3), 0.1)
			return share.percent(), judge(share.low() > 0.5, share.high() > 0.5)
		}},
	{"figure 3", "Reallocation does best near the critical speed, 0.4.",
		"The largest saving is real and lies at utilization 0.3 to 0.5; in part, there is a saving at 0.4.",
		func(e *evidence) (string, verdict) {
			best, there := e.savings(fig3).highest(), e.savingAt(fig3, 0.4)
			return fmt.Sprintf("peak at %s; %s at 0.4", best.where(), there.percent()),
				judge(best.low() > 0 && best.x >= 0.3 && best.x <= 0.5, there.low() > 0)
		}},
	{"figure 3", "That peak saving is 20%.", "The largest saving over the utilizations: " + reaches20 + ".",
		func(e *evidence) (string, verdict) {
			best := e.savings(fig3).highest()
			return best.percent(), judgePeak(best)
		}},
	{"figure 3", "As utilization rises, la-dvs sleeps through less of its idle time.",
		"The share asleep surely falls from utilization 0.1 to 0.4; in part, its mean falls.",
		func(e *evidence) (string, verdict) { return e.falls(e.sleepShares(fig3), 0.1, 0.4) }},
	{"figure 3", "Above utilization 0.8 reallocation saves nothing.",
		"No saving at 0.9 or 1 is surely above 2%; in part, at one of them.",
		func(e *evidence) (string, verdict) {
			a, b := e.savingAt(fig3, 0.9), e.savingAt(fig3, 1)
			return a.percent() + " and " + b.percent(),
				judge(max(a.atLeast(), b.atLeast()) <= negligible, min(a.atLeast(), b.atLeast()) <= negligible)
		}},
	{"figure 4", "With cheap wake-ups reallocation gains little.",
		"The saving at 0 mJ is not surely above 2%; in part, it is below half that at 1 mJ.",
		func(e *evidence) (string, verdict) {
			free := e.savingAt(fig4, 0)
			return free.percent(), judge(free.atLeast() <= negligible, free.mean < e.savingAt(fig4, 1).mean/2)
		}},
	{"figure 4", "Above 0.5 mJ a wake-up, la-dvs uses more energy than pure-dvs.",
		"pure-dvs / la-dvs is surely below 1 at every value above 0.5 mJ; in part, at some.",
		func(e *evidence) (string, verdict) {
			above := slices.DeleteFunc(e.ratios(fig4, "pure-dvs"), func(r estimate) bool { return r.x <= 0.5 })
			e.require(above, 1)
			below := func(r estimate) bool { return r.high() < 1 }
			all := !slices.ContainsFunc(above, func(r estimate) bool { return !below(r) })
			return "at most " + above.highest().plain() + ", at " + above.highest().where(),
				judge(all, slices.ContainsFunc(above, below))
		}},
	{"figure 4", "Reallocation wakes cores less often.",
		"At 0.5 mJ it surely has fewer wake-ups than la-dvs; in part, its mean is lower.",
		func(e *evidence) (string, verdict) {
			ours := e.at(e.means(fig4, e.policy, "wakeups"), 0.5)
			theirs := e.at(e.means(fig4, baselinePolicy, "wakeups"), 0.5)
			return ours.whole() + " against " + theirs.whole(),
				judge(ours.high() < theirs.low(), ours.mean < theirs.mean)
		}},
	{"figure 4", "The dearer the wake-up, the more reallocation saves.",
		"The saving surely rises from 0 to 0.5 mJ and from 0.5 to 1 mJ; in part, from 0 to 1 mJ.",
		func(e *evidence) (string, verdict) {
			a, b, c := e.savingAt(fig4, 0), e.savingAt(fig4, 0.5), e.savingAt(fig4, 1)
			return a.percent() + ", " + b.percent() + ", " + c.percent(),
				judge(a.high() < b.low() && b.high() < c.low(), a.high() < c.low())
		}},
	{"figure 5", "The more of their WCET jobs use, the harder la-dvs finds it to sleep.",
		"The share of jobless time asleep surely falls from exec_ratio 0.05 to 1; in part, its mean falls.",
		func(e *evidence) (string, verdict) { return e.falls(e.sleepShares(fig5), 0.05, 1) }},
	{"figure 5", "Reallocation is less affected by that than la-dvs.",
		"From exec_ratio 0.05 to 1 its energy surely rises by a smaller factor than la-dvs's; in part, by fewer mJ.",
		func(e *evidence) (string, verdict) {
			a, b := e.at(e.ratios(fig5, e.policy), 0.05), e.at(e.ratios(fig5, e.policy), 1)
			rise := func(policy string) estimate {
				energies := e.means(fig5, policy, "energy_mj")
				return e.at(energies, 1).minus(e.at(energies, 0.05))
			}
			ours, theirs := rise(e.policy), rise(baselinePolicy)
			const format = "relative energy %s, then %s; up %s mJ against %s"
			return fmt.Sprintf(format, a.plain(), b.plain(), ours.whole(), theirs.whole()),
				judge(b.high() < a.low(), ours.high() < theirs.low())
		}},
	{"figure 6", "The energy of pure-dvs climbs quickly with the number of cores.",
		"pure-dvs / la-dvs surely rises by 0.2 from 2 to 16 cores; in part, it surely rises.",
		func(e *evidence) (string, verdict) {
			a, b := e.at(e.ratios(fig6, "pure-dvs"), 2), e.at(e.ratios(fig6, "pure-dvs"), 16)
			return a.plain() + ", then " + b.plain(), judge(b.minus(a).low() >= rapid, b.minus(a).low() > 0)
		}},
	{"figure 6", "The energy of reallocation stays steady as cores are added.",
		"Its relative energy does not surely range over more than 0.05; in part, it surely stays below 1.",
		func(e *evidence) (string, verdict) {
			ratios := e.ratios(fig6, e.policy)
			e.require(ratios, 2)
			e.require(ratios, 16)
			low, high := ratios.lowest(), ratios.highest()
			return fmt.Sprintf("from %s at %s to %s at %s", low.plain(), low.where(), high.plain(), high.where()),
				judge(high.minus(low).atLeast() <= steady, high.high() < 1)
		}},
}

// falls judges whether a share falls between two values of a figure's parameter.
func (e *evidence) falls(shares curve, from, to float64) (string, verdict) {
	a, b := e.at(shares, from), e.at(shares, to)
	return a.percent() + ", then " + b.percent(), judge(b.high() < a.low(), b.mean < a.mean)
}

// evaluate tests a claim, unless the sweep lacks a point or an interval that it needs.
func (c *claim) evaluate(e *evidence) (string, verdict) {
	e.lacking = false
	measured, v := c.test(e)
	if e.lacking {
		return "the sweep lacks the points or the reps for this", notMeasured
	}
	return measured, v
}
