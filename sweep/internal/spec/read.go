package spec

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// defaultStudy names the one study of a spec that has no studies.
const defaultStudy = "main"

// studyKeys lists the keys of a study, in the order in which they are applied.
var studyKeys = []string{
	"seed", "reps", "seeding", "baseline", "params", "zip", "where", "sample", "points", "derive", "threshold",
	"precision", "title",
}

// A reader fills in a Spec.
type reader struct {
	*Spec
	files fileSource
	flags *flags
	// claims has the key that gives each parameter its values, among the keys of the mapping that is being read.
	claims map[int]claim
}

// read reads a whole spec. Its Name is the given one, unless the spec has its own. The model gets more
// extensions than the spec's own, if any are given.
func read(m model.Model, root *node, name string, files fileSource, overrides Overrides,
	more ...model.Extension) (*Spec, error) {
	r := &reader{Spec: &Spec{Name: name, Inputs: map[string]*model.Input{}, Extensions: slices.Clone(more)}, files: files}
	for _, file := range more {
		r.Inputs[file.Name] = file.Input
	}
	if err := r.readName(memberOf(root, "name")); err != nil {
		return nil, err
	}
	unextended := model.Unwrapped(m)
	if err := r.openTables(root, unextended.Describe().Params); err != nil {
		return nil, err
	}
	m, err := r.declare(unextended, root, overrides)
	if err == nil {
		m, err = r.withSearches(m, root)
	}
	if err != nil {
		return nil, err
	}
	if r.Catalog, err = model.NewCatalog(m); err != nil {
		return nil, err
	}
	if r.Catalog.IsExtended = len(r.Extensions) > 0; r.Catalog.IsExtended {
		r.Catalog.AddedParams = len(r.Catalog.Params) - len(unextended.Describe().Params)
	}
	fields, err := r.topFields(root)
	if err != nil {
		return nil, err
	}
	if err := readNamed(fields["metrics"], "metrics", maxDerived, r.readMetric); err != nil {
		return nil, err
	}
	if r.flags, err = parseFlags(r.Spec, r.filesOfFlags(), overrides); err != nil {
		return nil, err
	}
	top := &Study{Name: defaultStudy, Seed: 1, Reps: 1, Seeding: Common, Params: map[int]*Axis{}}
	top.At = usererr.Place(root.Source)
	if err := r.applyKeys(top, fields); err != nil {
		return nil, err
	}
	if err := r.readStudies(top, fields["studies"]); err != nil {
		return nil, err
	}
	for _, s := range r.Studies {
		if err := r.finish(s); err != nil {
			return nil, err
		}
	}
	if err := r.settleMetrics(root); err != nil {
		return nil, err
	}
	if r.Labels, err = r.labels(fields["labels"]); err != nil {
		return nil, err
	}
	if err := readNamed(fields["figures"], "figures", maxFigures, r.readFigure); err != nil {
		return nil, err
	}
	return r.Spec, r.check()
}

// finish applies the flags to a study whose keys have all been read, and completes it.
func (r *reader) finish(s *Study) error {
	if err := r.flags.applyTo(s); err != nil {
		return err
	}
	if err := r.zipTable(s); err != nil {
		return err
	}
	if err := r.orderDerived(s); err != nil {
		return err
	}
	return cmp.Or(r.finishThreshold(s), r.checkPrecision(s))
}

// topKeys lists the keys at the top of a spec.
func (r *reader) topKeys() []string {
	keys := slices.Concat([]string{"name"}, studyKeys, []string{"studies", "metrics", "figures", "labels"})
	if r.Outline != nil {
		keys = append(keys, commandKeys...)
	}
	if len(r.Extensions) > 0 {
		keys = append(keys, extensionsKey)
	}
	return keys
}

func (r *reader) topFields(root *node) (map[string]*node, error) {
	fields, err := r.fields(root, "the spec", r.topKeys())
	if r.isProvisional() {
		delete(fields, "metrics")
		delete(fields, "figures")
		delete(fields, "labels")
	}
	return fields, err
}

// isProvisional reports whether the model's metrics are still unknown. The keys that name metrics are then passed
// over, and the spec is read again after a trial run.
func (r *reader) isProvisional() bool {
	_, isProvisional := r.Catalog.Model.(model.Provisional)
	return isProvisional
}

// fields is [node.Fields], with a more helpful error for a parameter that is written outside params.
func (r *reader) fields(n *node, what string, valid []string) (map[string]*node, error) {
	fields, err := n.Fields(what, valid...)
	if err == nil {
		return fields, nil
	}
	entries, _ := n.Entries("")
	for _, e := range entries {
		if slices.Contains(r.topKeys(), e.Name) && !slices.Contains(valid, e.Name) {
			return nil, e.At.Errorf("%s holds for all studies, so it belongs at the top of the spec", e.Name)
		}
		if r.Catalog != nil && slices.Contains(r.Catalog.Names, e.Name) {
			return nil, e.At.Errorf("unknown key %q; it is a parameter, so it belongs under \"params\"", e.Name)
		}
	}
	return nil, err
}

func (r *reader) readName(n *node) (err error) {
	if n == nil {
		return nil
	}
	if r.Name, err = n.Plain("name"); err != nil {
		return err
	}
	isPath := r.Name == "." || r.Name == ".." || strings.ContainsAny(r.Name, `/\`)
	if isPath || strings.ContainsFunc(r.Name, unicode.IsControl) {
		return n.At().Errorf("the name %q must be able to name a folder: no slashes or control characters", r.Name)
	}
	return nil
}

func (r *reader) readStudies(top *Study, n *node) error {
	if n == nil {
		r.Studies = []*Study{top}
		return nil
	}
	entries, err := n.Entries("studies")
	if err != nil {
		return err
	}
	if len(entries) == 0 {
		return n.At().Errorf("studies is empty")
	}
	if top.Title != "" && len(entries) > 1 {
		return n.At().Errorf("a title names one study, so with several studies it belongs in one of them")
	}
	for _, e := range entries {
		s := *top
		s.Name, s.At = e.Name, e.At
		s.Params = maps.Clone(top.Params)
		fields, err := r.fields(e.Value, "study "+e.Name, studyKeys)
		if err != nil {
			return err
		}
		if err := r.applyKeys(&s, fields); err != nil {
			return err
		}
		r.Studies = append(r.Studies, &s)
	}
	return nil
}

// applyKeys reads the keys of a study, which replace those that it has inherited.
func (r *reader) applyKeys(s *Study, fields map[string]*node) (err error) {
	r.claims = map[int]claim{}
	for _, key := range studyKeys {
		n := fields[key]
		if n == nil || key == "precision" && r.isProvisional() {
			continue
		}
		switch key {
		case "seed":
			s.Seed, err = scalarOf(n).seed()
		case "reps":
			s.Reps, err = scalarOf(n).reps()
		case "seeding":
			s.Seeding, err = scalarOf(n).seeding()
		case "baseline":
			s.Baseline, err = r.baseline(n)
		case "params":
			err = r.applyParams(s, n)
		case "zip":
			s.Zips, err = r.zips(n)
		case "where":
			s.Where, err = r.filter(n)
		case "precision":
			err = r.applyPrecision(s, n)
		case "sample":
			err = r.applySample(s, n)
		case "points":
			err = r.applyPoints(s, n)
		case "threshold":
			err = r.applyThreshold(s, n)
		case "derive":
			err = r.applyDerive(s, n)
		case "title":
			s.Title, err = n.Plain("title")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// eachParam calls visit for each entry of a mapping whose keys are parameters.
func (r *reader) eachParam(n *node, what string, visit func(param int, n *node) error) error {
	return readNamed(n, what, math.MaxInt, func(e entry) error {
		param, err := r.Catalog.Find(e.Name, e.At)
		if err != nil {
			return cmp.Or(r.refuseIndentedKey(e, what), err)
		}
		return visit(param, e.Value)
	})
}

func (r *reader) applyParams(s *Study, n *node) error {
	return r.eachParam(n, "params", func(param int, n *node) (err error) {
		if err := r.claim(s, param, "params", n.At()); err != nil {
			return err
		}
		if !r.isReplacedFile(param) {
			s.Params[param], err = r.axis(param, n)
		}
		return r.adviseDerive(param, n, err)
	})
}

// isReplacedFile reports whether a flag replaces the files of a parameter. Those are not opened, so they need not
// exist.
func (r *reader) isReplacedFile(param int) bool {
	return r.Catalog.Params[param].Type == model.File && r.flags.params[param] != nil
}

func (r *reader) baseline(n *node) (map[int]*model.Value, error) {
	baseline := map[int]*model.Value{}
	return baseline, r.eachParam(n, "baseline", func(param int, n *node) error {
		a, err := r.axis(param, n)
		if err != nil {
			return err
		}
		if a.Size() != 1 {
			return n.At().Errorf("the baseline takes one value of %s", r.Catalog.Names[param])
		}
		baseline[param] = a.First(r.Catalog)
		return nil
	})
}

func (r *reader) zips(n *node) (zips []Zip, err error) {
	if n.Kind == syntax.Null {
		return nil, nil
	}
	groups := n.Items()
	if len(groups) > 0 && !slices.ContainsFunc(groups, (*node).IsList) {
		groups = []*node{n} // [a, b] is short for [[a, b]]
	}
	seen := map[int]bool{}
	for _, group := range groups {
		z := Zip{At: group.At()}
		for _, item := range group.Items() {
			name, err := item.Plain("a name in zip")
			if err != nil {
				return nil, err
			}
			param, err := r.Catalog.Find(name, item.At())
			if err != nil {
				return nil, err
			}
			if seen[param] {
				return nil, item.At().Errorf("%s is in zip twice", name)
			}
			seen[param] = true
			z.Params = append(z.Params, param)
		}
		if len(z.Params) < 2 {
			return nil, z.At.Errorf("each group of zip needs at least two parameters, as in [[a, b]]")
		}
		slices.Sort(z.Params)
		zips = append(zips, z)
	}
	return zips, nil
}

func (r *reader) filter(n *node) (*expression.Filter, error) {
	if n.Kind == syntax.Null {
		return nil, nil
	}
	text, err := n.Plain("where")
	if err != nil {
		return nil, err
	}
	f, err := expression.CompileFilter(r.Catalog, text, n.At())
	if err != nil {
		return nil, err
	}
	// A doubtful filter is refused only in a new spec. That of a results folder chose the stored points, so it must
	// keep working.
	if _, stored := r.files.(copies); stored {
		return f, nil
	}
	return f, f.Doubt
}

// readNamed calls read for each entry of a mapping that has at most the given number. The node is nil if the spec
// lacks the key.
func readNamed(n *node, key string, most int, read func(entry) error) error {
	if n == nil {
		return nil
	}
	entries, err := n.Entries(key)
	if err == nil && len(entries) > most {
		err = n.At().Errorf("%s is past the limit of %d", key, most)
	}
	for i := 0; i < len(entries) && err == nil; i++ {
		err = read(entries[i])
	}
	return err
}
