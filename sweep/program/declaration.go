package program

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/internal/process"
)

// A declaration is a program's first line, in which it names its parameters and
// metrics.
type declaration struct {
	Name    string
	Version int
	Params  []param
	Metrics []metric
	// SeedBits is how many of the seed's top bits the program gets. It is never nil after parsing.
	SeedBits *int `json:"seed_bits"`

	// description says the same in the terms of package sweep.
	description sweep.Description
}

type param struct {
	Name, Type, Unit, Help string
	Default                json.RawMessage
	Min, Max               *float64
	Choices                []string
	Treatment, Required    bool
}

type metric struct {
	Name, Type, Unit, Help string
	Volatile               bool
}

// maxSeedBits is the size of the largest whole numbers that every JSON parser reads exactly.
const maxSeedBits = 53

var types = map[string]sweep.Type{
	"": sweep.Float, "float": sweep.Float, "int": sweep.Int, "bool": sweep.Bool, "text": sweep.Text, "file": sweep.File,
}

func parseDeclaration(line []byte) (*declaration, error) {
	d := new(declaration)
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(line, []byte("\ufeff"))))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(d)
	if err == nil && (d.Name == "" || decoder.More()) {
		err = errors.New("it must be one object, with a name")
	}
	if err != nil {
		return nil, fmt.Errorf("the program's first line must declare it, and is %s: %w", process.Quoted(line), err)
	}
	if d.SeedBits = cmp.Or(d.SeedBits, new(maxSeedBits)); *d.SeedBits < 1 || *d.SeedBits > maxSeedBits {
		return nil, fmt.Errorf("the program's seed_bits is %d; it must be from 1 to %d", *d.SeedBits, maxSeedBits)
	}
	d.description = sweep.Description{Name: d.Name, Version: d.Version}
	for _, p := range d.Params {
		declared, err := p.describe()
		if err != nil {
			return nil, fmt.Errorf("the program's parameter %q %w", p.Name, err)
		}
		d.description.Params = append(d.description.Params, declared)
	}
	for i, m := range d.Metrics {
		kind, known := types[m.Type]
		if !known || kind > sweep.Bool {
			return nil, fmt.Errorf("the program's metric %q has the type %q (valid: float, int, bool)", m.Name, m.Type)
		}
		declared := sweep.Metric{Name: m.Name, Type: kind, Ratio: i == 0, Unit: m.Unit, Help: m.Help}
		declared.Volatile = m.Volatile
		d.description.Metrics = append(d.description.Metrics, declared)
	}
	return d, nil
}

// describe converts a parameter. Its error completes the sentence "the
// program's parameter NAME ...".
func (p *param) describe() (sweep.Param, error) {
	kind, known := types[p.Type]
	declared := sweep.Param{Name: p.Name, Type: kind, Unit: p.Unit, Help: p.Help}
	declared.Words, declared.Treatment = p.Choices, p.Treatment
	if json.Unmarshal(p.Default, &declared.Default) != nil {
		declared.Default = string(p.Default) // A number or a boolean is kept as it was written.
	}
	if p.Min != nil || p.Max != nil {
		declared.Min = *cmp.Or(p.Min, new(math.Inf(-1)))
		declared.Max = *cmp.Or(p.Max, new(math.Inf(1)))
	}
	switch {
	case !known:
		return declared, fmt.Errorf("has the type %q (valid: float, int, bool, text, file)", p.Type)
	case p.Choices != nil && kind != sweep.Text:
		return declared, errors.New("has choices, which only a text can have")
	case kind == sweep.File && declared.Default != "":
		return declared, errors.New("is a file, so it can have no default: " +
			"only a file that the spec names is stored with the results")
	case kind == sweep.File:
		declared.Load = loadInput
	}
	return declared, nil
}
