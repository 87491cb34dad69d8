package app

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/command"
	"github.com/rtsweep/rtsweep/sweep/program"
)

// programFlags are the flags that make another process the model.
type programFlags struct {
	program, command string
	inRunDir         bool
	runTimeout       time.Duration
}

// A closingModel is a model with processes to end.
type closingModel interface {
	sweep.Model
	Close() error
}

// withProgram adds the flags --program and --command to a subcommand. Nothing
// but these flags ever starts another process, so opening a spec or a folder
// cannot run someone else's code.
func (a *app) withProgram(sub *cobra.Command) *cobra.Command {
	var f programFlags
	flags := sub.Flags()
	flags.StringVar(&f.command, "command", "", "run this `COMMAND` for each run, with each {name} filled in")
	flags.BoolVar(&f.inRunDir, "in-run-dir", false, "start --command in the run's own folder, which is {dir}")
	flags.StringVar(&f.program, "program", "", "use this `COMMAND` as the model; it speaks in lines of JSON")
	flags.DurationVar(&f.runTimeout, "run-timeout", 0,
		"fail a run of --command or --program that takes over `DUR` (default: never)")
	flags.IntVar(&a.cpusPerRun, "cpus-per-run", 1, "give each run `N` CPUs, which divides the workers")
	run := sub.RunE
	sub.RunE = func(sub *cobra.Command, args []string) error {
		isOwn := !flags.Changed("program") && !flags.Changed("command")
		switch {
		case a.cpusPerRun < 1 || a.cpusPerRun > maxWorkers:
			return usagef("--cpus-per-run is %d; it must be from 1 to %d", a.cpusPerRun, maxWorkers)
		case flags.Changed("program") && flags.Changed("command"):
			return usagef("give either --command or --program")
		case f.inRunDir && !flags.Changed("command"):
			return usagef("--in-run-dir goes with --command")
		case flags.Changed("run-timeout") && (f.runTimeout <= 0 || isOwn):
			return usagef("--run-timeout goes with --command or --program, and must be above 0, such as 30s")
		case isOwn:
			return run(sub, args)
		}
		programRuns.Store(true)
		defer programRuns.Store(false)
		model, err := a.startModel(sub, &f)
		if err != nil {
			return err
		}
		// After a signal, this process may exit without returning here. So the
		// model is also closed as soon as the context ends.
		defer context.AfterFunc(sub.Context(), func() {
			_ = model.Close() // The call of Close below reports any failure.
			programRuns.Store(false)
		})()
		a.model, a.scheduling = model, nil
		return errors.Join(run(sub, args), model.Close())
	}
	return sub
}

func (a *app) startModel(sub *cobra.Command, f *programFlags) (closingModel, error) {
	note := func(message string) { a.interject("note: " + message) }
	flags := sub.Flags()
	if flags.Changed("program") {
		options := program.Options{RunTimeout: f.runTimeout, CPUsPerRun: a.cpusPerRun, Hurry: hurry, Note: note}
		return program.StartWith(sub.Context(), f.program, options)
	}
	options := command.Options{
		InRunDir: f.inRunDir, RunTimeout: f.runTimeout, CPUsPerRun: a.cpusPerRun, Hurry: hurry, Note: note,
	}
	if rep, err := flags.GetInt64("rep"); err == nil {
		options.TrialRep = max(0, rep) // sim must not fail for another rep than its own.
	}
	// Only the subcommands that add to a results folder have these flags.
	if flags.Lookup("keep-going") != nil {
		options.KeepGoing, _ = flags.GetBool("keep-going")
		options.Retries, _ = flags.GetInt("retries")
		dir, _ := flags.GetString("output")
		options.FolderOf = func(specName string) string { return cmp.Or(dir, defaultResultsDir(specName)) }
	}
	return command.New(f.command, options)
}

// runsCommand reports whether the model is an unchanged command, which its spec declares.
func (a *app) runsCommand() bool {
	_, isCommand := a.model.(*command.Model)
	return isCommand
}

// runsAtOnce returns how many runs fit on some CPUs.
func (a *app) runsAtOnce(cpus int) int { return max(1, cpus/max(1, a.cpusPerRun)) }
