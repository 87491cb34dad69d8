// Package partition gives each task a home before a run, and applies a schedulability test to the result. It
// packs the tasks into bins, of which each is a group of cores.
package partition

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Heuristic picks the bin for a task. Package engine describes each.
type Heuristic int

// The heuristics.
const (
	WorstFit Heuristic = iota
	FirstFit
	BestFit
	AsGiven
	Efficient
)

// A Rule says how tasks are placed.
type Rule struct {
	Heuristic           Heuristic
	Capacity, AlwaysOnW float64
	// Chooser, if not nil, takes the place of the Heuristic. It returns the index of a bin, or -1 for the emptiest.
	Chooser interface{ GroupFor(*state.Task) int }
	// Tester, if not nil, takes the place of the Test.
	Tester interface{ Test(*analysis.System) bool }
	// The other fields are for the schedulability test.
	Test                              analysis.Test
	Order                             analysis.Order
	NonPreemptive                     bool
	PreemptionCostMs, MigrationCostMs float64
}

// A Placer places the tasks of one run at a time, and keeps its memory from run to run.
type Placer struct {
	chip  *state.Chip
	rule  Rule
	order []sized
	// isSorted is false while order has yet to be sorted.
	isSorted bool
	bins     []bin
	// loads is in use only if hasLoads is set.
	loads    loadTree
	hasLoads bool

	analyzer analysis.Analyzer
	roster   roster
	members  []taskset.Task
	// tested is the input of the latest test. It is kept here, since handing it to a Tester would allocate.
	tested analysis.System
	// testedHomes has the home that each task had when the test was applied. A policy may have moved it since.
	testedHomes []*state.Core
}

// A bin is a group of cores. Its first core is the home of its tasks.
type bin struct {
	home  *state.Core
	cores int
	// utilization is the sum of WCET / period, at the top speed. It is kept only while a test guides the placing.
	utilization float64
}

// A sized is a task's index and its density.
type sized struct {
	density state.Share
	index   int
}

// Sort fixes the order in which Place takes the tasks. Unless asGiven is set, the densest goes first. Densities
// within the tolerance of each other count as equal, and go by index.
func (p *Placer) Sort(tasks []taskset.Task, asGiven bool) {
	p.order = state.Resize(p.order, len(tasks))
	for i := range tasks {
		p.order[i] = sized{state.ShareOf(tasks[i].Density()), i}
	}
	p.isSorted = asGiven
}

// sortOrder does the work that Sort has put off.
func (p *Placer) sortOrder() {
	p.isSorted = true
	slices.SortFunc(p.order, func(a, b sized) int { return cmp.Compare(b.density, a.density) })
	for rest := p.order; len(rest) > 0; {
		ties := 1
		for ties < len(rest) && rest[0].density-rest[ties].density <= state.ToleranceShare {
			ties++
		}
		if ties > 1 {
			slices.SortFunc(rest[:ties], func(a, b sized) int { return a.index - b.index })
		}
		rest = rest[ties:]
	}
}

// Place gives each task of a chip the first core of a group as its home.
func (p *Placer) Place(chip *state.Chip, groupSizes []int, rule *Rule) error {
	p.chip, p.rule = chip, *rule
	p.bins = state.Resize(p.bins, len(groupSizes))
	first := 0
	for i, size := range groupSizes {
		p.bins[i] = bin{home: chip.Cores[first], cores: size}
		first += size
	}
	// The order cannot matter if all tasks go to one bin, unless a user's code sees it or an error names a task.
	hasOneOutcome := len(p.bins) == 1 && rule.Chooser == nil && rule.Tester == nil && rule.Heuristic != AsGiven
	if hasOneOutcome {
		for _, t := range chip.Tasks {
			p.bins[0].home.Adopt(t)
		}
		return nil
	}
	if !p.isSorted {
		p.sortOrder()
	}
	return p.placeInOrder()
}

func (p *Placer) placeInOrder() error {
	// A Chooser may move tasks behind the placer's back, so nothing about the bins can be kept for it.
	isOwn := p.rule.Chooser == nil
	asksTest := isOwn && p.hasTest() && p.rule.Heuristic != WorstFit && p.rule.Heuristic != AsGiven
	if asksTest {
		p.roster.reset(p.chip)
	}
	if p.hasLoads = isOwn && suitsLoadTree(p.bins); p.hasLoads {
		p.loads.reset(p.bins)
	}
	for _, entry := range p.order {
		t := p.chip.Tasks[entry.index]
		b, err := p.binFor(t)
		if err != nil {
			return err
		}
		b.home.Adopt(t)
		if asksTest {
			p.roster.add(b.home, t.Index())
			b.utilization += b.utilizationOf(t)
		}
		if p.hasLoads {
			p.loads.set(b.home.Index(), b.home.Utilization())
		}
	}
	return nil
}

// binFor applies the heuristic. A task that fits no bin goes to the emptiest.
func (p *Placer) binFor(t *state.Task) (*bin, error) {
	if p.rule.Chooser != nil {
		if index := p.rule.Chooser.GroupFor(t); index >= 0 {
			return &p.bins[index], nil
		}
		return p.emptiestBin(t), nil
	}
	var fitting *bin
	switch p.rule.Heuristic {
	case AsGiven:
		return p.givenBin(t)
	case FirstFit, BestFit:
		fitting = p.fittingBin(t)
	case Efficient:
		fitting = p.efficientBin(t)
	default:
	}
	if fitting != nil {
		return fitting, nil
	}
	return p.emptiestBin(t), nil
}

// loadWith returns the load that each of the bin's cores would have with one more task. A task that is too
// large for one core counts in full, because it cannot be spread over several.
func (b *bin) loadWith(t *state.Task) state.Share {
	density := t.DensityOn(b.home)
	load := b.home.Utilization() + density
	switch {
	case b.cores == 1:
		return load
	case density > state.WholeShare+state.ToleranceShare:
		return density + b.home.Utilization()/state.Share(b.cores)
	}
	return load / state.Share(b.cores)
}

// utilizationOf returns the share of one of the bin's cores that a task needs in the long run.
func (b *bin) utilizationOf(t *state.Task) float64 {
	return t.Spec().WCETMs / (t.PeriodMs() * b.home.Island().Cluster.TopSpeed)
}

// emptiestBin goes through the bins, and changes its mind only for one that is emptier by more than the tolerance.
func (p *Placer) emptiestBin(t *state.Task) *bin {
	if p.hasLoads {
		// The first bin with the least load wins, unless one before it comes close.
		least := p.loads.least()
		if b := &p.bins[p.loads.firstUpTo(least+state.ToleranceShare)]; b.home.Utilization() == least {
			return b
		}
	}
	emptiest, least := &p.bins[0], p.bins[0].loadWith(t)
	for i := 1; i < len(p.bins); i++ {
		if load := p.bins[i].loadWith(t); load < least-state.ToleranceShare {
			emptiest, least = &p.bins[i], load
		}
	}
	return emptiest
}

// fittingBin returns the first bin with room under FirstFit, and the fullest under BestFit. It returns nil if
// no bin has room.
func (p *Placer) fittingBin(t *state.Task) (fullest *bin) {
	first := 0
	if p.hasLoads && (!p.hasTest() || p.rule.Capacity < 1) {
		first = p.loads.firstUpTo(p.mostLoad() - t.DensityOn(p.bins[0].home))
	}
	var most state.Share
	for i := first; i < len(p.bins); i++ {
		b := &p.bins[i]
		load := b.loadWith(t)
		if fullest != nil && load <= most+state.ToleranceShare || !p.fits(b, t, load) {
			continue
		}
		if p.rule.Heuristic == FirstFit {
			return b
		}
		fullest, most = b, load
	}
	return fullest
}

func (p *Placer) hasTest() bool { return p.rule.Test != analysis.None || p.rule.Tester != nil }

// mostLoad returns the largest load that is within the capacity.
func (p *Placer) mostLoad() state.Share { return state.ShareOf(p.rule.Capacity) + state.ToleranceShare }

// fits reports whether a bin has room for a task. If there is a test, the bin must pass it. With a capacity of
// a whole core, the test alone decides.
func (p *Placer) fits(b *bin, t *state.Task, load state.Share) bool {
	hasRoom := load <= p.mostLoad()
	if !p.hasTest() {
		return hasRoom
	}
	if !hasRoom && p.rule.Capacity < 1 {
		return false
	}
	// No built-in test passes an overload, so most full bins need no test. The margin is far above any rounding.
	isOverloaded := b.utilization+b.utilizationOf(t) > float64(b.cores)*(1+1e-6)
	if isOverloaded && p.rule.Tester == nil {
		return false
	}
	p.roster.add(b.home, t.Index())
	system := p.systemOf(b)
	p.roster.remove(b.home, t.Index())
	return p.passes(system)
}

// Fits reports whether the bin with an index has room for a task that is not placed yet.
func (p *Placer) Fits(index int, t *state.Task) bool {
	b := &p.bins[index]
	if p.hasTest() {
		b.utilization = 0
		p.roster.reset(p.chip)
		for _, other := range slices.Backward(p.chip.Tasks) {
			if other != t && other.Home() == b.home {
				p.roster.add(b.home, other.Index())
			}
		}
	}
	return p.fits(b, t, b.loadWith(t))
}

// givenBin returns the bin that holds the core which the task names.
func (p *Placer) givenBin(t *state.Task) (*bin, error) {
	spec := t.Spec()
	if !spec.HasCore || spec.Core < 0 || spec.Core >= len(p.chip.Cores) {
		return nil, fmt.Errorf("task %d must name a core from 0 to %d", t.Index()+1, len(p.chip.Cores)-1)
	}
	i, isFirst := slices.BinarySearchFunc(p.bins, spec.Core, func(b bin, core int) int { return b.home.Index() - core })
	if !isFirst {
		i--
	}
	return &p.bins[i], nil
}
