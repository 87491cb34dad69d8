package spec

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Overrides are the text of the flags --set, --reps and --seed.
type Overrides struct {
	// Set holds "name=value", where the value may also be "a,b,c" or "from:to:step". Files are relative to the working
	// directory. The name may also be seeding.
	Set []string
	// Reps and Seed apply unless they are empty.
	Reps, Seed string
}

// flags holds the overrides once they are parsed. A field that was not given is zero, except that the seed is then
// -1.
type flags struct {
	seed, reps int64
	seeding    string
	params     map[int]*Axis
}

func parseFlags(s *Spec, files fileSource, o Overrides) (f *flags, err error) {
	f = &flags{seed: -1, params: map[int]*Axis{}}
	r := &reader{Spec: s, files: files}
	for _, setting := range o.Set {
		if err := f.set(r, setting); err != nil {
			return nil, err
		}
	}
	if o.Seed != "" {
		if f.seed, err = (&scalar{text: o.Seed, at: "--seed"}).seed(); err != nil {
			return nil, err
		}
	}
	if o.Reps != "" {
		f.reps, err = (&scalar{text: o.Reps, at: "--reps"}).reps()
	}
	return f, err
}

func (f *flags) set(r *reader, setting string) (err error) {
	name, text, ok := strings.Cut(setting, "=")
	name = strings.TrimSpace(name)
	value := &scalar{text: text, at: usererr.Place("--set " + setting)}
	if !ok || strings.TrimSpace(text) == "" {
		return value.at.Errorf("write name=value, name=a,b,c or name=from:to:step")
	}
	if name == "seeding" {
		f.seeding, err = value.seeding()
		return err
	}
	param, err := r.Catalog.Find(name, value.at)
	if err != nil {
		return err
	}
	if f.params[param] != nil {
		return value.at.Errorf("%s is set twice; for several values write %[1]s=a,b", name)
	}
	f.params[param], err = r.flagAxis(param, value)
	return err
}

// flagAxis reads "value", "a,b,c" or "from:to:step".
func (r *reader) flagAxis(param int, w *scalar) (*Axis, error) {
	p := &r.Catalog.Params[param]
	if parts := w.split(":"); p.Type.IsNumber() && (len(parts) == 2 || len(parts) == 3) {
		parts = append(parts, nil)
		return r.rangeAxis(param, w.at, rangeFields{from: parts[0], to: parts[1], step: parts[2]})
	}
	items := w.split(",")
	if p.Type == model.FloatList || p.NamesFile(w.text) && IsFile(w.text) {
		items = []*scalar{w}
	}
	if text := Unquoted(w.text); text != w.text {
		items = []*scalar{{text: text, at: w.at}}
	}
	if p.Type == model.Float {
		r.noteDecimalCommasIn(p, w.text, w.at)
	}
	a := &Axis{Param: param, At: w.at}
	for _, item := range items {
		if item.text == "null" { // a user may have copied it from a row of results
			item.text = defaultWord
		}
		values, err := r.values(param, item)
		if err != nil {
			return nil, err
		}
		a.List = append(a.List, values...)
	}
	return a, nil
}

// Unquoted returns a flag's value without the double quotes that keep its commas in one value.
func Unquoted(value string) string {
	if text, err := strconv.Unquote(value); err == nil && value[0] == '"' && strings.Contains(text, ",") {
		return text
	}
	return value
}

func (w *scalar) split(separator string) (parts []*scalar) {
	for text := range strings.SplitSeq(w.text, separator) {
		parts = append(parts, &scalar{text: text, at: w.at})
	}
	return parts
}

// applyTo changes a study as the flags ask.
func (f *flags) applyTo(s *Study) error {
	// To end the search would also take its columns away, and all that the spec says about them.
	if search := s.Threshold; search != nil && f.params[search.Index] != nil {
		return f.params[search.Index].At.Errorf("study %s searches for the threshold of %s (%s), "+
			"so it takes no value of it", s.Name, search.Param, search.At)
	}
	if f.seed >= 0 {
		s.Seed = f.seed
	}
	s.Reps = cmp.Or(f.reps, s.Reps)
	s.Seeding = cmp.Or(f.seeding, s.Seeding)
	// A parameter that is set to one value no longer moves with the others.
	isFixed := func(param int) bool { return f.params[param] != nil && f.params[param].Size() == 1 }
	var zips []Zip
	for _, z := range s.Zips {
		z.Params = slices.DeleteFunc(slices.Clone(z.Params), isFixed)
		if len(z.Params) > 1 {
			zips = append(zips, z)
		}
	}
	s.Zips = zips
	for param, a := range f.params {
		s.release(param)
		s.Params[param] = a
	}
	return nil
}
