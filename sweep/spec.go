package sweep

import (
	"maps"
	"slices"
	"strings"
	"unicode"
)

// The kinds of seeding.
const (
	common      = "common"
	independent = "independent"
)

// defaultStudy names the one study of a spec that has no studies.
const defaultStudy = "main"

var studyKeys = []string{"seed", "reps", "seeding", "baseline", "params", "zip", "where", "sample"}

// A specReader turns a spec into studies.
type specReader struct {
	*catalog
	inputs *inputs
}

// read returns a spec's name, if it has one, and its studies.
func (r *specReader) read(root node, overrides Overrides) (name string, studies []*study, err error) {
	fields, err := root.fields("the spec", slices.Concat([]string{"name"}, studyKeys, []string{"studies"})...)
	if err != nil {
		return "", nil, r.hintAtParams(root, err)
	}
	if n, ok := fields["name"]; ok {
		if name, err = n.text("name"); err != nil {
			return "", nil, err
		}
		if name == "." || name == ".." || strings.ContainsAny(name, `/\`) || strings.ContainsFunc(name, unicode.IsControl) {
			return "", nil, n.at().errorf("the name %q must be able to name a folder: no slashes or control characters", name)
		}
	}
	last, err := r.overrideLayer(overrides)
	if err != nil {
		return "", nil, err
	}
	top := &study{name: defaultStudy, at: place(root.source), seed: 1, reps: 1, seeding: common, axes: map[int]*axis{}}
	if err := r.lay(top, fields, last.axes); err != nil {
		return "", nil, err
	}
	if studies = []*study{top}; fields["studies"].Node != nil {
		if studies, err = r.studies(top, fields["studies"], last.axes); err != nil {
			return "", nil, err
		}
	}
	for _, s := range studies {
		s.override(last)
		if err := s.arrange(r.catalog); err != nil {
			return "", nil, err
		}
	}
	return name, studies, nil
}

// hintAtParams improves the error for a parameter written outside params.
func (r *specReader) hintAtParams(n node, err error) error {
	entries, _ := n.entries("")
	for _, e := range entries {
		if slices.Contains(r.names, e.name) {
			return e.at.errorf("unknown key %q; it is a parameter, so it belongs under \"params\"", e.name)
		}
	}
	return err
}

func (r *specReader) studies(top *study, n node, overridden map[int]*axis) (studies []*study, err error) {
	entries, err := n.entries("studies")
	if err == nil && len(entries) == 0 {
		err = n.at().errorf("studies is empty")
	}
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		s := *top
		s.name, s.at, s.axes = e.name, e.at, maps.Clone(top.axes)
		fields, err := e.value.fields("study "+e.name, studyKeys...)
		if err != nil {
			return nil, r.hintAtParams(e.value, err)
		}
		if err := r.lay(&s, fields, overridden); err != nil {
			return nil, err
		}
		studies = append(studies, &s)
	}
	return studies, nil
}

// lay puts keys over those that a study has already.
func (r *specReader) lay(s *study, fields map[string]node, overridden map[int]*axis) (err error) {
	for _, key := range studyKeys {
		n, ok := fields[key]
		if !ok {
			continue
		}
		switch key {
		case "seed":
			s.seed, err = n.integer("seed", 0, maxSeed, "2^53 - 1")
		case "reps":
			s.reps, err = n.integer("reps", 1, maxRuns, "10^12 runs")
		case "seeding":
			s.seeding, err = n.choice("seeding", common, independent)
		case "baseline":
			s.baseline, err = r.baseline(n)
		case "params":
			err = r.layParams(s, n, overridden)
		case "zip":
			s.zips, err = r.zips(n)
		case "where":
			s.where, err = r.filter(n)
		case "sample":
			s.sample, err = r.sample(n)
			if err == nil && fields["params"].Node != nil {
				err = r.eachParam(fields["params"], "params", func(param int, given node) error {
					if s.samples(param) {
						return given.at().errorf("%s is in both params and sample", r.names[param])
					}
					return nil
				})
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *specReader) layParams(s *study, n node, overridden map[int]*axis) error {
	return r.eachParam(n, "params", func(param int, n node) (err error) {
		s.stopSampling(param)
		// A file that is overridden need not exist.
		if r.params[param].Type != File || overridden[param] == nil {
			s.axes[param], err = r.axis(param, n)
		}
		return err
	})
}

func (r *specReader) eachParam(n node, what string, visit func(param int, n node) error) error {
	entries, err := n.entries(what)
	if err != nil {
		return err
	}
	for _, e := range entries {
		param, err := r.find(e.name, e.at)
		if err == nil {
			err = visit(param, e.value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *specReader) baseline(n node) (map[int]*value, error) {
	baseline := map[int]*value{}
	return baseline, r.eachParam(n, "baseline", func(param int, n node) error {
		a, err := r.axis(param, n)
		if err != nil {
			return err
		}
		if a.size != 1 {
			return n.at().errorf("the baseline takes one value of %s", r.names[param])
		}
		baseline[param] = a.value(0)
		return nil
	})
}

func (r *specReader) zips(n node) (zips []zip, err error) {
	if n.isNull() {
		return nil, nil
	}
	groups := n.items()
	if len(groups) > 0 && !slices.ContainsFunc(groups, node.isList) {
		groups = []node{n} // [a, b] for [[a, b]]
	}
	seen := map[int]bool{}
	for _, group := range groups {
		z := zip{at: group.at()}
		for _, item := range group.items() {
			name, err := item.text("a name in zip")
			if err != nil {
				return nil, err
			}
			param, err := r.find(name, item.at())
			if err != nil {
				return nil, err
			}
			if seen[param] {
				return nil, item.at().errorf("%s is in zip twice", name)
			}
			seen[param], z.params = true, append(z.params, param)
		}
		if slices.Sort(z.params); len(z.params) < 2 {
			return nil, z.at.errorf("each group of zip needs at least two parameters, as in [[a, b]]")
		}
		zips = append(zips, z)
	}
	return zips, nil
}
