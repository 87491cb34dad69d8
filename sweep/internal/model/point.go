package model

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/rtsweep/rtsweep/internal/rerun"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Point is a value for each parameter.
type Point struct {
	Catalog *Catalog
	// Values is by parameter.
	Values []*Value
	// At is where the point's study is written in the spec, and StudyName is its name.
	At        usererr.Place
	StudyName string
	// Wrapped is what the Resolve of a [Wrapper] leaves for its simulator.
	Wrapped any
	// SearchMetrics lists the metrics that a search judges this point by. It is nil unless the point is a probe.
	SearchMetrics []int
	// Noted, if not nil, is given the model's notes.
	Noted func(text string)

	// loaded holds the content of each File, and computed the values that SetComputed reuses. Both are by
	// parameter, and nil until they are needed.
	loaded   []any
	computed []*Value
	// lastSet has, by parameter, the value that Set last made. Only a tracked point has it.
	lastSet []*Value
	// lastRead has, for each of the catalog's files, how that was last read.
	lastRead []recentReading
	handle   Handle
}

// A Handle refers to a point, and has no exported field. The Point of package sweep is defined as a Handle, which
// hides the fields above from users and costs no allocation.
type Handle struct {
	point *Point
	hook
}

// hook gives the embedded field a name that is not exported.
type hook = rerun.Hook

// Handle returns the handle that refers to the point.
func (p *Point) Handle() *Handle {
	p.handle.point = p
	return &p.handle
}

// Point returns the point that the handle refers to.
func (h *Handle) Point() *Point { return h.point }

// Read returns the value of a parameter, and tells the point's tracker if it has one.
func (h *Handle) Read(param int) *Value {
	rerun.Read(&h.hook, param)
	return h.point.Values[param]
}

// Track gives the point a tracker, with which a model may skip work that it did when the point was last resolved. The
// caller must report to it whenever it gives the point new values. Notes that were given before may not be given again.
func (p *Point) Track() *rerun.Tracker {
	tracker := rerun.NewTracker(len(p.Catalog.Params), func(param int, v any) { p.Values[param] = v.(*Value) })
	p.handle.hook = rerun.HookFor(tracker)
	p.lastSet = make([]*Value, len(p.Catalog.Params))
	return tracker
}

func (p *Point) tracker() *rerun.Tracker { return rerun.Of(&p.handle) }

// Loaded returns the parsed content of a File. It is nil until Resolve has loaded the point's files.
func (p *Point) Loaded(param int) any {
	rerun.Read(&p.handle.hook, param)
	if p.loaded == nil || p.Values[param].File == nil {
		return nil
	}
	return p.loaded[param]
}

// Set changes a value. If the user gave the old value, the new one counts as given too.
func (p *Point) Set(param int, cell output.Cell) {
	at := p.Handle().Read(param).At
	if p.lastSet == nil {
		p.put(param, p.Catalog.NewValue(param, cell, at))
		return
	}
	// The tracker compares values by their addresses, so it must be given the same one again.
	if v := p.lastSet[param]; v == nil || v.At != at || v.Number != cell.Number || v.Text != cell.Text {
		p.lastSet[param] = p.Catalog.NewValue(param, cell, at)
	}
	p.put(param, p.lastSet[param])
}

func (p *Point) put(param int, v *Value) {
	p.Values[param] = v
	if t := p.tracker(); t != nil {
		t.Wrote(param, v)
	}
}

// SetComputed gives a parameter a number, and overwrites the Value from its last call. Without that reuse, a long
// axis would allocate a Value for every point.
func (p *Point) SetComputed(param int, number float64, at usererr.Place) {
	if p.computed == nil {
		p.computed = make([]*Value, len(p.Values))
	}
	if p.computed[param] == nil {
		p.computed[param] = new(Value)
	}
	v := p.computed[param]
	v.Number = number
	v.At = at
	p.Catalog.rehash(param, v)
	p.Values[param] = v
}

// SetNull says that a parameter does not apply.
func (p *Point) SetNull(param int) { p.put(param, p.Catalog.nulls[param]) }

// Applies reports whether a parameter applies to the point. It does unless the model has called SetNull, so a null
// that the user asked for still applies.
func (p *Point) Applies(param int) bool { return p.Values[param] != p.Catalog.nulls[param] }

// Errorf returns an error that is placed where the user gave the first of the parameters at fault. If the user gave
// none of them, it is placed at the study.
func (p *Point) Errorf(atFault []int, format string, args ...any) error {
	for _, param := range atFault {
		if v := p.Values[param]; v.Given() {
			return v.At.Errorf(format, args...)
		}
	}
	return p.At.Errorf(format, args...)
}

// String lists the values that are not defaults, as "name=value".
func (p *Point) String() string {
	var settings []string
	for param, v := range p.Values {
		p.tracker().Read(param)
		if !v.IsNull() && !v.IsDefault() {
			settings = append(settings, p.Catalog.Names[param]+"="+p.Catalog.Format(param, v))
		}
	}
	return strings.Join(settings, " ")
}

// Braced is [Point.String] for a message, as in "{cores=4}".
func (p *Point) Braced() string { return "{" + cmp.Or(p.String(), "all defaults") + "}" }

// Identify returns the point's id, and a hash of the values that shape its workload, which are all but the
// treatments. The salt comes from the study, so that equal points of two studies have different ids.
func (p *Point) Identify(salt [2]uint64) (id output.PointID, workload uint64) {
	var sum hashes
	for _, v := range p.Values {
		sum = sum.plus(v.hash)
	}
	return sum.id(salt), sum.workload
}

// Resolve loads the point's files, and has the model check and complete the point. It returns the model's guess at
// the time of one run, kept between 1 ns and 10^9 s.
func (p *Point) Resolve() (seconds float64, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the model panicked while checking the point %s: %v", p.Braced(), cause)
		}
	}()
	if err := p.loadInputs(); err != nil {
		return 0, err
	}
	if seconds, err = p.Catalog.Model.Resolve(p); err != nil {
		if _, placed := err.(usererr.Error); !placed { //nolint:errorlint // only Errorf's own result has a place
			err = p.At.Errorf("at %s: %w", cmp.Or(p.String(), "the defaults"), err)
		}
		return 0, err
	}
	if !(seconds > 1e-9) {
		seconds = 1e-9
	}
	return min(seconds, 1e9), nil
}
