package param

// This file turns declarations into one list of rules.

import "slices"

// A rule is one step in resolving a point.
type rule = func(*Point) error

// rulesOf returns the rules of some stages, in the order in which they are applied.
func rulesOf(stages []Stage, estimate func(*Point) (float64, error)) (rules []rule) {
	var all []*Declaration
	for _, stage := range stages {
		all = append(all, stage.Params...)
	}
	rules = append(rules, exclusionRule(all))
	for _, stage := range stages {
		for _, d := range inOrderOfDerivation(stage.Params) {
			if d.readsTiming {
				rules = append(rules, timingRules(all)...)
			}
			rules = append(rules, d.apply)
		}
		for _, d := range stage.Params {
			if d.excludedBy != nil || d.applies != nil {
				rules = append(rules, d.dropUnlessItApplies)
			}
		}
		for _, prepare := range stage.Prepare {
			rules = append(rules, func(p *Point) error {
				prepare(p)
				return nil
			})
		}
		for _, d := range stage.Params {
			for _, check := range d.checks {
				rules = append(rules, check)
			}
		}
	}
	return append(rules, func(p *Point) (err error) {
		p.seconds, err = estimate(p)
		return err
	})
}

// exclusionRule returns the rule that refuses parameters which exclude each other.
func exclusionRule(all []*Declaration) rule {
	excluded := slices.DeleteFunc(slices.Clone(all), func(d *Declaration) bool { return d.excludedBy == nil })
	return func(p *Point) error {
		for _, d := range excluded {
			if !p.IsNull(d.excludedBy.By) && p.Given(d.place) {
				return p.Errorf([]int{d.place}, "%s %s", d.Name, d.excludedBy.Refusal)
			}
		}
		return nil
	}
}

// inOrderOfDerivation returns the derivations of some parameters, each after those that it depends on.
func inOrderOfDerivation(params []*Declaration) (ordered []*derivation) {
	var visit func(place int)
	visit = func(place int) {
		d := params[slices.IndexFunc(params, func(d *Declaration) bool { return d.place == place })]
		if d.derivation == nil || slices.Contains(ordered, d.derivation) {
			return
		}
		for _, earlier := range d.derivation.after {
			visit(earlier)
		}
		ordered = append(ordered, d.derivation)
	}
	for _, d := range params {
		visit(d.place)
	}
	return ordered
}

func (d *derivation) apply(p *Point) error {
	if p.File != nil || !d.needsFile {
		d.derive(p)
	}
	return nil
}

// timingRules returns a rule for each parameter that has a say in whether response times are measured.
func timingRules(all []*Declaration) (rules []rule) {
	for _, d := range all {
		if !d.isTimedIfGiven && d.needsTiming == nil {
			continue
		}
		bit := uint64(1) << len(rules)
		if bit == 0 {
			panic("experiments: at most 64 parameters can be timed")
		}
		rules = append(rules, func(p *Point) error {
			p.setTiming(bit, d.isTimedIfGiven && p.Given(d.place), d.isTimingNeeded(p))
			return nil
		})
	}
	return rules
}

func (d *Declaration) isTimingNeeded(p *Point) bool {
	switch {
	case d.needsTiming != nil:
		return d.needsTiming(p)
	case d.isTimedUnlessDefault && (p.File != nil || p.Given(d.place)):
		// Such a parameter is a word, or a number that is 0 or null by default.
		return p.Float(d.place) > 0 || p.Text(d.place) != "" && p.Text(d.place) != d.Default
	}
	return false
}

func (d *Declaration) dropUnlessItApplies(p *Point) error {
	isReplaced := d.excludedBy != nil && !p.IsNull(d.excludedBy.By)
	if !isReplaced && (d.applies == nil || d.applies.Holds(p)) {
		return nil
	}
	if d.otherwise != nil {
		if err := d.otherwise(p); err != nil {
			return err
		}
	}
	p.SetNull(d.place)
	return nil
}
