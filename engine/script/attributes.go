package script

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"github.com/rtsweep/rtsweep/engine/script/internal/sandbox"
)

// floatNames returns the attributes that are a float on every value that has them.
var floatNames = sync.OnceValue(func() map[string]bool {
	floats := maps.Clone(attributeNames)
	maps.DeleteFunc(floats, func(name string, isFloat bool) bool { return !isFloat || mathModule.Members.Has(name) })
	return floats
})

// checkAttributes refuses an attribute that no value has. A script cannot define any, so a slip shows before any
// run, even in a line that few runs reach.
func (s *Script) checkAttributes() (err error) {
	s.reads = map[string]bool{}
	sandbox.Walk(s.program.Source, func(n syntax.Node) {
		if dot, isDot := n.(*syntax.DotExpr); isDot {
			err = cmp.Or(err, s.checkAttribute(dot))
		}
	})
	return err
}

func (s *Script) checkAttribute(dot *syntax.DotExpr) error {
	name, line := dot.Name.Name, dot.Name.NamePos.Line
	owner := ""
	global, isName := dot.X.(*syntax.Ident)
	if isName && global.Binding.(*resolve.Binding).Scope == resolve.Predeclared {
		owner = global.Name
	}
	_, isOfView := attributeNames[name]
	isKnob := slices.Contains(s.knobNames(), name)
	switch {
	case owner == paramsName && !isKnob:
		return s.program.Errorf(line, `params has no %s; declare it, as in PARAMS = {"%[1]s": 1.0}%s`,
			name, suggest(name, s.knobNames()))
	case owner == mathModule.Name && !mathModule.Members.Has(name):
		return s.program.Errorf(line, "math has no %s; it has %s", name, strings.Join(mathModule.Members.Keys(), ", "))
	case owner == stateName && !sandbox.IsMethod(name):
		return s.program.Errorf(line, "state is a dict; write state[%q]", name)
	case owner != "":
	case isOfView:
		s.reads[name] = true
	case !isKnob && !sandbox.IsMethod(name) && !mathModule.Members.Has(name):
		advice := cmp.Or(sandbox.AdviceOnMethod(name), suggest(name, slices.Sorted(maps.Keys(attributeNames))))
		return s.program.Errorf(line, "nothing has an attribute .%s%s", name, advice)
	}
	return nil
}

// suggest ends a message with the name that the user may have meant, if there is one.
func suggest(name string, valid []string) string {
	if meant := nearest(name, valid); meant != "" {
		return "; the nearest is " + meant
	}
	return ""
}
