package xmlfile

import (
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
	"github.com/rtsweep/rtsweep/internal/source"
)

// A logger notes each element that it is given.
type logger struct{ *taskfile.File }

func (l logger) Read(e *Element) error {
	l.Note("%s/%s %g", e.Parent, e.Name, e.Number("N", -1))
	return nil
}

func (l logger) End() { l.Note("end of %s", l.FormatName) }

func TestElementsGoToTheSchemaOfTheRoot(t *testing.T) {
	var schemas []Schema
	for _, name := range []string{"x", "y", "z"} {
		newReader := func(f *taskfile.File) Reader { return logger{f} }
		schemas = append(schemas, Schema{strings.ToUpper(name), name, []string{name, name + "2"}, newReader})
	}
	for _, c := range []struct{ text, want string }{
		{`<Y2><A n=" 1.5"><b/></A></Y2>`, "f: /y2 -1|f: y2/a 1.5|f: a/b -1|f: end of y"},
		{"<w/>", "f:1: not a X file or a Y one or a Z one: it starts with <w>, not <x> or <y> or <z>"},
		{"<x/>\n<x/>", "f:2: a second document starts here; give each a file of its own"},
		{"<x>\n<a n='inf'/></x>", `f:2: N is "inf", not a number`},
		{"<x n='1' N='2'/>", "f:1: the attribute N is given twice"},
		{"<x>\n</y>", "f:2: not valid XML: element <x> closed by </y>"},
	} {
		f := &taskfile.File{Source: &source.Source{Path: "f", Text: c.text}}
		if err := Format(schemas...).Read(f); err != nil {
			f.Notes = []string{err.Error()}
		}
		if got := strings.Join(f.Notes, "|"); got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}
