// Package command makes a sweep.Model out of a command that knows nothing of sweeps. Each run is one process:
//
//	./sim --load {load} --seed {seed32} --out {dir}/stats.json
//
// The spec declares the model. Its params become the placeholders, and its outputs say where the metrics are found.
// docs/programs.md has the rules.
//
// [New] checks that the command can start. When a spec is loaded, declare.go checks the placeholders
// (placeholder.go) against its parameters, and each point's values against the place where they go (values.go). A
// run then fills the placeholders and starts the process (launch.go), reads the metrics from what that has printed or
// written (reading.go, or discover.go if the spec has no outputs), and keeps its files (files.go).
package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/process"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Options say how to run a command.
type Options struct {
	// InRunDir starts each process in the run's own folder, and not in the working directory.
	InRunDir bool
	// RunTimeout, if above 0, fails a run that has not ended in that time.
	RunTimeout time.Duration
	// CPUsPerRun is the number of threads for each of the command's numerical libraries. The default is 1.
	CPUsPerRun int

	// FolderOf, if not nil, returns the results folder for a spec's name. If that has runs, their columns are kept,
	// and no trial run is needed.
	FolderOf func(specName string) string
	// TrialRep is the rep of the trial run. Retries and KeepGoing apply to that run, as in [sweep.Options].
	TrialRep  int64
	Retries   int
	KeepGoing bool

	// Grace is the time from asking a process and its children to end until they are killed. The default is 5 s.
	Grace time.Duration
	// Hurry cuts the time of Grace short, once it is closed.
	Hurry <-chan struct{}
	// Note, if not nil, is told what the user should know while runs are under way. Any goroutine may call it.
	Note func(message string)
}

// A Model is a command as a sweep.Model. It must be closed.
//
// It has no parameters or metrics of its own, and can be given only to the functions of package sweep, which take
// those from the spec. So it cannot be wrapped in another model.
type Model struct {
	record  *output.Command
	options Options
	words   []text
	// executable is the absolute path of the first word, or "" if that has a placeholder.
	executable string
	workDir    string
	build      string
	env        []string
	supervisor *process.Supervisor
}

const flag = usererr.Place("--command")

// modelName is the same for all commands, since the text of a command is no part of a point's id.
const modelName = "command"

// New checks a command, and runs nothing. The command is split into words as a shell would, but nothing in it is
// expanded. On Windows its backslashes are kept.
func New(line string, options Options) (*Model, error) {
	words, err := process.Split(line, flag)
	if err != nil {
		return nil, err
	}
	if options.Note == nil {
		options.Note = func(string) {}
	}
	m := &Model{options: options, record: &output.Command{Text: line, InRunDir: options.InRunDir}}
	m.record.RunLimits = output.RunLimits{Timeout: options.RunTimeout, CPUs: options.CPUsPerRun}
	for _, word := range words {
		m.words = append(m.words, parseText(word))
	}
	if m.workDir, err = os.Getwd(); err != nil {
		return nil, err
	}
	if err := m.checkExecutable(); err != nil {
		return nil, err
	}
	m.build = process.BuildOf(words, nil)
	m.env = process.Environment(os.Environ(), words, options.CPUsPerRun)
	m.supervisor = process.NewSupervisor(options.Grace, options.Hurry)
	if _, err := m.supervisor.Scratch(); err != nil {
		return nil, errors.Join(err, m.Close())
	}
	return m, nil
}

func (m *Model) checkExecutable() (err error) {
	first := m.words[0]
	switch {
	case len(first.names) == 0:
		if m.executable, err = m.findExecutable(first.literals[0]); err != nil {
			return flag.Errorf("%w", err)
		}
	case first.literals[0] == "":
		return flag.Errorf("it starts with the placeholder {%s}, and a spec may not choose what is run. "+
			"Start with a name or a path of your own, as in ./sim-{%[1]s}", first.names[0])
	}
	return nil
}

// findExecutable returns the absolute path for a command's first word, so that it holds in any folder.
func (m *Model) findExecutable(word string) (string, error) {
	path, err := exec.LookPath(word)
	if err == nil {
		err = process.CheckExecutable(path)
	}
	if _, statErr := os.Stat(word); errors.Is(err, exec.ErrNotFound) && statErr == nil {
		err = fmt.Errorf("%w; for the file here, write ./%s", err, word)
	}
	if err != nil {
		return "", errors.New("cannot start the command, which is run with no shell: " + err.Error())
	}
	if !filepath.IsAbs(path) {
		// The path is not cleaned, as .. may follow a symbolic link.
		path = strings.Join([]string{m.workDir, path}, string(filepath.Separator))
	}
	return path, nil
}

// Close ends every process that is still running, with all the processes that it started, and removes the runs'
// own folders.
func (m *Model) Close() error { return m.supervisor.Close() }

// Describe returns a declaration with no parameters and no metrics.
func (m *Model) Describe() sweep.Description {
	return sweep.Description{Name: modelName, Version: 1, Starter: m.starter()}
}

var errUndeclared = errors.New("a command takes its declaration from a spec, so it cannot be used by itself")

// Resolve returns an error. See [Model].
func (m *Model) Resolve(*sweep.Point) (float64, error) { return 0, errUndeclared }

// NewSimulator returns a simulator whose runs fail. See [Model].
func (m *Model) NewSimulator() sweep.Simulator { return unusable{} }

type unusable struct{}

func (unusable) Run(context.Context, *sweep.Point, uint64, []float64) error { return errUndeclared }

// Undeclared is for package sweep. It returns the model in the form that a spec can declare.
func (m *Model) Undeclared() model.Model { return &undeclared{command: m} }

// starter returns a spec with a line for each placeholder.
func (m *Model) starter() string {
	spec := "reps: 10\n# Give a value, a list such as [1, 2], or {from, to, step}. Every combination is a point.\n" +
		"params:\n"
	for _, name := range namesIn(m.words) {
		if !isReserved(name) {
			spec += "  " + name + ": [1, 2]\n"
		}
	}
	return spec + `# Without outputs, the metrics are the last JSON object on stdout, or else its name=value lines.
# outputs:
#   wait_ms: {pattern: 'mean wait: (\S+)'}           # the last match in stdout, or in a file
#   served: {file: stats.json, key: totals.served}   # a path into JSON, in a file of {dir}
#   seconds: {pattern: 'took (\S+)', volatile: true}  # it may differ when the run is replayed
# templates: [config.ini]                            # copied to {dir}, with its placeholders filled
# keep: [stdout, '*.log']                            # files of {dir} to keep
`
}
