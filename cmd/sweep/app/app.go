// Package app is the sweep command. It turns flags into calls of the other
// packages, and their results into text.
//
// A program of your own gets the whole command from one call. An [Option] adds
// your policy, scheduler, test or partition, or replaces the simulator:
//
//	func main() { app.Main(app.WithPolicy("mine", newPolicy)) }
//
// [Main] handles signals and exits. [Run] does neither, so tests can call it.
//
// Each subcommand is built by one method, such as runCommand, and rootCommand
// lists them all. Results go to stdout. Progress, notes and errors go to
// stderr.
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
	return adding((*experiments.Model).AddScheduler, experiments.Scheduler{Name: name, New: newScheduler})
}

// WithTest adds a value of the parameter test. newTest is called once for each worker.
func WithTest(name string, newTest func() engine.Tester) Option {
	return adding((*experiments.Model).AddTest, experiments.Test{Name: name, New: newTest})
}

// WithPartition adds a value of the parameter partition. newPartition is called once for each worker.
func WithPartition(name string, newPartition func() engine.Partitioner) Option {
	return adding((*experiments.Model).AddPartition, experiments.Partition{Name: name, New: newPartition})
}

func adding[T any](add func(*experiments.Model, T), plugin T) Option {
	return func(a *app) {
		a.additions = append(a.additions, func(m *experiments.Model) { add(m, plugin) })
	}
}

// WithModel replaces the scheduling simulator by another.
func WithModel(model sweep.Model) Option {
	return func(a *app) { a.model = model }
}

type app struct {
	model    sweep.Model
	policies []experiments.Policy
	// additions add the other plug-ins to the built-in model.
	additions []func(*experiments.Model)
	// scheduling is the built-in model. It is nil if WithModel, --program or
	// --command has replaced that.
	scheduling *experiments.Model
	cpusPerRun int
	// program is the name of this executable, which starts every message.
	program string
	// Results go to stdout; progress, notes and errors to stderr.
	stdout, stderr io.Writer
	// bar is the progress bar of the sweep that is under way. barMutex guards
	// bar, and also stderr while a sweep is under way.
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

// Run runs a command line, and returns its exit code. The code is 0 when the
// command is complete, 1 for a failure, and 2 for bad input. If a signal has
// interrupted [Main], it is 128 plus the signal's number.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, options ...Option) int {
	out := &checkedWriter{Writer: stdout}
	a := &app{stdout: out, stderr: stderr, program: filepath.Base(os.Args[0])}
	for _, option := range options {
		option(a)
	}
	if a.model == nil {
		a.scheduling = experiments.New(a.policies...)
		for _, add := range a.additions {
			add(a.scheduling)
		}
		a.model = a.scheduling
	}
	root := a.rootCommand()
	parsed := false // Any error before the command line is parsed is a mistake of usage.
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		err := command.ValidateRequiredFlags()
		parsed = err == nil
		return err
	}
	root.SetArgs(append([]string{}, args...))
	command, err := root.ExecuteContextC(ctx)
	if err == nil && out.err != nil {
		err = fmt.Errorf("writing the output: %w", out.err)
		parsed = true
	}
	signalled, wasSignalled := errors.AsType[interruption](context.Cause(ctx))
	switch {
	case err == nil:
		return 0
	case signalled.signal == syscall.SIGPIPE && errors.Is(err, syscall.EPIPE):
		return signalled.exitCode() // Like any command before "| head", it ends without a message.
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
		Version: fmt.Sprintf("%s (model %s version %d, results format %d)",
			sweep.ToolVersion(), d.Name, d.Version, output.FormatVersion),
		SilenceErrors: true, SilenceUsage: true,
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.AddCommand(a.statusCommand(), a.failuresCommand(), a.summaryCommand(), a.worstCommand(), a.effectsCommand(),
		a.bestCommand(), a.compareCommand(), a.exportCommand(), a.filesCommand(), a.reportCommand(), a.figureCommand())
	for _, needsModel := range []*cobra.Command{
		a.runCommand(), a.planCommand(), a.initCommand(), a.paramsCommand(),
		a.simCommand(), a.verifyCommand(), a.upgradeCommand(), a.submitCommand(),
	} {
		root.AddCommand(a.withProgram(needsModel))
	}
	if a.scheduling != nil {
		root.AddCommand(a.taskSetsCommand(), a.shrinkCommand())
	}
	return root
}

// onFolder makes the body of a command whose argument is a results folder. The
// body opens the folder, and then calls run.
func (a *app) onFolder(run func(context.Context, *sweep.Results) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		results, err := sweep.Open(command.Context(), a.model, args[0])
		if err != nil {
			return err
		}
		return run(command.Context(), results)
	}
}

// oneArg requires exactly one argument. Unlike cobra.ExactArgs, its error names
// that argument.
func oneArg(name string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("expected one %s, got %d arguments", name, len(args))
		}
		return nil
	}
}
