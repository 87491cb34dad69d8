package app

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/sweep/program"
)

// withProgram adds the flag --program to a command, which makes another process
// the model. Nothing but this flag ever starts such a process, so opening a
// spec or a folder cannot run someone else's code.
func (a *app) withProgram(command *cobra.Command) *cobra.Command {
	var line string
	var runTimeout time.Duration
	flags := command.Flags()
	flags.StringVar(&line, "program", "", "use this `COMMAND` as the model; it speaks in lines of JSON")
	flags.DurationVar(&runTimeout, "run-timeout", 0,
		"fail a run that --program has not answered after `DUR` (default: never)")
	run := command.RunE
	command.RunE = func(command *cobra.Command, args []string) error {
		switch {
		case flags.Changed("run-timeout") && (runTimeout <= 0 || !flags.Changed("program")):
			return usagef("--run-timeout goes with --program, and must be above 0, such as 30s")
		case !flags.Changed("program"):
			return run(command, args)
		}
		programRuns.Store(true)
		defer programRuns.Store(false)
		options := program.Options{RunTimeout: runTimeout, Hurry: hurry}
		options.Note = func(message string) { a.interject("note: " + message) }
		model, err := program.StartWith(command.Context(), line, options)
		if err != nil {
			return err
		}
		// After a signal, this process may exit without returning here. So the
		// model is also closed as soon as the context ends.
		defer context.AfterFunc(command.Context(), func() {
			_ = model.Close() // The call of Close below reports any failure.
			programRuns.Store(false)
		})()
		a.model, a.scheduling = model, nil
		return errors.Join(run(command, args), model.Close())
	}
	return command
}
