package spec

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// An unchanged command declares no parameters, so the spec is read twice. The first reading only gathers the names
// that its keys give values to, and gives each the narrowest type that holds all its values:
//
//	[2, 4]  {from: 1, to: 9, step: 2}     whole number
//	[2, 0.5]  1.0  1e3                    number
//	[true, false]                         true or false
//	[fifo, 2]  "2"  007                   text
//
// It passes over a value of the wrong shape. The second reading is the usual one, and reports that.

// A usage is what the first reading has seen of one parameter.
type usage struct {
	at    usererr.Place
	types map[model.Type]bool
	// sampledAt is where the parameter is drawn from an interval, if it is.
	sampledAt usererr.Place
	// searchedAt is where a threshold with no tolerance searches it.
	searchedAt usererr.Place
	// formulas has those that derive the parameter. isSource is true if the formula of another one names it.
	formulas []string
	isSource bool
}

type usages map[string]*usage

func (all usages) of(name string, at usererr.Place) *usage {
	if all[name] == nil {
		all[name] = &usage{at: at, types: map[model.Type]bool{}}
	}
	return all[name]
}

// outlineParams fills in the parameters of the outline. Those that a results folder has keep their types there, if
// those can hold the values.
func (r *reader) outlineParams(root *node, overrides Overrides) error {
	all := usages{}
	top, err := r.fields(root, "the spec", r.topKeys())
	if err == nil {
		err = all.addStudy(top)
	}
	if err == nil {
		err = readNamed(top["studies"], "studies", math.MaxInt, func(study entry) error {
			fields, err := r.fields(study.Value, "study "+study.Name, studyKeys)
			return cmp.Or(err, all.addStudy(fields))
		})
	}
	if err != nil {
		return err
	}
	o := r.Outline
	for _, setting := range overrides.Set {
		all.addSetting(setting)
	}
	all.typeDerived()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		u := all[name]
		kind := widened(u.narrowestType(), name, o.Known)
		if kind == model.Int && u.sampledAt != "" {
			r.Notes = append(r.Notes, u.sampledAt.Notef("the ends of %s are whole numbers, so only whole numbers "+
				"are drawn; for any number, write an end with a point, as in 1.0", name))
		}
		if kind == model.Int && u.searchedAt != "" {
			r.Notes = append(r.Notes, u.searchedAt.Notef("the ends of %s are whole numbers, so only whole numbers "+
				"are tried; for any number, write an end with a point, as in 1.0", name))
		}
		column := output.Column{Name: name, Type: kind.Column()}
		o.Params = append(o.Params, model.Param{Param: output.Param{Column: column}, Type: kind})
		o.ParamsAt = append(o.ParamsAt, u.at)
		o.IsSource = append(o.IsSource, u.isSource)
	}
	return nil
}

// membersOf returns the entries of a mapping, and none for anything else.
func membersOf(n *node) []entry {
	if n == nil {
		return nil
	}
	entries, _ := n.Entries("")
	return entries
}

// memberOf returns the value of a key in a mapping, or nil.
func memberOf(n *node, key string) *node {
	for _, e := range membersOf(n) {
		if e.Name == key {
			return e.Value
		}
	}
	return nil
}

func (all usages) addStudy(fields map[string]*node) error {
	add := func(e entry) error {
		all.of(e.Name, e.At).addValues(e.Value)
		return refuseOuterBlanks(e)
	}
	addSampled := func(e entry) error {
		all.of(e.Name, e.At).sampledAt = e.At
		return add(e)
	}
	for _, e := range membersOf(fields["derive"]) {
		u := all.of(e.Name, e.At)
		u.formulas = append(u.formulas, e.Value.Text)
	}
	all.addThreshold(fields["threshold"])
	for _, row := range rowsOf(fields["points"]) {
		if err := readNamed(row, "each of the points", math.MaxInt, add); err != nil {
			return err
		}
	}
	return cmp.Or(readNamed(fields["params"], "params", math.MaxInt, add),
		readNamed(fields["baseline"], "baseline", math.MaxInt, add),
		readNamed(memberOf(fields["sample"], "params"), "the params of sample", math.MaxInt, addSampled))
}

// refuseOuterBlanks refuses a text such as " a". Every value loses such blanks, and the command would get another.
func refuseOuterBlanks(e entry) error {
	for _, item := range e.Value.Items() {
		if item.Kind == syntax.Scalar && item.Text != strings.TrimSpace(item.Text) {
			return item.At().Errorf("%s is %.70q, but a value cannot start or end with a blank; "+
				"put that in the command or in a template", e.Name, item.Text)
		}
	}
	return nil
}

func (u *usage) addValues(n *node) {
	if n.Kind == syntax.Mapping {
		u.addRange(n)
		return
	}
	for _, item := range n.Items() {
		switch {
		case item.Kind != syntax.Scalar || item.Text == defaultWord:
		case (*syntax.Node)(item).IsQuoted():
			u.types[model.Text] = true
		default:
			u.types[typeOf(item.Text)] = true
		}
	}
}

// addRange takes a range to be of whole numbers only if none of its values would have to be rounded.
func (u *usage) addRange(n *node) {
	numbers := map[string]float64{}
	isWhole := true
	for _, e := range membersOf(n) {
		numbers[e.Name], _ = model.ParseDecimal(e.Value.Text)
		if e.Name == "from" || e.Name == "to" || e.Name == "step" {
			isWhole = isWhole && typeOf(e.Value.Text) == model.Int
		}
	}
	if gaps := numbers["count"] - 1; gaps > 1 {
		log := memberOf(n, "log")
		isLog := log != nil && strings.EqualFold(log.Text, "true")
		isWhole = isWhole && !isLog && math.Mod(numbers["to"]-numbers["from"], gaps) == 0
	}
	if isWhole {
		u.types[model.Int] = true
	} else {
		u.types[model.Float] = true
	}
}

// addSetting takes the value of one --set.
func (all usages) addSetting(setting string) {
	name, text, _ := strings.Cut(setting, "=")
	if name = strings.TrimSpace(name); name == "seeding" {
		return
	}
	u := all.of(name, usererr.Place("--set "+setting))
	items := strings.Split(text, ",")
	if ends := strings.Split(text, ":"); len(ends) == 3 {
		items = ends
	}
	for _, item := range items {
		if item != defaultWord && item != "null" {
			u.types[typeOf(item)] = true
		}
	}
}

var (
	wholeNumber = regexp.MustCompile(`^[-+]?\d+(_\d+)*$`)
	// A number with a zero in front is a name, and must reach the command as it was written.
	paddedNumber = regexp.MustCompile(`^[-+]?0\d`)
)

// typeOf returns the narrowest type that holds a value which is not in quotes.
func typeOf(text string) model.Type {
	text = strings.TrimSpace(text)
	number, isNumber := model.ParseDecimal(text)
	switch {
	case strings.EqualFold(text, "true") || strings.EqualFold(text, "false"):
		return model.Bool
	case !isNumber || paddedNumber.MatchString(text):
		return model.Text
	case !wholeNumber.MatchString(text):
		return model.Float
	case math.Abs(number) > model.MaxInt:
		return model.Text // a float would round it
	}
	return model.Int
}

func (u *usage) narrowestType() model.Type {
	switch {
	case u.types[model.Text] || u.types[model.Bool] && len(u.types) > 1 || len(u.types) == 0:
		return model.Text
	case u.types[model.Bool]:
		return model.Bool
	case u.types[model.Float]:
		return model.Float
	}
	return model.Int
}

// widened returns the type that a parameter has in a results folder, if that holds all values of the given type.
func widened(kind model.Type, name string, known *output.Manifest) model.Type {
	if known == nil {
		return kind
	}
	for _, p := range known.Params {
		switch {
		case p.Name != name:
		case p.Type == output.Text:
			return model.Text
		case p.Type == output.Float && kind == model.Int:
			return model.Float
		}
	}
	return kind
}
