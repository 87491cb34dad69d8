package model_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/model/modeltest"
)

// edited is the toy with a change to its declaration.
type edited struct {
	modeltest.Toy
	edit func(*model.Description)
}

func (e edited) Describe() model.Description {
	d := e.Toy.Describe()
	e.edit(&d)
	return d
}

func catalogOf(t *testing.T, m model.Model) *model.Catalog {
	t.Helper()
	c, err := model.NewCatalog(m)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// identify resolves the point that has some "name=value" settings, and returns its id and its workload.
func identify(t *testing.T, m model.Model, settings ...string) (output.PointID, uint64) {
	t.Helper()
	c := catalogOf(t, m)
	point := &model.Point{Catalog: c, Values: slices.Clone(c.Defaults)}
	for _, setting := range settings {
		name, text, _ := strings.Cut(setting, "=")
		param := slices.Index(c.Names, name)
		value, err := c.Parse(param, text, "s")
		if err != nil {
			t.Fatal(err)
		}
		point.Values[param] = value
	}
	if _, err := point.Resolve(); err != nil {
		t.Fatal(err)
	}
	return point.Identify([2]uint64{1, 2})
}

func TestWhatChangesAnID(t *testing.T) {
	toy := modeltest.Toy{}
	grown := edited{edit: func(d *model.Description) {
		d.Params = append(d.Params, modeltest.Named("extra", model.Param{Default: "7"}))
	}}
	versioned := edited{edit: func(d *model.Description) {
		d.Params[modeltest.Method].Versions = map[string]int{"b": 1}
	}}
	id, workload := identify(t, toy, "method=b", "size=4", "rate=0.25")
	for _, c := range []struct {
		model                model.Model
		settings             string
		sameID, sameWorkload bool
	}{
		{toy, "method=b size=4.0 rate=auto gain=1", true, true},
		{grown, "method=b size=4 rate=0.25", true, true},
		{grown, "method=b size=4 rate=0.25 extra=8", false, false},
		{toy, "method=c size=4 rate=0.25", false, true},
		{toy, "method=b size=5 rate=0.25", false, false},
		{versioned, "method=b size=4 rate=0.25", false, true},
	} {
		otherID, otherWorkload := identify(t, c.model, strings.Fields(c.settings)...)
		if (otherID == id) != c.sameID || (otherWorkload == workload) != c.sameWorkload {
			t.Errorf("%s: same id %t, same workload %t", c.settings, otherID == id, otherWorkload == workload)
		}
	}
}

func TestParseDecimal(t *testing.T) {
	for text, want := range map[string]float64{"1_000": 1000, "-.5": -0.5, "010": 10, "2.": 2, "1E3": 1000} {
		if got, ok := model.ParseDecimal(text); !ok || got != want {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
	for _, text := range []string{"", "NaN", "inf", "0x10", "1,5", "_1", "1e999"} {
		if _, ok := model.ParseDecimal(text); ok {
			t.Errorf("%q is taken for a number", text)
		}
	}
}

func TestRanges(t *testing.T) {
	want := []string{"a, b, c", "[1, 1e9]", "(0, 1000], auto", "a number", "a list of numbers", "a file"}
	for i, p := range catalogOf(t, modeltest.Toy{}).Params {
		if p.Range() != want[i] {
			t.Errorf("%s takes %s, want %s", p.Name, p.Range(), want[i])
		}
	}
}

func TestBadDeclarations(t *testing.T) {
	for want, edit := range map[string]func(*model.Description){
		"declares no metric":       func(d *model.Description) { d.Metrics = nil },
		"must be a Float, an Int":  func(d *model.Description) { d.Metrics[0].Type = model.Text },
		`unknown metric "cots"`:    func(d *model.Description) { d.Metrics[0].PartOf = "cots" },
		`name "rep" is taken`:      func(d *model.Description) { d.Params[0].Name = "rep" },
		`unknown parameter "sise"`: func(d *model.Description) { d.Params[0].ReadWith = []string{"sise"} },
		"bad default: size is 0":   func(d *model.Description) { d.Params[modeltest.Size].Default = "0" },
	} {
		if _, err := model.NewCatalog(edited{edit: edit}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
