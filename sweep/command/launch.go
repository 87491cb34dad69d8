package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/process"
)

// A launcher starts a process for each run. It is a [model.Launcher].
type launcher struct{ *declared }

// Run performs rep 0, and keeps no file. The pool calls Launch in its place.
func (l *launcher) Run(ctx context.Context, point *model.Point, seed uint64, metrics []float64) error {
	_, err := l.Launch(ctx, point, model.Occasion{Seed: seed}, metrics)
	return err
}

func (l *launcher) Launch(ctx context.Context, point *model.Point, occasion model.Occasion,
	metrics []float64) (cost model.Cost, err error) {
	r, err := l.newRun(point, occasion)
	if err != nil {
		return cost, model.Halt{Err: err}
	}
	defer r.remove()
	if err := r.writeTemplates(); err != nil {
		return cost, model.Halt{Err: err}
	}
	cost, err = r.execute(ctx)
	if ctx.Err() != nil {
		return cost, ctx.Err()
	}
	if err == nil {
		err = r.readMetrics(metrics)
	}
	// The files of a failed run are kept too, as they may tell why it failed.
	if keepErr := r.keepFiles(err == nil); keepErr != nil {
		return cost, model.Halt{Err: keepErr}
	}
	if err != nil && r.process != nil {
		err = r.process.Explain(r.withSeeds(err))
	}
	return cost, err
}

func (l *launcher) KeepsFiles() bool { return len(l.outline.Keep) > 0 }

// withSeeds adds the values of the seed's placeholders to an error. No column has them, and a user needs them to
// start the program by hand.
func (r *run) withSeeds(err error) error {
	for _, name := range []string{seedName, seed32Name} {
		if r.mentions("{"+name+"}") || r.mentions(variablePrefix+name) || r.fillsInTemplate(name) {
			err = fmt.Errorf("%w\n{%s} was %s", err, name, r.values[name])
		}
	}
	return err
}

func (d *declared) fillsInTemplate(name string) bool {
	return slices.ContainsFunc(d.templates, func(t template) bool { return slices.Contains(t.text.names, name) })
}

// A run is one process of the command, with its own folder.
type run struct {
	*declared
	occasion model.Occasion
	// values has the text for each placeholder.
	values map[string]string
	dir    string
	// root is nil if the sweep needs nothing from the folder.
	root           *os.Root
	stdout, stderr stream
	process        *process.Process
}

func (d *declared) newRun(point *model.Point, occasion model.Occasion) (*run, error) {
	r := &run{declared: d, occasion: occasion, values: valuesOf(point)}
	if err := r.makeDir(); err != nil {
		return nil, err
	}
	r.values[dirName] = r.dir
	r.values[repName] = strconv.FormatInt(occasion.Rep, 10)
	// A float holds 53 bits exactly, and a signed 32-bit number holds 31.
	r.values[seedName] = strconv.FormatUint(occasion.Seed>>(64-53), 10)
	r.values[seed32Name] = strconv.FormatUint(occasion.Seed>>(64-31), 10)
	if err := errors.Join(r.open(&r.stdout, model.Stdout), r.open(&r.stderr, model.Stderr)); err != nil {
		r.remove()
		return nil, err
	}
	return r, nil
}

func (r *run) launch() (*process.Launch, error) {
	path, err := r.executableFor(r.values)
	l := &process.Launch{Path: path, Env: slices.Grow(slices.Clip(r.env), len(r.values)+1)}
	for _, word := range r.words {
		l.Words = append(l.Words, word.fill(r.values))
	}
	for name, value := range r.values {
		l.Env = append(l.Env, variablePrefix+name+"="+value)
	}
	slices.Sort(l.Env[len(r.env):]) // The same run gets the same environment.
	if r.options.InRunDir {
		l.Dir = r.dir
		l.Env = append(l.Env, "PWD="+r.dir)
		if l.Words[0] != filepath.Base(l.Words[0]) {
			l.Words[0] = path // A program may find its own files by this word.
		}
	}
	if r.stderr.isWanted() {
		l.ReadStderr = r.stderr.read
	}
	return l, err
}

// outputPatience bounds the wait for the end of stdout, which a descendant that we could not find may hold open.
const outputPatience = 2 * time.Second

// execute runs the process to its end, and reads its streams meanwhile.
func (r *run) execute(ctx context.Context) (cost model.Cost, err error) {
	l, err := r.launch()
	if err == nil {
		r.process, err = r.supervisor.Start(l)
	}
	if err != nil {
		return cost, fmt.Errorf("cannot start the command: %w", err)
	}
	p := r.process
	stdoutEnded := make(chan struct{})
	go func() {
		defer close(stdoutEnded)
		r.stdout.read(io.TeeReader(p.Stdout, &r.stdout.tail))
	}()
	cost, hasExited := p.Measure(ctx, r.options.RunTimeout)
	if hasExited {
		p.Finish(stdoutEnded)
	} else {
		p.End()
	}
	select {
	case <-stdoutEnded:
	case <-time.After(outputPatience):
	}
	_ = p.Stdout.Close() // It was only read, so nothing can be lost.
	<-stdoutEnded
	switch {
	case !hasExited:
		return cost, model.Failf(output.CauseTimeout, "the command has not ended within --run-timeout %v",
			r.options.RunTimeout)
	case !p.State().Success():
		return cost, model.Failf(p.Cause(ctx), "the command ended (%v)%s", p.State(), r.lastWords())
	}
	return cost, nil
}

// lastWords quotes the end of stdout for a message, unless that is empty.
func (r *run) lastWords() string {
	if text := shortened(&r.stdout.tail); text != "" {
		return "\nthe end of its stdout:\n" + text
	}
	return ""
}
