package spec

import (
	"maps"
	"slices"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// The key points lists combinations one by one. That is only another way to write zipped lists:
//
//	points: [{cores: 2, tasks: 8}, {cores: 4}]     params: {cores: [2, 4], tasks: [8, default]}
//	                                               zip: [cores, tasks]
//
// So a finished study has the form on the right, and a results folder stores that. The folder therefore needs no
// copy of a table's file, and takes a table that has gained rows.

// A table holds the key points, with an axis for each of its columns.
type table struct {
	at      usererr.Place
	columns map[int]*Axis
}

// without returns a table that lacks a parameter. The table may be nil.
func (t *table) without(param int) *table {
	if t == nil || t.columns[param] == nil {
		return t
	}
	rest := &table{t.at, maps.Clone(t.columns)}
	delete(rest.columns, param)
	return rest
}

// applyPoints replaces a study's table. The name of a file has been replaced by its rows; see points_file.go.
func (r *reader) applyPoints(s *Study, n *node) error {
	s.table = nil
	if n.Kind == syntax.Null {
		return nil
	}
	if !n.IsList() {
		return n.At().Errorf("points takes the name of a table, or a list such as [{a: 1, b: 2}, {a: 3, b: 4}]")
	}
	t := &table{at: n.At(), columns: map[int]*Axis{}}
	rows := n.children()
	for i, row := range rows {
		err := r.eachParam(row, "each of the points", func(param int, cell *node) (err error) {
			if t.columns[param] == nil {
				t.columns[param] = &Axis{Param: param, At: cell.At(), List: make([]*model.Value, len(rows))}
			}
			t.columns[param].List[i], err = r.cell(param, cell)
			return err
		})
		if err != nil {
			return err
		}
	}
	if len(t.columns) == 0 {
		return t.at.Errorf("points is empty")
	}
	for _, param := range slices.Sorted(maps.Keys(t.columns)) {
		inherited := s.Params[param]
		if err := r.claim(s, param, "points", t.columns[param].At); err != nil {
			return err
		}
		if err := r.fillGaps(t.columns[param], inherited, rows); err != nil {
			return err
		}
	}
	s.table = t
	return nil
}

// rowsOf returns the items of the key points. It returns none if that is nil or no list.
func rowsOf(points *node) []*node {
	if points == nil || !points.IsList() {
		return nil
	}
	return points.children()
}

// cell reads the value that one of the points gives a parameter.
func (r *reader) cell(param int, n *node) (*model.Value, error) {
	if r.isReplacedFile(param) {
		return r.Catalog.Defaults[param], nil
	}
	a, err := r.axis(param, n)
	if err != nil {
		return nil, err
	}
	if a.Size() != 1 {
		return nil, n.At().Errorf("one of the points has %d values of %s; write a point for each, "+
			"or put them under params", a.Size(), r.Catalog.Names[param])
	}
	return a.First(r.Catalog), nil
}

// fillGaps gives the points that lack a parameter the value that their study has inherited, or else the default.
func (r *reader) fillGaps(column, inherited *Axis, rows []*node) error {
	for i, v := range column.List {
		switch {
		case v != nil:
		case inherited == nil:
			column.List[i] = r.Catalog.Defaults[column.Param]
		case inherited.Size() == 1:
			column.List[i] = inherited.First(r.Catalog)
		default:
			return rows[i].At().Errorf("this point has no %s, and cannot take all the values at %s; give it one",
				r.Catalog.Names[column.Param], inherited.At)
		}
	}
	return nil
}

// zipTable turns what is left of a study's table into zipped parameters.
func (r *reader) zipTable(s *Study) error {
	if s.table == nil {
		return nil
	}
	params := slices.Sorted(maps.Keys(s.table.columns))
	for _, z := range s.Zips {
		if i := slices.IndexFunc(z.Params, func(param int) bool { return slices.Contains(params, param) }); i >= 0 {
			return z.At.Errorf("zip names %s, which moves with the other columns of points (%s)",
				r.Catalog.Names[z.Params[i]], s.table.at)
		}
	}
	maps.Copy(s.Params, s.table.columns)
	if len(params) > 1 {
		s.Zips = append(slices.Clone(s.Zips), Zip{At: s.table.at, Params: params})
	}
	s.table = nil
	return nil
}
