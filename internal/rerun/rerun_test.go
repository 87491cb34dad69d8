package rerun

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

type point struct {
	values  []int
	tracker *Tracker
	calls   int
}

func (p *point) get(key int) int {
	p.tracker.Read(key)
	return p.values[key]
}

func (p *point) set(key, value int) {
	p.values[key] = value
	if p.tracker != nil {
		p.tracker.Wrote(key, value)
	}
}

func newTrackedPoint(keys, rules int) *point {
	p := &point{}
	p.tracker = NewTracker(keys, func(key int, value any) { p.values[key] = value.(int) })
	p.tracker.Start(rules, 0)
	return p
}

// drawRule returns a rule whose first value decides what else it reads, whether it writes, and whether it fails.
func drawRule(random *rand.Rand, keys int) func(*point) error {
	first, second, target, trigger := random.IntN(keys), random.IntN(keys), random.IntN(keys), random.IntN(4)
	mayFail := random.IntN(50) == 0
	return func(p *point) error {
		p.calls++
		switch value := p.get(first); {
		case value != trigger:
		case mayFail && p.get(second) == 0:
			return errors.New("refused")
		default:
			p.set(target, (p.get(second)+value)%4)
		}
		return nil
	}
}

func TestApplyEqualsCallingEveryRule(t *testing.T) {
	const keys = 90
	random := rand.New(rand.NewPCG(1, 2))
	for _, count := range []int{1, 64, 65, 150} {
		var rules []func(*point) error
		for range count {
			rules = append(rules, drawRule(random, keys))
		}
		given := make([]int, keys)
		tracked, plain := newTrackedPoint(keys, count), &point{}
		for step := range 3000 {
			key := random.IntN(keys)
			given[key] = random.IntN(4)
			tracked.values, plain.values = slices.Clone(given), slices.Clone(given)
			tracked.tracker.Changed(key)
			tracked.tracker.NextPoint()
			got := Apply(tracked.tracker, rules, tracked)
			fails := slices.ContainsFunc(rules, func(rule func(*point) error) bool { return rule(plain) != nil })
			if (got != nil) != fails || !slices.Equal(tracked.values, plain.values) {
				t.Fatalf("%d rules, step %d: got %v, %v; want %v", count, step, got, tracked.values, plain.values)
			}
		}
		if tracked.calls > plain.calls/2 {
			t.Errorf("%d rules were called %d times, against %d with no tracker", count, tracked.calls, plain.calls)
		}
	}
}

func TestOnlyAnUntouchedPointIsTracked(t *testing.T) {
	p := newTrackedPoint(1, 0)
	p.values = []int{0}
	for name, touch := range map[string]func(){
		"a write":  func() { p.set(0, 1) },
		"an Apply": func() { _ = Apply(p.tracker, nil, p) },
	} {
		p.tracker.NextPoint()
		if !p.tracker.CanApply() {
			t.Fatal("a new point cannot be tracked")
		}
		if touch(); p.tracker.CanApply() {
			t.Errorf("the point is still tracked after %s", name)
		}
	}
}
