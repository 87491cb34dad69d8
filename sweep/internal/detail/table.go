package detail

import (
	"context"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A Source is all that a table is made from.
type Source struct {
	// Runs is the export of the runs to replay. Each stored metric has a column, and the last has the point's id.
	Runs     output.Table
	Manifest *output.Manifest
	// Plan must have the point of every run.
	Plan *plan.Plan

	// Columns are the table's own. NewInspector is called once for each worker.
	Columns      []output.Column
	NewInspector func() Inspector
	Workers      int

	// Progress is told how many runs are done. Note is given the notes, after the last row.
	Progress func(done int64)
	Note     func(text string)
}

// Table returns the rows of all runs as a stream. Each row begins as its run's does in the export of runs: with the
// study, the rep, the seed, the seeding and every parameter.
func (s *Source) Table(ctx context.Context) output.Table {
	leading := s.Runs.Columns[:plan.FirstParamColumn+len(s.Manifest.Params)]
	columns := Columns(leading, s.Columns)
	return output.Table{Columns: columns, Batches: func(yield func(*output.Batch) error) error {
		c := &collector{
			Source: s, relay: newRelay(s), gatherer: NewGatherer(columns, yield),
			labels: make([]output.Cell, len(leading)), point: -1,
		}
		s.Progress(0)
		err := s.Runs.Batches(func(runs *output.Batch) error {
			c.turnTo(runs)
			return c.relay.replay(ctx, &c.stretch, c.collect)
		})
		if err == nil {
			err = c.gatherer.Flush()
		}
		if err == nil {
			c.giveNotes(columns[len(leading):])
		}
		return err
	}}
}

// A collector takes the chunks in order, and hands their rows to the gatherer.
type collector struct {
	*Source
	relay    *relay
	gatherer *Gatherer
	stretch  stretch
	// labels holds the leading cells of the point that the gatherer has turned to.
	point  int
	labels []output.Cell

	done  int64
	notes []countedNote
}

// A countedNote stands for all the runs that gave one note.
type countedNote struct {
	text, firstCommand string
	runs               int64
}

func (c *collector) turnTo(runs *output.Batch) {
	c.stretch.Batch = runs
	c.stretch.points = c.stretch.points[:0]
	lastText, index := "", -1
	for _, text := range runs.Texts[len(runs.Columns)-1] {
		if text != lastText {
			id, _ := output.ParsePointID(text) // it was parsed when the rows were read
			lastText, index = text, c.Plan.IndexOf(id)
		}
		c.stretch.points = append(c.stretch.points, index)
	}
}

func (c *collector) collect(from *chunk) error {
	for p := range from.pieces {
		if err := c.gather(p); err != nil {
			return err
		}
		c.relay.spares.Put(p)
	}
	if from.err != nil {
		return from.err
	}
	for _, note := range from.notes {
		c.count(note)
	}
	c.done += int64(from.end - from.first)
	c.Progress(c.done)
	return nil
}

func (c *collector) gather(p *piece) error {
	firstRow := 0
	for _, part := range p.parts {
		if point := c.stretch.points[part.run]; point != c.point {
			for column := range c.labels {
				c.labels[column] = c.stretch.Cell(part.run, column)
			}
			c.gatherer.TurnTo(c.labels)
			c.point = point
		}
		if err := c.gatherer.Add(c.stretch.rep(part.run), p.rows, firstRow, part.endRow); err != nil {
			return err
		}
		firstRow = part.endRow
	}
	return nil
}

func (c *collector) count(note runNote) {
	place := slices.IndexFunc(c.notes, func(known countedNote) bool { return known.text == note.text })
	if place < 0 {
		place = len(c.notes)
		command := c.Plan.Point(c.stretch.points[note.run]).Command(c.stretch.rep(note.run))
		c.notes = append(c.notes, countedNote{text: note.text, firstCommand: command})
	}
	c.notes[place].runs++
}

// giveNotes takes the table's own columns, as [Columns] has named them.
func (c *collector) giveNotes(named []output.Column) {
	for i, column := range c.Columns {
		if named[i].Name != column.Name {
			c.Note(fmt.Sprintf("%s is a parameter of these runs, so the table's own column of that name is called %s",
				column.Name, named[i].Name))
		}
	}
	for _, note := range c.notes {
		c.Note(fmt.Sprintf("%s. This concerns %d of %d runs, and the first is: %s",
			note.text, note.runs, c.done, note.firstCommand))
	}
}
