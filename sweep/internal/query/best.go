package query

import (
	"context"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A BestQuestion asks which value of a parameter gives the best mean.
type BestQuestion struct {
	// Measure is a metric, a derived metric, or the ratio of either. Its lowest mean is the best, unless Highest is set.
	Measure string
	Highest bool
	// Over is the parameter whose values compete.
	Over string
	// SubjectTo, unless it is empty, is a formula that a point's parameters and summary must meet.
	SubjectTo string
}

// A Best is the answer for one combination of the other parameters. A parameter's value is a float64, an int64, a
// bool, a string or nil.
type Best struct {
	Study string `json:"study"`
	// Params has the values of the other parameters that vary in the study.
	Params map[string]any `json:"params"`
	// Best is the value with the best mean. If no value qualifies and has a mean, then Best and Mean are nil.
	Best any `json:"best"`
	// With has the best point's values of the parameters that move together with the competing one.
	With map[string]any `json:"with"`
	// Tied lists the other values that the runs do not rule out, and Worse those that they do.
	Tied  []any `json:"tied"`
	Worse []any `json:"worse"`
	// Excluded lists the values that do not meet SubjectTo, and Unmeasured those of which no run has the measure.
	Excluded   []any `json:"excluded"`
	Unmeasured []any `json:"unmeasured"`
	// Mean is the best's mean, and CI95 the half-width of its 95% interval. Low and High are the ends of that
	// interval, or of Wilson's for a share.
	Mean *float64 `json:"mean"`
	CI95 *float64 `json:"ci95"`
	Low  *float64 `json:"low"`
	High *float64 `json:"high"`
	// Runs counts the best's runs that have a value, and Failed its failed runs.
	Runs   int64 `json:"n"`
	Failed int64 `json:"n_failed"`
	// AtEdge is true if the best is the least or the greatest of three or more numbers, and beats any of them.
	AtEdge bool `json:"at_edge"`
}

// A contest is a group with the outcome of its duels.
type contest struct {
	group
	field *field
	// leader is the qualifying point with the best mean, or nil. It has a duel with each other qualifying point.
	leader   *contender
	duels    []duel
	verdicts []stats.Verdict
}

// maxSeats limits the points of all groups together. Knobs can put one point into many groups.
const maxSeats = 5 * maxContenders

// FindBest answers a question for each study that varies its parameter, and each combination of the other parameters.
// The notes say where an answer needs care.
//
// It reads the folder twice. First the summary gives the means, and so the leader of each group. Then the runs of each
// rival are paired with its leader's, and a [stats.Judge] rules the rival out or leaves it tied.
func FindBest(ctx context.Context, r *Results, q BestQuestion) ([]Best, []string, error) {
	reader, err := stored.NewReader(ctx, &r.Source, q.Measure)
	if err != nil {
		return nil, nil, err
	}
	measure := &reader.Measures[0]
	fields, err := gatherFields(ctx, r, q, measure)
	if err != nil {
		return nil, nil, err
	}
	pairs := pairReader{inventory: r.Inventory, reader: reader, sign: 1, windowReps: pairWindowReps}
	if q.Highest {
		pairs.sign = -1
	}
	notes := newBestNotes(r.Manifest, fields, q, measure)
	contests, err := contestsOf(fields, pairs.sign, notes)
	if err != nil {
		return nil, nil, err
	}
	if err := pairs.readAll(ctx, allDuels(contests)); err != nil {
		return nil, nil, err
	}
	answers := make([]Best, len(contests))
	var judge stats.Judge
	for i := range contests {
		c := &contests[i]
		for k := range c.duels {
			c.verdicts = append(c.verdicts, judge.Compare(&c.duels[k].differences, len(c.duels)))
		}
		answers[i] = c.answer(measure)
		notes.review(c, &judge)
	}
	return answers, notes.all(len(contests)), nil
}

// contestsOf groups the points of each study, and finds the leaders.
func contestsOf(fields []*field, sign float64, notes *bestNotes) (contests []contest, err error) {
	seats := 0
	for _, f := range fields {
		groups, fits := f.groups(maxSeats - seats)
		if !fits {
			return nil, usererr.Place("--over").Errorf("the combinations of the other parameters have more than %d "+
				"points in all; choose some with --where", maxSeats)
		}
		notes.describe(f)
		for _, g := range groups {
			seats += len(g.rows)
			c := contest{group: g, field: f}
			if !slices.ContainsFunc(g.rows, func(row int) bool { return !f.isNull(row, f.over) }) {
				notes.leaveOut(&c)
				continue
			}
			c.seat(sign)
			contests = append(contests, c)
		}
	}
	return contests, nil
}

// seat chooses the leader, and gives it a duel with each rival. Of equal means, the first leads.
func (c *contest) seat(sign float64) {
	for _, row := range c.rows {
		own := &c.field.contenders[row]
		if own.competes() && (c.leader == nil || sign*own.mean < sign*c.leader.mean) {
			c.leader = own
		}
	}
	for _, row := range c.rows {
		if own := &c.field.contenders[row]; own.competes() && own != c.leader {
			c.duels = append(c.duels, duel{leader: c.leader, rival: own})
		}
	}
}

func allDuels(contests []contest) (duels []*duel) {
	for _, c := range contests {
		for i := range c.duels {
			duels = append(duels, &c.duels[i])
		}
	}
	return duels
}

func (c *contest) answer(measure *stored.Measure) Best {
	f := c.field
	b := Best{Study: f.study.Name, Params: map[string]any{}, With: map[string]any{}}
	for _, column := range f.rest {
		b.Params[f.table.Columns[column].Name] = f.valueAt(c.sources[column], column)
	}
	// In a sample, several points may have one value. It is listed once, by the point that did best.
	isListed := map[any]bool{}
	list := func(belongs func(*contender) bool) []any {
		values := []any{}
		for _, row := range c.rows {
			if value := f.valueAt(row, f.over); belongs(&f.contenders[row]) && !isListed[value] {
				isListed[value] = true
				values = append(values, value)
			}
		}
		return values
	}
	if c.leader != nil {
		c.describeLeader(&b, measure)
		isListed[b.Best] = true
	}
	isTied := map[*contender]bool{}
	for i, verdict := range c.verdicts {
		isTied[c.duels[i].rival] = verdict != stats.Worse
	}
	b.Tied = list(func(own *contender) bool { return isTied[own] })
	b.Worse = list((*contender).competes)
	b.Unmeasured = list(func(own *contender) bool { return own.values == 0 && own.standing != fails })
	b.Excluded = list(func(*contender) bool { return true })
	return b
}

func (c *contest) describeLeader(b *Best, measure *stored.Measure) {
	f, leader := c.field, c.leader
	b.Best = f.valueAt(leader.row, f.over)
	for _, column := range f.movers {
		b.With[f.table.Columns[column].Name] = f.valueAt(leader.row, column)
	}
	low, high := leader.mean-leader.halfWidth, leader.mean+leader.halfWidth
	if measure.IsShare() {
		low, high = stats.Wilson(leader.mean, leader.values)
	}
	b.Mean, b.CI95 = numberOrNil(leader.mean), numberOrNil(leader.halfWidth)
	b.Low, b.High = numberOrNil(low), numberOrNil(high)
	b.Runs, b.Failed = leader.values, leader.failed
	b.AtEdge = c.isAtEdge()
}

// isAtEdge reports whether the leader has the least or the greatest number, so that one beyond may be better still.
// Of two numbers that is always so, and among equal means the first leads for no reason, so neither counts.
func (c *contest) isAtEdge() bool {
	f := c.field
	if kind := f.table.Columns[f.over].Type; kind != output.Float && kind != output.Int {
		return false
	}
	var numbers []float64
	for _, row := range c.rows {
		if !f.isNull(row, f.over) {
			numbers = append(numbers, f.table.Numbers[f.over][row])
		}
	}
	numbers = slices.Compact(numbers)
	own := f.table.Numbers[f.over][c.leader.row]
	beatsAny := slices.ContainsFunc(c.duels, func(d duel) bool { return d.rival.mean != c.leader.mean })
	return len(numbers) > 2 && beatsAny && (own == numbers[0] || own == numbers[len(numbers)-1])
}

// place names the contest in a note.
func (c *contest) place() string {
	words := []string{"study " + c.field.study.Name}
	for _, column := range c.field.rest {
		if row := c.sources[column]; row != open && !c.field.isNull(row, column) {
			words = append(words, c.field.table.Columns[column].Name+"="+c.field.table.Format(row, column))
		}
	}
	return strings.Join(words, " ")
}
