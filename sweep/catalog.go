package sweep

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/words"
)

// A catalog is a model's description, checked and ready for use.
type catalog struct {
	// Not embedded, or they would be fields of every Plan.
	modelName string
	version   int
	params    []Param
	metrics   []Metric
	model     Model
	names     []string
	defaults  []*value
	nulls     []*value
	// salts make the hashes of equal values of different parameters differ.
	salts []uint64
}

var columnName = regexp.MustCompile(`^[A-Za-z_]\w*$`)

func newCatalog(model Model) (*catalog, error) {
	d := model.Describe()
	c := &catalog{modelName: d.Name, version: d.Version, params: d.Params, metrics: d.Metrics, model: model}
	for i, p := range c.params {
		c.names, c.salts = append(c.names, p.Name), append(c.salts, rng.DeriveText(0, p.Name))
		standard := &value{Cell: output.Null()}
		if p.Default != "" {
			var err error
			if standard, err = c.parse(i, p.Default, ""); err != nil {
				return nil, fmt.Errorf("model %s declares a bad default: %s", c.modelName, err.Error())
			}
			standard.hash = hashes{}
		}
		c.defaults = append(c.defaults, standard)
		c.nulls = append(c.nulls, c.newValue(i, output.Null(), ""))
	}
	if err := c.checkNames(); err != nil {
		return nil, fmt.Errorf("model %s: %w", c.modelName, err)
	}
	return c, nil
}

func (c *catalog) checkNames() error {
	if len(c.metrics) == 0 {
		return errors.New("it declares no metric")
	}
	var metrics []string
	for _, m := range c.metrics {
		metrics = append(metrics, m.Name)
	}
	for _, m := range c.metrics {
		if m.Type > Bool {
			return fmt.Errorf("the metric %s must be a Float, an Int or a Bool", m.Name)
		}
		for _, other := range []string{m.PartOf, m.FloorOf} {
			if other != "" && !slices.Contains(metrics, other) {
				return fmt.Errorf("%s refers to an %s", m.Name, words.Unknown("metric", other, metrics))
			}
		}
	}
	taken := []string{"study", "rep", "seed", "seeding", "n"}
	for _, name := range slices.Concat(c.names, metrics) {
		if !columnName.MatchString(name) || slices.Contains(taken, name) {
			return fmt.Errorf("the column name %q is taken, or is not letters, digits and _", name)
		}
		taken = append(taken, name)
	}
	return nil
}

func (c *catalog) find(name string, at place) (int, error) {
	if i := slices.Index(c.names, name); i >= 0 {
		return i, nil
	}
	if name == "seed" || name == "reps" {
		return 0, at.errorf("%s is not a parameter; use --%[1]s, or put %[1]s at the top of the spec", name)
	}
	return 0, at.errorf("%s", words.Unknown("parameter", name, c.names))
}

func (t Type) column() output.Type {
	return [...]output.Type{output.Float, output.Int, output.Bool, output.Text, output.Text, output.Text}[t]
}
