package app

import (
	"context"
	"time"

	"github.com/rtsweep/rtsweep/sweep"
)

// redrawEvery is the least time between two updates of a replay's progress.
const redrawEvery = 100 * time.Millisecond

// exportReplayed writes a table of tasks or jobs.
func (a *app) exportReplayed(ctx context.Context, results *sweep.Results, f *exportFlags) error {
	if other := a.otherSimulator(results); other != "" {
		return usagef("%s: %s is for the built-in simulator, and these runs are those of %s, "+
			"which gives only a row for each run", results.Dir(), f.tablesAsked()[0], other)
	}
	bar := newProgress(a.stderr)
	bar.asJSON = f.progressJSON
	var drawn time.Time
	var notes []string
	table, err := results.Details(ctx, a.detailOf(f), sweep.DetailOptions{
		Workers: f.workers,
		Note:    func(text string) { notes = append(notes, text) },
		Progress: func(now sweep.Progress) {
			if time.Since(drawn) >= redrawEvery || now.New == now.Total {
				drawn = time.Now()
				bar.show(now)
			}
		},
	})
	if err != nil {
		return err
	}
	a.warnIfNotFinal(results)
	err = table.Save(f.path)
	bar.clear()
	a.sayNotes(notes)
	return err
}

// otherSimulator says what has made a folder's runs, or returns "" if the built-in simulator has.
func (a *app) otherSimulator(results *sweep.Results) string {
	switch m := results.Manifest; {
	case m.Command != nil:
		return "a command"
	case m.IsProgram:
		return "the program " + m.Model
	case a.scheduling == nil || m.Model != a.scheduling.Describe().Name:
		return "the model " + m.Model
	}
	return ""
}

func (a *app) detailOf(f *exportFlags) sweep.Detail {
	switch {
	case f.perTask:
		return a.scheduling.PerTaskDetail()
	case f.taskSets:
		return a.scheduling.TaskSetsDetail()
	}
	return a.scheduling.JobsDetail()
}
