package spec

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/rtsweep/rtsweep/internal/pointtable"
	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// openTables replaces each "points: FILE" by the list that the file holds. That is done before anything else is read,
// since a table may name scripts, or declare a command's parameters. Each cell keeps its place in the file.
func (r *reader) openTables(root *node, params []model.Param) error {
	for _, mapping := range topAndStudies(root) {
		n := memberOf(mapping, "points")
		if n == nil || n.Kind != syntax.Scalar {
			continue
		}
		name, err := n.Plain("points")
		if err != nil {
			return err
		}
		path := r.files.path(name)
		data, err := r.files.read(name)
		if errors.Is(err, fs.ErrNotExist) {
			return n.At().Errorf("points: there is no file %s", path)
		} else if err != nil {
			return n.At().Errorf("points: %w", err)
		}
		t, err := pointtable.Read(path, data, tableParams(params))
		if err != nil {
			return usererr.Wrap(err)
		}
		for _, text := range t.Notes {
			// A note is stored, so it calls the file by the name that stays true when the spec is moved.
			r.Notes = append(r.Notes, usererr.Note{Text: strings.Replace(text, path, name, 1)})
		}
		r.noteBlankCells(t, name)
		n.Kind, n.Children = syntax.List, rowNodes(t, path)
	}
	return nil
}

func tableParams(params []model.Param) (known []pointtable.Param) {
	kinds := [...]pointtable.Kind{
		model.Float: pointtable.Number, model.Int: pointtable.Number, model.Bool: pointtable.Truth,
		model.Text: pointtable.Text, model.File: pointtable.Text, model.FloatList: pointtable.NumberList,
	}
	for _, p := range params {
		known = append(known, pointtable.Param{Name: p.Name, Unit: p.Unit, Kind: kinds[p.Type], Words: p.Words})
	}
	return known
}

// rowNodes returns a mapping for each row, without its blank cells.
func rowNodes(t *pointtable.Table, path string) (rows []*syntax.Node) {
	keys := make([]syntax.Node, len(t.Names))
	for i, name := range t.Names {
		keys[i] = syntax.Node{Text: name, Source: path, Line: t.HeaderLine}
	}
	for _, row := range t.Rows {
		mapping := &syntax.Node{Kind: syntax.Mapping, Source: path, Line: row.Line}
		for i, cell := range row.Cells {
			if cell != "" {
				mapping.Children = append(mapping.Children, &keys[i], &syntax.Node{Text: cell, Source: path, Line: row.Line})
			}
		}
		rows = append(rows, mapping)
	}
	return rows
}

// noteBlankCells tells of the first blank cell in each column, since it may be a value that got lost.
func (r *reader) noteBlankCells(t *pointtable.Table, name string) {
	for i, param := range t.Names {
		for _, row := range t.Rows {
			if row.Cells[i] == "" {
				r.Notes = append(r.Notes, usererr.Place("").Notef("%s: %s is blank, first on line %d, "+
					"so such a point has it as if the table had no such column", name, param, row.Line))
				break
			}
		}
	}
}
