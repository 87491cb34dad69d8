package sweep

import (
	"context"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// A Model is a simulator that can be swept. Its methods may be called from
// several goroutines at once.
type Model interface {
	// Describe declares the model. Validation, columns, help and the tables in
	// the docs all come from this declaration.
	Describe() Description

	// Resolve checks a point whose values are each in range, and completes it. It replaces keywords, fills in
	// defaults that depend on other values, and sets to null what does not apply. Points that resolve to the same
	// values become one point.
	//
	// It returns a rough time for one run. The shards get even shares as long as these times are in the right
	// proportion to each other.
	Resolve(point *Point) (seconds float64, err error)

	// NewSimulator returns the state of one worker.
	NewSimulator() Simulator
}

// A Simulator performs runs, one at a time.
//
// Runs of one rep whose points differ only in treatments reach a simulator one
// after the other, so it can keep their common workload.
type Simulator interface {
	// Run simulates a resolved point and fills in one value for each declared
	// metric: 0 or 1 for a Bool, NaN for null. The values may depend on the point
	// and the seed alone, except for a [Metric] that is Volatile. A long run returns
	// ctx.Err() soon after ctx is done.
	Run(ctx context.Context, point *Point, seed uint64, metrics []float64) error
}

// A Lookahead is a Simulator that is faster if it knows its next runs, as one in another process is.
type Lookahead interface {
	// Expect is called for several runs. Run is then called for the same runs in the same order, unless the sweep
	// stops. If one of them fails, a sweep that keeps going calls Run for the next.
	Expect(point *Point, seed uint64)
}

// A Description declares a model.
type Description struct {
	Name string
	// Version rises whenever a change alters any bit of any result, unless one of the Corrections
	// covers the change. A new metric, or a new parameter whose default changes nothing, leaves it as it is.
	Version int
	Params  []Param
	Metrics []Metric
	// Specs holds the text of the built-in specs, by name.
	Specs map[string]string
	// Starter, if not empty, is the body of the spec that "sweep init" prints.
	Starter string
	// Corrections lists the wrong results that this version of the model once gave. The list may only grow.
	Corrections []Correction
}

// A Type is the type of a parameter or a metric.
type Type int

// The types. A metric is a Float, an Int or a Bool.
const (
	Float Type = iota
	Int
	Bool
	// Text is one of the parameter's Words, or any text if it has none.
	Text
	// File is a path relative to the spec; a glob stands for the files it matches.
	File
	// FloatList is several numbers that make one value: a flat list is a single
	// value, and a list of lists is swept. Its column holds text such as "1,2,5".
	FloatList
)

// A Param declares a parameter.
type Param struct {
	Name string
	Type Type
	// Default is written as in a spec. Empty means null.
	Default string
	// Min and Max bound a number, or each number of a list, unless both are 0.
	Min, Max float64
	// AboveMin excludes Min itself.
	AboveMin bool
	// Words are the values of a Text, or the keywords that a number or a File
	// takes beside its usual values. Resolve must replace a number's keyword.
	Words []string
	// Extension lets a Text take, beside its Words, files whose names end so, such as ".star". The model must be
	// [Extensible]. Such a file is stored with the results and is part of its points' ids, as a File is.
	Extension string
	// Versions gives some of the Words a version other than 0, such as the version of a plug-in. A folder that has
	// runs of one version takes no runs of another.
	Versions map[string]int
	// Treatment marks what is applied to a workload, such as a policy, and does
	// not shape it. Treatments never enter a run's seed.
	Treatment bool
	// NullKeepsID makes a null count as the default in a point's id. Set it for a parameter that a released
	// model gains, so that Resolve can make it null where it does not apply, and stored points keep their ids.
	NullKeepsID bool
	// Load parses a File, once for each file. [Point.Loaded] returns the content,
	// and the notes are shown to the user. Errors should start with the path.
	Load func(path string, data []byte) (content any, notes []string, err error)
	// LoadWith takes the place of Load for a File whose meaning depends on the parameters that ReadWith names. It
	// is called once for each file and each combination of their values. The map settings has those values by name,
	// and leaves out nulls.
	LoadWith   func(path string, data []byte, settings map[string]string) (content any, notes []string, err error)
	ReadWith   []string
	Unit, Help string
}

// A Metric declares a result of a run.
type Metric struct {
	Name string
	Type Type
	// Ratio asks the summary for this metric relative to the spec's baseline.
	Ratio bool
	// PartOf names a metric of which this is a summand. Reports stack the parts.
	PartOf string
	// FloorOf names a metric of which this is a lower bound. Reports draw it, and
	// its ratio is to that metric of the baseline.
	FloorOf string
	// CeilingOf names a metric of which this is an upper bound. Reports draw it.
	CeilingOf string
	// LeadsWith lists the names of parameters, separated by spaces. A study that sets one of them, and has no
	// baseline, shows this metric first. If several metrics qualify, the last one wins.
	LeadsWith string
	// Trouble is a phrase such as "missed a deadline". If it is set, reports count the runs in which this metric is
	// above 0 or, for a Bool, is false.
	Trouble string
	// TroubleIfTrue is such a phrase for a Bool whose true casts doubt on all other numbers of a run, such as
	// "overheated". Tables and figures mark the points with such runs, and answers have a note. A null is no trouble.
	TroubleIfTrue string
	// Volatile marks a metric that does not follow from the point and the seed, such as a timing. It is stored and
	// summarized, but a replay of the run need not give it again.
	Volatile   bool
	Unit, Help string
}

// Range describes the values that the parameter takes, such as "(0, 1], auto".
func (p *Param) Range() string {
	declared := p.internal()
	return declared.Range()
}

// IsFreeName reports whether a parameter or a metric may have a name. It must be made of letters, digits and _, and
// must not be that of a column which all results have, such as "seed".
func IsFreeName(name string) bool { return model.IsFreeName(name) }
