// Package rerun applies a list of rules to one point after another, and skips the rules that would do just what they
// did at the point before. Neighbouring points of a grid differ in one value or two, so that is nearly all of them.
//
// A rule need not declare what it depends on. A [Tracker] is told of every value that is read or written, and knows
// each by a small number, its key. Take three rules, at a point that differs from the last one only in its day:
//
//	rule                  has read   what happens
//	large on Mondays      day        it runs, and writes another size than before
//	milk for large cups   size       it runs, because the size has now changed too
//	no price if free      voucher    it is skipped, and the null that it wrote before is written again
//
// For this to be right, a rule may depend on nothing that changes unseen. What it does besides writing values, such as
// adding a note, is not repeated when it is skipped.
//
// Package sweep tells the tracker what is read and written, and package experiments has the rules. This package lies
// between them, so that neither has to export anything for it.
package rerun

import (
	"math/bits"
	"slices"
)

// A Hook is embedded in a point, so that [Of] can find the point's tracker.
type Hook struct{ attached *Tracker }

func (h *Hook) tracker() *Tracker { return h.attached }

// Of returns the tracker of a point that embeds a [Hook], or nil.
func Of(point interface{ tracker() *Tracker }) *Tracker { return point.tracker() }

// HookFor returns the hook that leads to a tracker.
func HookFor(t *Tracker) Hook { return Hook{t} }

// Read reports to a hook's tracker, if it has one, that a value is being read.
func Read(h *Hook, key int) {
	if t := h.attached; t != nil {
		t.readersNow[key] |= t.runningBit
	}
}

// A Tracker remembers what each rule has read and written. It serves one goroutine.
type Tracker struct {
	// State is for what the rules keep from one point to the next.
	State any

	// put stores a value in the point.
	put    func(key int, value any)
	values int
	blocks []block
	// While a rule runs, readersNow has the readers of its block, and runningBit is its bit. Otherwise that is zero.
	readersNow []uint64
	runningBit uint64
	// written collects what the running rule writes.
	written []write
	// isUntouched says that the point is as it was given. isComplete says that the rules passed the last time.
	isUntouched, isComplete bool
}

// A block is up to 64 rules in a row. Each has one bit in the sets below.
type block struct {
	// due has the rules that must run, and writers has those that wrote something when they last ran.
	due, writers uint64
	// readers has, by key, the rules that have ever read it.
	readers []uint64
	writes  [blockRules][]write
}

const blockRules = 64

type write struct {
	key   int
	value any
}

// NewTracker returns a tracker for a point whose values have the keys from 0 up to values. The values themselves must
// be comparable, and two that are equal must stay alike in every way.
func NewTracker(values int, put func(key int, value any)) *Tracker {
	return &Tracker{put: put, values: values, readersNow: make([]uint64, values)}
}

// Start makes room for some rules, and for facts that they work out for each other. It returns the key of the first
// fact. A fact is written by rules only, and only before any rule reads it.
func (t *Tracker) Start(rules, facts int) (firstFact int) {
	t.blocks = make([]block, (rules+blockRules-1)/blockRules)
	for i := range t.blocks {
		t.blocks[i].readers = make([]uint64, t.values+facts)
	}
	return t.values
}

// NextPoint says that the point has been given all its values anew. [Tracker.Changed] names those that differ.
func (t *Tracker) NextPoint() {
	t.isUntouched = true
	t.runningBit = 0
}

// CanApply reports whether [Apply] may be called. That is once for each point, and only if nothing else has written to
// the point. A model that wraps another may do either.
func (t *Tracker) CanApply() bool { return t != nil && t.isUntouched }

// Read reports that a value or a fact is being read.
func (t *Tracker) Read(key int) {
	if t != nil {
		t.readersNow[key] |= t.runningBit
	}
}

// Changed reports that a value or a fact may differ from what it was at this stage of the point before.
func (t *Tracker) Changed(key int) {
	if t == nil {
		return
	}
	for i := range t.blocks {
		t.blocks[i].due |= t.blocks[i].readers[key]
	}
}

// Wrote reports that a value has been stored in the point.
func (t *Tracker) Wrote(key int, value any) {
	t.isUntouched = false
	if t.runningBit != 0 {
		t.written = append(t.written, write{key, value})
	}
}

// Forget makes every rule run at the next [Apply].
func (t *Tracker) Forget() { t.isComplete = false }

// Apply has the effect of calling the rules in their order, up to the first that fails.
func Apply[P any](t *Tracker, rules []func(P) error, point P) error {
	if !t.isComplete {
		for rule := range rules {
			t.blocks[rule/blockRules].due |= 1 << (rule % blockRules)
		}
	}
	t.isUntouched = false
	t.isComplete = false
	for i := range t.blocks {
		b := &t.blocks[i]
		t.readersNow = b.readers
		// A rule that runs may make later ones due, so the sets are read anew at each step.
		for ahead := ^uint64(0); ahead&(b.due|b.writers) != 0; {
			place := bits.TrailingZeros64(ahead&(b.due|b.writers)) % blockRules
			bit := uint64(1) << place
			ahead = ^uint64(1) << place
			if b.due&bit == 0 {
				for _, w := range b.writes[place] {
					t.put(w.key, w.value)
				}
				continue
			}
			t.runningBit = bit
			t.written = t.written[:0]
			err := rules[i*blockRules+place](point)
			t.runningBit = 0
			if err != nil {
				return err
			}
			if !slices.Equal(t.written, b.writes[place]) {
				t.replaceWrites(b, place)
			}
		}
	}
	for i := range t.blocks {
		t.blocks[i].due = 0
	}
	t.isComplete = true
	return nil
}

// replaceWrites records that a rule has written something else than the last time.
func (t *Tracker) replaceWrites(b *block, place int) {
	for _, w := range b.writes[place] {
		t.Changed(w.key)
	}
	b.writers &^= 1 << place
	for _, w := range t.written {
		t.Changed(w.key)
		b.writers |= 1 << place
	}
	b.writes[place] = append(b.writes[place][:0], t.written...)
}
