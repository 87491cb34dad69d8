package experiments

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/internal/rerun"
	"github.com/rtsweep/rtsweep/sweep"
)

// A loggedModel writes down what becomes of each point. It accepts them all, so that a grid goes on after a refusal.
type loggedModel struct {
	*Model
	runsEveryRule bool
	params        int
	log           []string
	refusals      int
}

func (m *loggedModel) Resolve(p *sweep.Point) (float64, error) {
	if tracker := rerun.Of(p); m.runsEveryRule && tracker != nil {
		tracker.Wrote(0, nil) // a point that something else has written to is resolved from scratch
	}
	seconds, err := m.Model.Resolve(p)
	m.log = append(m.log, fmt.Sprintln(p, seconds, err))
	if err != nil {
		m.refusals++
		for param := range m.params {
			p.SetNull(param)
		}
	}
	return seconds, nil
}

// drawGrid returns a spec in which a few parameters of a drawn point vary, and saves its files in a folder.
func drawGrid(t *testing.T, model *Model, params []sweep.Param, seed uint64, dir string) string {
	t.Helper()
	d := newDrawing(model, params, seed)
	lists := map[string][]string{}
	add := func(name string) {
		written := d.values[name].stretched(1)
		if content, isFile := d.files[written]; isFile {
			written = fmt.Sprint(len(lists[name]), written)
			must(t, os.WriteFile(filepath.Join(dir, written), []byte(content.stretched(1)), 0o666))
		}
		lists[name] = append(lists[name], written)
	}
	for name := range d.values {
		add(name)
	}
	// Half the grids are small enough for one lane, which then sees every change.
	axes := 3 + 2*int(seed%2)
	for _, i := range rand.New(rand.NewPCG(seed, 1)).Perm(len(params))[:axes] {
		p := &params[i]
		if d.chance(0.3) {
			p = &params[slices.IndexFunc(params, func(p sweep.Param) bool { return p.Name == busyParams[i%len(busyParams)] })]
		}
		lists[p.Name] = append(lists[p.Name], "default")
		for len(lists[p.Name]) < 3 {
			d.draw(p)
			add(p.Name)
		}
	}
	spec := "params:\n"
	for _, name := range slices.Sorted(maps.Keys(lists)) {
		spec += fmt.Sprintf("  %s: [%s]\n", name, strings.Join(lists[name], ", "))
	}
	return spec
}

// busyParams are those that the most rules look at.
var busyParams = []string{"policy", "scheduler", "placement", "test", "cores", "chip", "task_file", "generator"}

func TestSkippedRulesChangeNothing(t *testing.T) {
	model := New()
	params := model.Describe().Params
	path := filepath.Join(t.TempDir(), "grid.yaml")
	accepted := 0
	for seed := range uint64(60) {
		spec := drawGrid(t, model, params, seed, filepath.Dir(path))
		var outcomes [2][]string
		for i := range outcomes {
			logged := &loggedModel{Model: model, runsEveryRule: i == 0, params: len(params)}
			plan, err := sweep.Parse(t.Context(), logged, path, []byte(spec), sweep.Overrides{})
			outcomes[i] = append(logged.log, fmt.Sprint(err))
			if err == nil {
				outcomes[i] = append(outcomes[i], fmt.Sprint(plan.Notes(), plan.Manifest().Plan))
			}
			accepted += len(logged.log) - logged.refusals
		}
		for i, want := range outcomes[0] {
			if got := outcomes[1][min(i, len(outcomes[1])-1)]; got != want {
				t.Fatalf("seed %d, step %d:\n%s\ngot  %s\nwant %s", seed, i, spec, got, want)
			}
		}
	}
	if accepted < 2000 {
		t.Errorf("only %d points were accepted, which shows too little", accepted)
	}
}
