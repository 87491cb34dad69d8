package spec

import (
	"bytes"
	"errors"
	"testing"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/model/modeltest"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// small has no File, so that the fuzzer opens nothing.
type small struct{ model.Model }

func (small) Describe() model.Description {
	d := modeltest.Toy{}.Describe()
	d.Params = []model.Param{
		modeltest.Named("x", model.Param{Default: "1"}, "auto"),
		modeltest.Named("k", model.Param{Type: model.Int, Default: "2"}),
		modeltest.Named("b", model.Param{Type: model.Bool}),
		modeltest.Named("w", model.Param{Type: model.Text, Default: "a"}, "a", "b"),
		modeltest.Named("l", model.Param{Type: model.FloatList, Default: "1,2"}),
	}
	return d
}

// FuzzParse wants bad input, or a spec that reads back from its JSON as itself.
func FuzzParse(f *testing.F) {
	f.Add([]byte("%YAML 1.2\n---\nreps: 2\nparams: {x: &a [1,5, 2], k: *a}\nzip: [x, k]\nwhere: all(l, "+
		"{# > x}) or w == 'a'"), "b=true")
	f.Add([]byte(`{"studies": {"s": {"sample": {"points": 3, "params": {"x": [1, 2], "w": ["a"]}}, "baseline": {"w": "a"}}}}`), "k=1:9:2")
	f.Add([]byte("params:\n  x: {from: 1, to: 9, count: 3, log: true}\n  l: [[1], default]\nwhere: ! b"), "l=1,2")
	f.Fuzz(func(t *testing.T, text []byte, setting string) {
		s, err := Parse(small{}, "s", text, Overrides{Set: []string{setting}})
		if err != nil {
			if !errors.Is(err, usererr.Err) {
				t.Error(err)
			}
			return
		}
		for _, study := range s.Studies {
			if study.Where != nil {
				_, _ = study.Where.NewEvaluator(1).Keeps(&model.Point{Catalog: s.Catalog,
					Values: s.Catalog.Defaults}) // it must only end
			}
		}
		root, err := asNode(syntax.ParseJSON("stored", s.JSON()))
		if err != nil {
			t.Fatal(err)
		}
		if again, err := read(small{}, root, "stored", copies{}, Overrides{}); err != nil ||
			!bytes.Equal(again.JSON(), s.JSON()) {
			t.Errorf("%s reads back otherwise: %v", s.JSON(), err)
		}
	})
}

func TestAGuessedEncodingIsNoted(t *testing.T) {
	for text, want := range map[string]int{"name: \xcc\xe5": 1, "name: Ме": 0, "\xff\xfe{\x00}\x00": 0} {
		s, err := Parse(small{}, "s", []byte(text), Overrides{})
		if err != nil || len(s.Notes) != want {
			t.Errorf("%q: %v; want %d notes", text, err, want)
		}
	}
}
