package param

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/sweep"
)

// A Declaration is a parameter with its rules. Make one with [Choice], [Fraction] or the like, and then add
// rules with its methods:
//
//	ExcludedBy   another parameter with which it cannot be set
//	DependsOn    how its value follows from others
//	FromFile     how a task file sets its default
//	Applies      when it applies; elsewhere its column is null
//	Check        refusals and notes
//	Timed        whether setting it turns response_times on
type Declaration struct {
	sweep.Param
	place int

	excludedBy *Exclusion
	derivation *derivation
	applies    *Condition
	otherwise  Check
	checks     []Check
	// hasOwnNull says that a null means something else than the default.
	hasOwnNull bool
	// These three decide the point's Timing, and through that its KeepsDefaults.
	isTimedIfGiven, isTimedUnlessDefault bool
	needsTiming                          func(*Point) bool
}

// A Condition is something that may hold at a point.
type Condition struct {
	// Text is for the manual. It completes "the parameter applies ...".
	Text  string
	Holds func(*Point) bool
}

// An Exclusion is a parameter that takes the place of others.
type Exclusion struct {
	By int
	// Refusal follows the name of the other parameter in the error.
	Refusal string
}

// A derivation completes a parameter's value from those of others.
type derivation struct {
	// text is for the manual.
	text string
	// after names the parameters of the same stage whose derivations must come first.
	after     []int
	derive    func(*Point)
	needsFile bool
	// readsTiming says that derive calls Timing.
	readsTiming bool
}

// A Check refuses a point with [sweep.Point.Errorf], or adds a note to it.
type Check func(*Point) error

// New declares any parameter at a place among the columns.
func New(place int, p sweep.Param) *Declaration { return &Declaration{Param: p, place: place} }

// Choice declares a parameter that is one of some words. The first word is its default.
func Choice(place int, name string, words ...string) *Declaration {
	return New(place, sweep.Param{Name: name, Type: sweep.Text, Default: words[0], Words: words})
}

// Fraction declares a number above 0 and at most 1.
func Fraction(place int, name, standard string, keywords ...string) *Declaration {
	return New(place, sweep.Param{Name: name, Default: standard, Max: 1, AboveMin: true, Words: keywords})
}

// Share declares a number from 0, which is its default, up to a limit.
func Share(place int, name string, most float64) *Declaration {
	return New(place, sweep.Param{Name: name, Default: "0", Max: most})
}

// Period declares a time in ms of at least a nanosecond.
func Period(place int, name, standard string) *Declaration {
	return New(place, sweep.Param{Name: name, Default: standard, Min: 1e-6, Max: taskset.MaxSpan.Ms(), Unit: "ms"})
}

// Amount declares a time, an energy or a power that may be 0.
func Amount(place int, name, standard, unit string, keywords ...string) *Declaration {
	return New(place, sweep.Param{Name: name, Default: standard, Max: 1e9, Unit: unit, Words: keywords})
}

// CoreCount declares a number of cores.
func CoreCount(place int, name, standard string) *Declaration {
	return New(place, sweep.Param{Name: name, Type: sweep.Int, Default: standard, Min: 1, Max: engine.MaxCores})
}

// A Loader reads a file. The settings have the values of the parameters that it is read with.
type Loader = func(path string, data []byte, settings map[string]string) (content any, notes []string, err error)

// File declares a file, or a keyword that stands for one.
func File(place int, p sweep.Param, load Loader) *Declaration {
	p.Type = sweep.File
	p.LoadWith = load
	// A sweep uses LoadWith. Load is there for programs that call it themselves.
	p.Load = func(path string, data []byte) (any, []string, error) { return load(path, data, nil) }
	return New(place, p)
}

// List makes the parameter a list of such numbers.
func (d *Declaration) List() *Declaration {
	d.Type = sweep.FloatList
	return d
}

// Help sets the line that "sweep params" prints.
func (d *Declaration) Help(text string) *Declaration {
	d.Param.Help = text
	return d
}

// ExcludedBy refuses a point that gives this parameter beside another, and makes it null wherever the other is set.
func (d *Declaration) ExcludedBy(e *Exclusion) *Declaration {
	d.excludedBy = e
	return d
}

// DependsOn sets how the value follows from others. The parameters in after are derived before this one.
func (d *Declaration) DependsOn(text string, derive func(*Point), after ...int) *Declaration {
	d.derivation = &derivation{text: text, after: after, derive: derive}
	return d
}

// FromFile is [Declaration.DependsOn] for a default that a task file may set. It is not called for a generated set.
func (d *Declaration) FromFile(text string, derive func(*Point), after ...int) *Declaration {
	d.derivation = &derivation{text: text, after: after, derive: derive, needsFile: true}
	return d
}

// AfterTiming lets the derivation that has just been declared ask for the point's Timing.
func (d *Declaration) AfterTiming() *Declaration {
	d.derivation.readsTiming = true
	return d
}

// Applies makes the parameter null wherever a condition does not hold.
func (d *Declaration) Applies(c *Condition) *Declaration {
	d.applies = c
	return d
}

// WithOwnNull keeps a point at which the parameter is null apart from one at which it has its default.
func (d *Declaration) WithOwnNull() *Declaration {
	d.hasOwnNull = true
	return d
}

// Otherwise adds a check for the points where the parameter does not apply. It sees the value before that is null.
func (d *Declaration) Otherwise(check Check) *Declaration {
	d.otherwise = check
	return d
}

// Check adds checks, which run for every point, whether or not the parameter applies there.
func (d *Declaration) Check(checks ...Check) *Declaration {
	d.checks = append(d.checks, checks...)
	return d
}

// Timed makes a run measure response times if the parameter is given, or has any but its default value.
func (d *Declaration) Timed() *Declaration {
	d.isTimedUnlessDefault = true
	return d.TimedIfGiven()
}

// TimedIfGiven makes response_times on by default wherever the parameter is given.
func (d *Declaration) TimedIfGiven() *Declaration {
	d.isTimedIfGiven = true
	return d
}

// TimedWhen makes response_times on wherever a condition holds, even if the user has set it off.
func (d *Declaration) TimedWhen(holds func(*Point) bool) *Declaration {
	d.needsTiming = holds
	return d
}
