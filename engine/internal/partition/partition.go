// Package partition gives each task a home before a run, and applies a schedulability test to the result.
package partition

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Heuristic is one of those that package engine describes.
type Heuristic int

// The heuristics.
const (
	WorstFit Heuristic = iota
	FirstFit
	BestFit
	AsGiven
	Efficient
)

// A Rule says where a task goes.
type Rule struct {
	Heuristic           Heuristic
	Capacity, AlwaysOnW float64
	// The rest is for the test.
	Test                              analysis.Test
	Order                             analysis.Order
	NonPreemptive                     bool
	PreemptionCostMs, MigrationCostMs float64
}

// A Placer keeps its memory from run to run.
type Placer struct {
	chip  *state.Chip
	rule  Rule
	order []sized
	sites []site

	analyzer analysis.Analyzer
	members  []taskset.Task
	// judged has each task's home when the test was applied.
	judged []*state.Core
}

// A site is a group of cores.
type site struct {
	home  *state.Core
	cores int
}

// A sized is a task's index and its density.
type sized struct {
	density state.Share
	index   int
}

// Sort fixes the order in which tasks are placed: the largest first, unless it is as given.
func (p *Placer) Sort(tasks []taskset.Task, asGiven bool) {
	p.order = state.Resize(p.order, len(tasks))
	for i := range tasks {
		p.order[i] = sized{state.ShareOf(tasks[i].Density()), i}
	}
	if asGiven {
		return
	}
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
	p.sites = state.Resize(p.sites, len(groupSizes))
	first := 0
	for i, size := range groupSizes {
		p.sites[i] = site{chip.Cores[first], size}
		first += size
	}
	for _, entry := range p.order {
		t := chip.Tasks[entry.index]
		s, err := p.siteFor(t)
		if err != nil {
			return err
		}
		s.home.Adopt(t)
	}
	return nil
}

func (p *Placer) siteFor(t *state.Task) (*site, error) {
	var fitting *site
	switch p.rule.Heuristic {
	case AsGiven:
		return p.givenSite(t)
	case FirstFit, BestFit:
		fitting = p.fittingSite(t)
	case Efficient:
		fitting = p.efficientSite(t)
	default:
	}
	if fitting != nil {
		return fitting, nil
	}
	return p.emptiestSite(t), nil
}

// loadWith returns the load on each of the site's cores with one more task. It is
// never less than that of a task that is too large for one.
func (s *site) loadWith(t *state.Task) state.Share {
	density := t.DensityOn(s.home)
	load := s.home.Utilization() + density
	switch {
	case s.cores == 1:
		return load
	case density > state.WholeShare+state.ToleranceShare:
		return density + s.home.Utilization()/state.Share(s.cores)
	}
	return load / state.Share(s.cores)
}

func (p *Placer) emptiestSite(t *state.Task) *site {
	emptiest, least := &p.sites[0], p.sites[0].loadWith(t)
	for i := 1; i < len(p.sites); i++ {
		if load := p.sites[i].loadWith(t); load < least-state.ToleranceShare {
			emptiest, least = &p.sites[i], load
		}
	}
	return emptiest
}

// fittingSite returns the first site with room or the fullest, or nil.
func (p *Placer) fittingSite(t *state.Task) (fullest *site) {
	var most state.Share
	for i := range p.sites {
		s := &p.sites[i]
		load := s.loadWith(t)
		if fullest != nil && load <= most+state.ToleranceShare || !p.fits(s, t, load) {
			continue
		}
		if p.rule.Heuristic == FirstFit {
			return s
		}
		fullest, most = s, load
	}
	return fullest
}

// fits leaves it to the test, if there is one, what a whole core can take.
func (p *Placer) fits(s *site, t *state.Task, load state.Share) bool {
	hasRoom := load <= state.ShareOf(p.rule.Capacity)+state.ToleranceShare
	if p.rule.Test == analysis.None {
		return hasRoom
	}
	if !hasRoom && p.rule.Capacity < 1 {
		return false
	}
	system := p.systemOf(s, func(other *state.Task) bool { return other == t || other.Home() == s.home })
	return p.analyzer.Passes(p.rule.Test, &system)
}

func (p *Placer) givenSite(t *state.Task) (*site, error) {
	spec := t.Spec()
	if !spec.HasCore || spec.Core < 0 || spec.Core >= len(p.chip.Cores) {
		return nil, fmt.Errorf("task %d must name a core from 0 to %d", t.Index()+1, len(p.chip.Cores)-1)
	}
	i, isFirst := slices.BinarySearchFunc(p.sites, spec.Core, func(s site, core int) int { return s.home.Index() - core })
	if !isFirst {
		i--
	}
	return &p.sites[i], nil
}
