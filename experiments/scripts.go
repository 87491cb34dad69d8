package experiments

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/script"
	"github.com/rtsweep/rtsweep/experiments/internal/metric"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// Extend implements sweep.Extensible. It returns a model that has the scripts as plug-ins.
func (m *Model) Extend(files []sweep.Extension) (_ sweep.Model, notes []string, err error) {
	defer script.Recover(&err)
	extended := &Model{plugins: m.plugins.Clone(), hasScripts: true}
	plugins := &extended.plugins
	for _, file := range files {
		kind := script.Kind(m.params.Params()[file.Param].Name)
		loaded, err := script.Load(kind, shownPath(file), file.Data)
		if err != nil {
			return nil, nil, err
		}
		var knobs []engine.Param
		switch kind {
		case script.Policy:
			knobs = addScript(&plugins.Policies, file.Name, loaded)
		case script.Scheduler:
			knobs = addScript(&plugins.Schedulers, file.Name, loaded)
		case script.Test:
			knobs = addScript(&plugins.Tests, file.Name, loaded)
		case script.Partition:
			knobs = addScript(&plugins.Partitions, file.Name, loaded)
		}
		// The scripts before this one have passed these checks, so any fault is this one's.
		if err := m.checkKnobNames(loaded, knobs); err != nil {
			return nil, nil, err
		}
		if err := param.CheckShared(plugins); err != nil {
			return nil, nil, loaded.ParamsError("%w", err)
		}
		for _, note := range loaded.Notes {
			notes = append(notes, file.Name+":"+note)
		}
	}
	extended.declareParams()
	return extended, notes, nil
}

// shownPath returns what messages call a script. The copy in a results folder is named by its hash, which says nothing.
func shownPath(file sweep.Extension) string {
	if filepath.Base(file.Path) != filepath.Base(file.Name) {
		return file.Name
	}
	return file.Path
}

// addScript adds a script to a registry, and returns its parameters.
func addScript[T any](registry *plugin.Registry[T], name string, loaded *script.Script) []engine.Param {
	registry.Add(name, plugin.Script, func() T { return loaded.New().(T) })
	return registry.Get(name).Traits.Params
}

func (m *Model) checkKnobNames(loaded *script.Script, knobs []engine.Param) error {
	for _, knob := range knobs {
		place := m.params.PlaceOf(knob.Name)
		isMetric := slices.ContainsFunc(metric.Declare(), func(m sweep.Metric) bool { return m.Name == knob.Name })
		switch {
		case place >= 0 && place < param.Count:
			return loaded.ParamsError("%s is a built-in parameter; give yours another name", knob.Name)
		case isMetric || !sweep.IsFreeName(knob.Name) || knob.Name == "reps":
			return loaded.ParamsError("the results already use the name %s; give your parameter another", knob.Name)
		}
	}
	return nil
}

// runScripts performs a run in which a script may fail.
func (s *simulator) runScripts(ctx context.Context, p *sweep.Point, seed uint64, values []float64) (err error) {
	hasReturned := false
	defer func() {
		if !hasReturned {
			// The engine was cut short in the middle of an event, and the next run must not see any of that.
			s.engine = engine.Simulator{Trace: s.engine.Trace}
		}
	}()
	defer script.Recover(&err)
	s.host.Context = ctx
	err = s.run(ctx, p, seed, values)
	hasReturned = true
	return err
}

// RunPrinting performs a run, and returns its row. It writes what the run's scripts print, even if the run fails.
func (m *Model) RunPrinting(ctx context.Context, run *sweep.Replay, prints io.Writer) (*output.Batch, error) {
	s := m.simulatorFor(run)
	s.host.KeepsPrints = true
	row, err := run.Run(ctx, s)
	for _, line := range s.host.TakePrints() {
		fmt.Fprintln(prints, line)
	}
	return row, err
}
