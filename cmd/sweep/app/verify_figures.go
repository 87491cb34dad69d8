package app

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

// A hash shows that a figure is as it was written. It cannot show that the figure is of the rows that the folder has
// now: one that was drawn while the sweep was half done is intact, and wrong. So figures/index.json records the flags
// that chose each figure, and the hash of its numbers. This file works those numbers out again from the rows.
//
// It compares the numbers and not the images, because they are quick to make, and the same on every kind of CPU.

// figureFiles has what a report would now save in figures/; see [report.FigureFiles].
type figureFiles map[string]func() ([]byte, error)

// A figureCheck holds the figures of one folder to its rows.
type figureCheck struct {
	results *sweep.Results
	drawn   output.Drawing
	// unrecorded has the paths of the files that have no hash.
	unrecorded []string
	// filesOf remembers the files of each choice, since they take a pass over the rows.
	filesOf map[output.FigureChoice]figureFiles
}

// verifyFigures fails if the report or a figure is stale. unrecorded has the paths of the files with no hash.
func (a *app) verifyFigures(ctx context.Context, results *sweep.Results, unrecorded []string) error {
	if isSound := results.Sound() == nil; !isSound {
		return nil // The rows cannot be read, which the check of the parts reports.
	}
	c := &figureCheck{results, drawingOf(results), unrecorded, map[output.FigureChoice]figureFiles{}}
	var faults []error
	checked := 0
	for _, name := range slices.Sorted(maps.Keys(c.drawn.Sources)) {
		if paths := c.pathsOf(name); paths != nil {
			faults = append(faults, c.checkFigure(ctx, name, paths))
			checked++
		}
	}
	err := errors.Join(append(faults, c.checkPage())...)
	if err == nil && checked > 0 {
		fmt.Fprintf(a.stdout, "ok: every figure shows the numbers that the rows give (%d checked)\n", checked)
	}
	return err
}

func drawingOf(results *sweep.Results) output.Drawing {
	return output.Folder{FS: output.OS(), Dir: results.Dir()}.Drawing()
}

func figureNameOf(path string) string {
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}

// pathsOf returns the paths of those of a figure's files that the folder still has.
func (c *figureCheck) pathsOf(name string) (paths []string) {
	for _, file := range c.drawn.Figures {
		path := filepath.Join(c.results.Dir(), "figures", filepath.Base(file))
		if _, err := os.Stat(path); err == nil && figureNameOf(file) == name {
			paths = append(paths, path)
		}
	}
	return paths
}

// checkFigure checks the numbers of one figure. It also draws again each of the figure's files that has no hash.
func (c *figureCheck) checkFigure(ctx context.Context, name string, paths []string) error {
	source := c.drawn.Sources[name]
	remedy := "to draw it again: " + c.results.RedrawCommand(reportFlags(optionsOf(source.FigureChoice), source.Where)...)
	files, err := c.files(ctx, source.FigureChoice)
	if err != nil {
		return fmt.Errorf("%s cannot be checked against the rows: %w", paths[0], err)
	}
	numbersOf := files[name+".csv"]
	if numbersOf == nil {
		return fmt.Errorf("%s is stale: the rows no longer give such a figure, so delete its files", paths[0])
	}
	numbers, err := numbersOf()
	if err != nil {
		return err
	}
	if output.HashOf(numbers) != source.NumbersSHA256 {
		return fmt.Errorf("the figure %s is stale: the rows now give other numbers than it shows (%s); %s",
			name, strings.Join(paths, ", "), remedy)
	}
	var faults []error
	for _, path := range paths {
		if contentOf := files[filepath.Base(path)]; contentOf != nil && slices.Contains(c.unrecorded, path) {
			faults = append(faults, compareFile(path, contentOf, remedy))
		}
	}
	return errors.Join(faults...)
}

func compareFile(path string, contentOf func() ([]byte, error), remedy string) error {
	stored, readErr := os.ReadFile(path)
	wanted, drawErr := contentOf()
	if err := errors.Join(readErr, drawErr); err != nil || bytes.Equal(stored, wanted) {
		return err
	}
	cause := "was changed"
	if filepath.Ext(path) == ".png" {
		cause += ", or was drawn on another kind of CPU"
	}
	return fmt.Errorf("%s %s: it differs from what is drawn from the rows; %s", path, cause, remedy)
}

func optionsOf(choice output.FigureChoice) report.Options {
	return report.Options{X: choice.X, Y: choice.Y, Series: choice.Series}
}

// files returns what the command report would save for a choice. It writes nothing.
func (c *figureCheck) files(ctx context.Context, choice output.FigureChoice) (figureFiles, error) {
	if files, isKnown := c.filesOf[choice]; isKnown {
		return files, nil
	}
	results, err := c.results.Where(ctx, choice.Where)
	if err != nil {
		return nil, err
	}
	var measures []string
	if choice.Y != "" {
		measures = []string{choice.Y}
	}
	summary, err := results.Tabulate(ctx, "", measures...)
	if err != nil {
		return nil, err
	}
	shown := shownOf(results, summary, true)
	addReaders(ctx, results, shown)
	files, err := report.FigureFiles(shown, optionsOf(choice))
	if err == nil {
		c.filesOf[choice] = files
	}
	return files, err
}

// checkPage fails if report.html shows another number of runs than the folder has. A narrowed page records no number.
func (c *figureCheck) checkPage() error {
	path, done := reportPath(c.results.Dir()), c.results.Status.Done
	_, err := os.Stat(path)
	if exists := err == nil; !exists || c.drawn.Runs < 0 || c.drawn.Runs == done {
		return nil
	}
	return fmt.Errorf("%s is stale: it shows %d runs, and the folder has %d; to draw it again: %s",
		path, c.drawn.Runs, done, c.results.RedrawCommand())
}
