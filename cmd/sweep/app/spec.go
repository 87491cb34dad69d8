package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/engine/script"
	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/program"
)

func addOverrides(command *cobra.Command, o *sweep.Overrides) {
	command.Flags().StringArrayVar(&o.Set, "set", nil,
		"set a parameter in every study: `name=value`, name=a,b,c or name=from:to:step")
	command.Flags().StringVar(&o.Reps, "reps", "", "run `N` reps of each point")
	command.Flags().StringVar(&o.Seed, "seed", "", "use seed `N`")
}

func (a *app) specHelp() string {
	help := "SPEC is a YAML or JSON file, - for stdin, or a results folder, whose own spec is then used."
	if names := slices.Sorted(maps.Keys(a.model.Describe().Specs)); len(names) > 0 {
		help += "\nIt may also be a built-in name: " + strings.Join(names, ", ") + "."
	}
	return help
}

// load returns the plan of the spec that a command's argument names, and prints
// the plan's notes.
func (a *app) load(ctx context.Context, source string, overrides sweep.Overrides) (plan *sweep.Plan, err error) {
	if source == "-" {
		plan, err = a.parseStdin(ctx, overrides)
	} else {
		plan, err = sweep.Load(ctx, a.model, source, overrides)
	}
	if err == nil {
		a.showNotes(plan)
		err = a.checkFigures(ctx, plan, source, overrides)
	}
	return plan, err
}

// parseStdin reads a spec from stdin. The spec's file names are relative to the
// working directory.
func (a *app) parseStdin(ctx context.Context, overrides sweep.Overrides) (*sweep.Plan, error) {
	const mostBytes = 1 << 20
	text, err := io.ReadAll(io.LimitReader(os.Stdin, mostBytes+1))
	if err != nil || len(text) > mostBytes {
		return nil, usagef("stdin: %w", cmp.Or(err, errors.New("it is past the limit of 1 MiB for a spec")))
	}
	return sweep.Parse(ctx, a.model, "spec", text, overrides)
}

func (a *app) showNotes(plan *sweep.Plan) {
	for _, note := range plan.Notes() {
		a.say("note: %s", note)
	}
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// resultsDir returns the results folder of a sweep. dir is the value of -o, and
// source is the command's argument.
func (a *app) resultsDir(dir, source string, plan *sweep.Plan) string {
	switch _, builtIn := a.model.Describe().Specs[source]; {
	case dir != "":
		return dir
	case isDir(source) && !builtIn:
		return source
	case isDir(source):
		a.say("note: %s is the built-in spec; for the folder of that name, write ./%[1]s", source)
	}
	return defaultResultsDir(plan.Name())
}

func defaultResultsDir(specName string) string { return filepath.Join("results", specName) }

func (a *app) planCommand() *cobra.Command {
	var overrides sweep.Overrides
	var studies []string
	var asJSON bool
	command := &cobra.Command{
		Use: "plan SPEC", Short: "Check a spec, and estimate its time and disk", Args: oneArg("SPEC"),
		Long: "Check every point of a spec, and estimate its time from a few runs. Nothing is written.\n\n" +
			a.specHelp(),
		Example: "  sweep plan paper\n  sweep plan mine.yaml --reps 10000 --json",
		RunE: func(command *cobra.Command, args []string) error {
			plan, err := a.loadStudies(command.Context(), args[0], overrides, studies)
			if err != nil {
				return err
			}
			estimate := plan.Estimate(command.Context())
			workers := a.runsAtOnce(sweep.DefaultWorkers())
			seconds := estimate.CPUSeconds / float64(min(int64(workers), plan.Runs()))
			if !estimate.IsTimed && plan.Manifest().IsProgram {
				a.say("note: the runs are too slow to time here, or they fail, so the time is a mere guess; " +
					"time one with sim, and multiply")
			}
			if asJSON {
				facts := map[string]any{
					"name": plan.Name(), "points": plan.Points(), "runs": plan.Runs(), "workers": workers,
					"estimated_seconds": seconds, "estimated_cpu_seconds": estimate.CPUSeconds,
					"estimated_bytes": estimate.DiskBytes,
				}
				if only := plan.OnlyStudies(); only != nil {
					facts["studies"] = only
				}
				return a.printJSON(facts)
			}
			const layout = "name    %s\npoints  %d\nruns    %d\ntime    about %s on %s\ndisk    about %s\n"
			fmt.Fprintf(a.stdout, layout,
				partOf(plan.Name(), plan.OnlyStudies()), plan.Points(), plan.Runs(),
				roughTime(seconds), counted(workers, "worker"), roughSize(estimate.DiskBytes))
			if plan.Rounds() > 1 {
				a.say("note: that is the first round; precision adds as many runs as the noise calls for")
			}
			return nil
		},
	}
	addOverrides(command, &overrides)
	addStudies(command, &studies)
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON object")
	return command
}

func (a *app) initCommand() *cobra.Command {
	return &cobra.Command{
		Use: "init [NAME]", Short: "Print a commented spec to start from", Args: cobra.MaximumNArgs(1),
		Long: "Print the built-in spec called NAME if there is one, and otherwise a starter spec with that name.\n" +
			"With the name chip, print a commented chip file.\n" +
			"With policy.star, scheduler.star, test.star or partition.star, print a commented script.",
		Example: "  sweep init > mine.yaml\n  sweep init paper > paper.yaml\n  sweep init chip > chip.yaml\n" +
			"  sweep init policy.star > mine.star",
		RunE: func(command *cobra.Command, args []string) error {
			d := a.model.Describe()
			name := append(args, "mine")[0]
			text, builtIn := d.Specs[name]
			if name == "chip" && a.scheduling != nil {
				text, builtIn = experiments.StarterChip(), true
			}
			if strings.HasSuffix(name, script.Extension) && a.scheduling != nil {
				if text, builtIn = script.Starter(name); !builtIn {
					return usagef("there is no starter %s; write one of policy.star, scheduler.star, test.star and "+
						"partition.star, as in: sweep init policy.star > %[1]s", name)
				}
			}
			if !builtIn {
				text = fmt.Sprintf("# Results go to results/NAME.\nname: %s\n%s", strconv.Quote(name), starter(d))
				// The starter spec must be valid, except for a program. A
				// program may have a parameter that only the user can fill in.
				if _, isProgram := a.model.(*program.Model); !isProgram && !a.runsCommand() {
					_, err := sweep.Parse(command.Context(), a.model, "init", []byte(text), sweep.Overrides{})
					if err != nil {
						return err
					}
				}
			}
			fmt.Fprint(a.stdout, text)
			return nil
		},
	}
}

// starter returns the model's own starter spec, or else one that lists all its
// parameters.
func starter(d sweep.Description) string {
	if d.Starter != "" {
		return d.Starter
	}
	text := "seed: 1\nreps: 10\n" +
		"# Give a value, a list such as [1, 2], or {from, to, step}. Every combination is a point.\nparams:\n"
	for _, p := range d.Params {
		value, help := p.Default, strings.Join(strings.Fields(p.Help), " ")
		if p.Type == sweep.Text && strings.ContainsAny(value, "\n:#,[]{}&*!|>'\"%@`") {
			value = strconv.Quote(value)
		}
		if p.Default == "" {
			text += fmt.Sprintf("  # %s:  # %s\n", p.Name, help)
		} else {
			text += fmt.Sprintf("  %s: %s  # %s\n", p.Name, value, help)
		}
	}
	return text
}

func (a *app) paramsCommand() *cobra.Command {
	return &cobra.Command{
		Use: "params", Short: "List the parameters and the result columns", Args: cobra.NoArgs,
		Example: "  sweep params",
		RunE: func(*cobra.Command, []string) error {
			if a.runsCommand() {
				return usagef("the parameters and the metrics of a --command are those of its spec; " +
					"init prints one to start from")
			}
			d, w := a.model.Describe(), a.columns()
			withUnit := func(name, unit string) string { return strings.TrimSuffix(name+" ("+unit+")", " ()") }
			fmt.Fprintln(w, "Parameters:")
			for _, p := range d.Params {
				fmt.Fprintf(w, "  %s\t%s\n", withUnit(p.Name, p.Unit), p.Help)
				fmt.Fprintf(w, "\t  %s\n", strings.TrimPrefix("default "+p.Default+"; takes "+p.Range(), "default ; "))
			}
			fmt.Fprintln(w, "\nResult columns, after study, rep, seed, seeding and the parameters:")
			for _, m := range d.Metrics {
				fmt.Fprintf(w, "  %s\t%s\n", withUnit(m.Name, m.Unit), m.Help)
			}
			return w.Flush()
		},
	}
}
