package command

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/command/internal/harvest"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/process"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A discovery holds the metrics of a spec with no outputs. They are the numbers that a trial run has printed:
//
//	stdout    {"load": 0.5, "queue": "fifo", "wait": {"mean": 2.5}, "is-stable": true}
//	metrics   wait_mean, is_stable        (load is a parameter, and queue is no number)
type discovery struct {
	metrics []model.Metric
	notes   []usererr.Note
	// noted holds the names of the extra numbers that the user has been told of.
	noted sync.Map
}

// useDiscovery takes the metrics from the results folder, or else from the trial run. If there is neither, the
// discovery is empty, and the first run that succeeds fills it.
func (d *declared) useDiscovery(tried *discovery) {
	d.sources = []*source{{name: model.Stdout, want: harvest.Want{All: true}}}
	if d.discovery = tried; tried == nil {
		d.discovery = discoveryIn(d.outline.Known)
	}
	if len(d.discovery.metrics) == 0 {
		d.setMetrics([]model.Metric{newMetric("_not_yet_known", model.Float)}) // A model needs a metric.
	} else {
		d.setMetrics(d.discovery.metrics)
	}
}

// discoveryIn returns what the trial run of a results folder has shown. The manifest may be nil.
func discoveryIn(manifest *output.Manifest) *discovery {
	found := new(discovery)
	if manifest == nil {
		return found
	}
	for _, known := range manifest.Metrics {
		if known.Name == output.ThresholdMetric && manifest.HasThreshold() {
			break // the rest are not the command's
		}
		kind := slices.Index([]output.Type{output.Float, output.Int, output.Bool}, known.Type)
		found.metrics = append(found.metrics, newMetric(known.Name, model.Type(max(0, kind))))
	}
	for _, text := range manifest.Notes {
		if strings.HasPrefix(text, leftOutStart) {
			found.notes = append(found.notes, usererr.Note{Text: text})
		}
	}
	return found
}

func newMetric(name string, kind model.Type) model.Metric {
	return model.Metric{Type: kind, Metric: output.Metric{Column: output.Column{Name: name, Type: kind.Column()}}}
}

// provisional is a command whose discovery is empty. It is a [model.Provisional].
type provisional struct{ *declared }

func (p provisional) Trial() model.Trial {
	return model.Trial{Rep: p.options.TrialRep, Retries: p.options.Retries, KeepGoing: p.options.KeepGoing}
}

func (p provisional) Settled() model.Model { return &undeclared{command: p.Model, tried: p.discovery} }

func (p provisional) NewSimulator() model.Simulator { return &trial{launcher(p)} }

// A trial is a launcher that explains a long wait.
type trial struct{ launcher }

const longTrial = 5 * time.Second

func (t *trial) Launch(ctx context.Context, point *model.Point, occasion model.Occasion,
	metrics []float64) (model.Cost, error) {
	defer time.AfterFunc(longTrial, func() {
		t.options.Note("still waiting for a trial run, which shows the names of the metrics; " +
			"a spec with outputs needs none")
	}).Stop()
	return t.launcher.Launch(ctx, point, occasion, metrics)
}

var notForNames = regexp.MustCompile(`\W+`)

// printed returns the values on stdout, under the names that their columns would have.
func (r *run) printed() ([]harvest.Value, error) {
	found := r.stdout.found
	values := found.Object
	if found.Broken != "" && (values != nil || found.Pairs == nil) {
		return nil, badAnswer("the last JSON object on stdout is not valid: %s", process.Quoted([]byte(found.Broken)))
	}
	if values == nil {
		values = found.Pairs
	}
	if len(values) > harvest.MaxValues {
		return nil, badAnswer("stdout has over %d values; name the metrics under outputs", harvest.MaxValues)
	}
	written := map[string]string{}
	for i, v := range values {
		name := notForNames.ReplaceAllString(v.Name, "_")
		if other, isTaken := written[name]; isTaken {
			return nil, badAnswer("stdout has both %q and %q, which would be one column; "+
				"name the metrics under outputs", other, v.Name)
		}
		written[name] = v.Name
		if name == "" || name[0] <= '9' {
			name = "_" + name
		}
		values[i].Name = name
	}
	return values, nil
}

func (r *run) readDiscovered(metrics []float64) error {
	values, err := r.printed()
	if err != nil {
		return err
	}
	if len(r.discovery.metrics) == 0 {
		return r.discover(values)
	}
	for i, m := range r.discovery.metrics {
		place := slices.IndexFunc(values, func(v harvest.Value) bool { return v.Name == m.Name })
		if place < 0 {
			return badAnswer("there is no value of the metric %s in stdout%s", m.Name, r.endOf(r.sources[0]))
		}
		if metrics[i], err = numberOf(values[place].Text, m.Type); err != nil {
			return badAnswer("the metric %s %w", m.Name, err)
		}
		values = slices.Delete(values, place, place+1)
	}
	for _, extra := range values {
		if !isValue(extra.Text) || !r.isFree(extra.Name) {
			continue
		}
		if _, wasNoted := r.discovery.noted.LoadOrStore(extra.Name, true); !wasNoted {
			r.options.Note(fmt.Sprintf("a run has printed %s, which the trial run did not, so it is not stored; "+
				"to store it, name the metrics under outputs", extra.Name))
		}
	}
	return nil
}

func isValue(text string) bool {
	_, err := numberOf(text, model.Float)
	return err == nil
}

// isFree reports whether a metric may have a name. Many programs print their own parameters too.
func (d *declared) isFree(name string) bool {
	isParam := func(p model.Param) bool { return p.Name == name }
	return model.IsFreeName(name) && !isReserved(name) && !slices.ContainsFunc(d.outline.Params, isParam)
}

// discover makes a metric of each number. A whole number gets a float column, as later runs may have fractions.
func (r *run) discover(values []harvest.Value) error {
	var metrics []model.Metric
	var taken, texts []string
	for _, v := range values {
		switch {
		case !isValue(v.Text):
			if r.isFree(v.Name) {
				texts = append(texts, v.Name)
			}
		case !r.isFree(v.Name):
			taken = append(taken, v.Name)
		case strings.EqualFold(v.Text, "true") || strings.EqualFold(v.Text, "false"):
			metrics = append(metrics, newMetric(v.Name, model.Bool))
		default:
			metrics = append(metrics, newMetric(v.Name, model.Float))
		}
	}
	if metrics == nil {
		return badAnswer("found no metric. Say under outputs where they are, or print a JSON object, or lines that "+
			"start with name=number. Nothing else counts in stdout%s", r.endOf(r.sources[0]))
	}
	r.discovery.metrics = metrics
	r.discovery.noteLeftOut(taken, "a parameter or a column of the sweep has the name")
	r.discovery.noteLeftOut(texts, "the trial run gave no plain number")
	if found := r.stdout.found; found.Object != nil {
		var passed []string
		for _, pair := range found.Pairs {
			if isValue(pair.Text) && r.isFree(pair.Name) {
				passed = append(passed, pair.Name+"=")
			}
		}
		r.discovery.noteLeftOut(passed, "the metrics come from a JSON object; for both, name them under outputs")
	}
	return nil
}

const leftOutStart = "what the command prints as "

func (d *discovery) noteLeftOut(names []string, why string) {
	const most = 10
	if len(names) == 0 {
		return
	}
	listed := strings.Join(names[:min(len(names), most)], ", ")
	if len(names) > most {
		listed += fmt.Sprintf(" and %d more", len(names)-most)
	}
	d.notes = append(d.notes, usererr.Note{Text: leftOutStart + listed + " is not stored, as " + why})
}
