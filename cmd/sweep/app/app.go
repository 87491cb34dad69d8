// Package app is the sweep command: flags in, text out. A program of your own
// gets the whole command, with its policy, scheduler or simulator, from one call:
//
//	func main() { app.Main(app.WithPolicy("mine", newPolicy)) }
package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

// An Option extends the command.
type Option func(*app)

// WithPolicy adds a value of the parameter policy. newPolicy is called once for each worker.
func WithPolicy(name string, newPolicy func() engine.Policy) Option {
	return func(a *app) { a.policies = append(a.policies, experiments.Policy{Name: name, New: newPolicy}) }
}

// WithScheduler adds a value of the parameter scheduler. newScheduler is called once for each worker.
func WithScheduler(name string, newScheduler func() engine.Scheduler) Option {
	return func(a *app) {
		a.schedulers = append(a.schedulers, experiments.Scheduler{Name: name, New: newScheduler})
	}
}

// WithModel replaces the scheduling simulator by another.
func WithModel(model sweep.Model) Option {
	return func(a *app) { a.model = model }
}

type app struct {
	model      sweep.Model
	policies   []experiments.Policy
	schedulers []experiments.Scheduler
	// scheduling is the model, unless that was replaced.
	scheduling *experiments.Model
	program    string
	// Results go to stdout; progress, notes and errors to stderr.
	stdout, stderr io.Writer
	// barMutex guards bar, which is that of the sweep under way, and stderr while there is one.
	barMutex sync.Mutex
	bar      *progress
}

// Main runs the command line of the process, and exits.
func Main(options ...Option) {
	ctx, interrupt := onSignal(context.Background())
	watchStopFile(interrupt)
	stdout, stderr := watchStreams(interrupt)
	os.Exit(Run(ctx, os.Args[1:], stdout, stderr, options...))
}

// Run runs a command line, and returns its exit code: 0 when complete, 1 for a
// failure, 2 for bad input, and 128 plus the signal when [Main] was interrupted.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, options ...Option) int {
	out := &checkedWriter{Writer: stdout}
	a := &app{stdout: out, stderr: stderr, program: filepath.Base(os.Args[0])}
	for _, option := range options {
		option(a)
	}
	if a.model == nil {
		a.scheduling = experiments.New(a.policies...)
		for _, s := range a.schedulers {
			a.scheduling.AddScheduler(s)
		}
		a.model = a.scheduling
	}
	root, parsed := a.rootCommand(), false
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		err := command.ValidateRequiredFlags()
		parsed = err == nil
		return err
	}
	root.SetArgs(append([]string{}, args...))
	command, err := root.ExecuteContextC(ctx)
	if err == nil && out.err != nil {
		err, parsed = fmt.Errorf("writing the output: %w", out.err), true
	}
	signalled, wasSignalled := errors.AsType[interruption](context.Cause(ctx))
	switch {
	case err == nil:
		return 0
	case signalled.signal == syscall.SIGPIPE && errors.Is(err, syscall.EPIPE):
		return signalled.exitCode() // like any command before "| head", it ends without a word
	case wasSignalled:
		if errors.Is(err, context.Canceled) {
			err = signalled
		}
		a.say("%v", err)
		return signalled.exitCode()
	case !parsed:
		a.say("%s\nsee: %s --help", strings.TrimSpace(err.Error()), command.CommandPath())
		return 2
	}
	a.say("%v", err)
	if errors.Is(err, sweep.ErrBadInput) || errors.Is(err, report.ErrOption) {
		return 2
	}
	return 1
}

// A checkedWriter remembers a failed write, so that printing need not check each.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (n int, err error) {
	if n, err = w.Writer.Write(p); err != nil {
		w.err = err
	}
	return n, err
}

func (a *app) say(format string, args ...any) {
	fmt.Fprintf(a.stderr, "%s: %s\n", a.program, strings.Map(harmless, fmt.Sprintf(format, args...)))
}

// harmless replaces the control characters of users' files, which a terminal would obey.
func harmless(r rune) rune {
	if unicode.IsControl(r) && r != '\n' && r != '\t' {
		return unicode.ReplacementChar
	}
	return r
}

func (a *app) warn(message string) { a.say("warning: %s", message) }

// interject says something from any goroutine, on a line that is clear of the progress bar.
func (a *app) interject(message string) {
	a.withBar(func() {
		if a.bar != nil {
			a.bar.clear()
		}
		a.say("%s", message)
	})
}

func (a *app) withBar(use func()) {
	a.barMutex.Lock()
	defer a.barMutex.Unlock()
	use()
}

// A usageError is bad input on the command line.
type usageError struct{ error }

func (usageError) Is(target error) bool { return target == sweep.ErrBadInput }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func (a *app) rootCommand() *cobra.Command {
	d := a.model.Describe()
	root := &cobra.Command{
		Use:   a.program,
		Short: "Run a simulator over grids of parameters, on all CPUs or a Slurm cluster, into Parquet",
		Example: `  sweep run paper                  reproduce the paper's four experiments
  sweep init > mine.yaml           start a spec of your own
  sweep run mine.yaml              run it, resume it or extend it
  sweep sim --gantt run.svg        look at one run`,
		Version:       fmt.Sprintf("%s (model %s version %d, results format %d)", sweep.ToolVersion(), d.Name, d.Version, output.FormatVersion),
		SilenceErrors: true, SilenceUsage: true,
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.AddCommand(a.statusCommand(), a.summaryCommand(), a.worstCommand(), a.effectsCommand(), a.compareCommand(), a.exportCommand(), a.reportCommand())
	for _, needsModel := range []*cobra.Command{
		a.runCommand(), a.planCommand(), a.initCommand(), a.paramsCommand(), a.simCommand(), a.verifyCommand(), a.upgradeCommand(), a.submitCommand(),
	} {
		root.AddCommand(a.withProgram(needsModel))
	}
	return root
}

// oneArg names the argument that is missing.
func oneArg(name string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("expected one %s, got %d arguments", name, len(args))
		}
		return nil
	}
}
