package model

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Catalog is a model's description, checked and ready for use.
type Catalog struct {
	Description
	Model Model
	// Names and Defaults are by parameter.
	Names    []string
	Defaults []*Value
	// IsExtended is true if a spec has added files of code to the model. Its parameters then have more values than
	// their words.
	IsExtended bool
	// AddedParams counts the parameters that those files have added. They are the last ones.
	AddedParams int

	// nulls has, by parameter, the one value that means "does not apply". See [Point.Applies].
	nulls []*Value
	// salts has a number for each parameter, so that equal values of different parameters get different hashes.
	salts []uint64
	// files lists the parameters of type File.
	files []int
	// readWith has, by parameter, the parameters that its ReadWith names.
	readWith [][]int
}

// NewCatalog checks a model's declaration.
func NewCatalog(m Model) (*Catalog, error) {
	c := &Catalog{Description: m.Describe(), Model: m}
	for _, p := range c.Params {
		c.Names = append(c.Names, p.Name)
		c.salts = append(c.salts, rng.DeriveText(0, p.Name))
		c.Defaults = append(c.Defaults, &Value{Cell: output.Null()})
	}
	for param, p := range c.Params {
		if err := c.setDefault(param); err != nil {
			return nil, c.blame(fmt.Errorf("model %s declares a bad default: %s", c.Name, err.Error()))
		}
		c.nulls = append(c.nulls, c.NewValue(param, output.Null(), ""))
		if p.Type == File {
			c.files = append(c.files, param)
		}
		c.readWith = append(c.readWith, nil)
		for _, name := range p.ReadWith {
			c.readWith[param] = append(c.readWith[param], slices.Index(c.Names, name))
		}
	}
	if err := errors.Join(c.checkMetrics(), c.checkNames(), c.checkCorrections()); err != nil {
		return nil, c.blame(fmt.Errorf("model %s: %w", c.Name, err))
	}
	return c, nil
}

// blame marks a fault in the declaration as bad input if the model is a program that the user named. In a model
// that is compiled in, it is a bug.
func (c *Catalog) blame(err error) error {
	if c.ProgramFlags != nil {
		return usererr.Wrap(err)
	}
	return err
}

func (c *Catalog) setDefault(param int) (err error) {
	standard := c.Defaults[param]
	if text := c.Params[param].Default; text != "" {
		if standard, err = c.Parse(param, text, ""); err != nil {
			return err
		}
	}
	c.Defaults[param] = standard
	c.rehash(param, standard)
	return nil
}

func (c *Catalog) metricNames() (names []string) {
	for _, m := range c.Metrics {
		names = append(names, m.Name)
	}
	return names
}

func (c *Catalog) checkMetrics() error {
	if len(c.Metrics) == 0 {
		return errors.New("it declares no metric")
	}
	names := c.metricNames()
	for _, m := range c.Metrics {
		if m.Type > Bool {
			return fmt.Errorf("the metric %s must be a Float, an Int or a Bool", m.Name)
		}
		for _, other := range []string{m.PartOf, m.FloorOf, m.CeilingOf} {
			if other != "" && !slices.Contains(names, other) {
				return fmt.Errorf("%s refers to an %s", m.Name, usererr.Unknown("metric", other, names))
			}
		}
	}
	return nil
}

var columnName = regexp.MustCompile(`^[A-Za-z_]\w*$`)

// IsFreeName reports whether a parameter or a metric may have a name.
func IsFreeName(name string) bool {
	fixed := []string{"study", "rep", "seed", "seeding", output.RunCountColumn}
	return columnName.MatchString(name) && !slices.Contains(fixed, name)
}

func (c *Catalog) checkNames() error {
	var taken []string
	for _, name := range slices.Concat(c.Names, c.metricNames()) {
		if !IsFreeName(name) || slices.Contains(taken, name) {
			return fmt.Errorf("the column name %q is taken, or is not letters, digits and _", name)
		}
		taken = append(taken, name)
	}
	for _, p := range c.Params {
		for _, other := range p.ReadWith {
			if !slices.Contains(c.Names, other) {
				return fmt.Errorf("%s is read with an %s", p.Name, usererr.Unknown("parameter", other, c.Names))
			}
		}
	}
	return nil
}

// Find returns the index of the parameter with a name, or an error that suggests another name.
func (c *Catalog) Find(name string, at usererr.Place) (int, error) {
	if i := slices.Index(c.Names, name); i >= 0 {
		return i, nil
	}
	if name == "seed" || name == "reps" {
		return 0, at.Errorf("%s is not a parameter; use --%[1]s, or put %[1]s at the top of the spec", name)
	}
	return 0, at.Errorf("%s", usererr.Unknown("parameter", name, c.Names))
}

// NamesOf returns the names of some parameters.
func (c *Catalog) NamesOf(params []int) (names []string) {
	for _, param := range params {
		names = append(names, c.Names[param])
	}
	return names
}

// ParamColumns returns the parameters as a manifest stores them.
func (c *Catalog) ParamColumns() (columns []output.Param) {
	for _, p := range c.Params {
		columns = append(columns, p.Param)
	}
	return columns
}

// Measures returns a manifest that has only the model's metrics and some derived ones. It serves to look up
// measures before there is a plan.
func (c *Catalog) Measures(derived []output.Derived) *output.Manifest {
	m := &output.Manifest{Derived: derived}
	for _, metric := range c.Metrics {
		m.Metrics = append(m.Metrics, metric.Metric)
	}
	return m
}

// A part stores the names between spaces, so a name must have none.
var correctionName = regexp.MustCompile(`^[\w.-]+$`)

func (c *Catalog) checkCorrections() error {
	names := c.CorrectionNames()
	for i, correction := range c.Corrections {
		if !correctionName.MatchString(correction.Name) || slices.Contains(names[:i], correction.Name) {
			return fmt.Errorf("the correction name %q is taken, or is not letters, digits and any of .-_",
				correction.Name)
		}
		if correction.Reason == "" || correction.Concerns == nil {
			return fmt.Errorf("the correction %s needs both a Reason and a Concerns", correction.Name)
		}
	}
	return nil
}
