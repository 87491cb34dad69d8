package sweep

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
)

// A Point is a value for each parameter. Its methods take a parameter's place in
// [Description].Params. Only [Model.Resolve] may change it.
type Point struct {
	catalog *catalog
	study   *study
	values  []*value
	notes   []string
}

// Float returns a number; NaN for null.
func (p *Point) Float(param int) float64 { return p.values[param].Number }

// Int returns a whole number that is not null.
func (p *Point) Int(param int) int { return int(p.values[param].Number) }

// Bool reports whether a Bool is true.
func (p *Point) Bool(param int) bool { return p.values[param].Number == 1 }

// Text returns a Text, the name of a File, or a keyword; otherwise "".
func (p *Point) Text(param int) string { return p.values[param].Text }

// Floats returns a FloatList, which the caller must not change.
func (p *Point) Floats(param int) []float64 {
	numbers, _ := p.values[param].loaded.([]float64)
	return numbers
}

// Loaded returns what [Param].Load made of a File, or its bytes if there is no
// Load. It is nil for a keyword or null.
func (p *Point) Loaded(param int) any {
	if file, ok := p.values[param].loaded.(*inputFile); ok {
		return file.content
	}
	return nil
}

// IsNull reports whether a parameter has no value.
func (p *Point) IsNull(param int) bool { return p.values[param].null() }

// Given reports whether the user gave a value, even if it is the default.
func (p *Point) Given(param int) bool { return p.values[param].at != "" }

// SetFloat sets a Float, an Int or a Bool.
func (p *Point) SetFloat(param int, number float64) {
	p.values[param] = p.catalog.newValue(param, output.Cell{Number: number}, p.values[param].at)
}

// SetText sets a Text.
func (p *Point) SetText(param int, text string) {
	p.values[param] = p.catalog.newValue(param, output.Cell{Text: text}, p.values[param].at)
}

// SetNull says that parameters do not apply to this point.
func (p *Point) SetNull(params ...int) {
	for _, param := range params {
		p.values[param] = p.catalog.nulls[param]
	}
}

// Note tells the user something, once however many points say it.
func (p *Point) Note(text string) {
	if !slices.Contains(p.notes, text) {
		p.notes = append(p.notes, text)
	}
}

// Errorf returns an error for Resolve, placed at the line of the first of the
// parameters at fault that the user gave.
func (p *Point) Errorf(atFault []int, format string, args ...any) error {
	for _, param := range atFault {
		if p.Given(param) {
			return p.values[param].at.errorf(format, args...)
		}
	}
	return p.study.at.errorf(format, args...)
}

// String lists the values that are not defaults, as "name=value".
func (p *Point) String() string { return strings.Join(p.settings(false), " ") }

// settings lists what differs from the defaults, or was given. For a replay,
// files go by their paths.
func (p *Point) settings(forReplay bool) (settings []string) {
	for i, v := range p.values {
		if v.null() || v.hash == (hashes{}) && (!forReplay || v.at == "") {
			continue
		}
		text := p.catalog.format(i, v)
		if file, ok := v.loaded.(*inputFile); ok && forReplay {
			text = file.path
		}
		settings = append(settings, p.catalog.names[i]+"="+text)
	}
	return settings
}

// identify returns the point's id, and the hash of what shapes its workload.
func (p *Point) identify() (id output.PointID, workload uint64) {
	high, low := p.study.salt[0], p.study.salt[1]
	for _, v := range p.values {
		high, low, workload = high+v.hash.idHigh, low+v.hash.idLow, workload+v.hash.workload
	}
	binary.BigEndian.PutUint64(id[:], high)
	binary.BigEndian.PutUint64(id[8:], low)
	return id, workload
}

// resolve hands the point to the model.
func (p *Point) resolve() (seconds float64, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the model panicked while checking the point %s: %v", p, cause)
		}
	}()
	if seconds, err = p.catalog.model.Resolve(p); err != nil {
		if _, placed := err.(inputError); !placed { //nolint:errorlint // only Errorf's own result has a place
			err = p.study.at.errorf("at %s: %w", p, err)
		}
		return 0, err
	}
	if !(seconds > 1e-9) {
		seconds = 1e-9
	}
	return min(seconds, 1e9), nil
}

// seedFor returns the seed of one run.
func (s *study) seedFor(workload uint64, rep int64) uint64 {
	seed := rng.Derive(uint64(s.seed), uint64(rep))
	if s.seeding == independent {
		seed = rng.Derive(seed, workload)
	}
	return seed
}

// appendRuns adds consecutive reps of the point to a batch of run columns, but
// for their metrics, and returns the place of the first metric.
func (p *Point) appendRuns(b *output.Batch, firstRep int64, reps int) int {
	appendRunHeads(b, p.study.name, p.study.seed, p.study.seeding, firstRep, reps)
	for i, v := range p.values {
		b.Append(firstParamColumn+i, v.Cell, reps)
	}
	return firstParamColumn + len(p.values)
}

func appendRunHeads(b *output.Batch, study string, seed int64, seeding string, firstRep int64, reps int) {
	b.Append(0, output.Cell{Text: study}, reps)
	for i := range reps {
		b.Numbers[1] = append(b.Numbers[1], float64(firstRep+int64(i)))
	}
	b.Append(2, output.Cell{Number: float64(seed)}, reps)
	b.Append(3, output.Cell{Text: seeding}, reps)
}

// firstParamColumn follows study, rep, seed and seeding.
const firstParamColumn = 4
