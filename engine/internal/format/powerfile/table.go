package powerfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/list"
	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// Table is a table or a list of operating points. It takes any file, so it goes last in the list of formats.
var Table = Format{
	Name:       "a table of operating points (CSV, other plain text or .xlsx)",
	Recognises: func(*File) bool { return true },
	Read:       readTable,
}

var (
	frequencyUnits = table.Units{"hz": -6, "khz": -3, "mhz": 0, "ghz": 3}
	powerUnits     = table.Units{"uw": -6, "mw": -3, "w": 0, "microwatts": -6, "milliwatts": -3, "watt": 0, "watts": 0}
)

const (
	frequencyColumn = iota
	speedColumn
	activeColumn
	idleColumn
)

var tableFormat = table.Format{
	Columns: []table.Column{
		frequencyColumn: {
			Label: "frequency", Names: strings.Fields("frequency freq f"), Guesses: []string{""}, Units: frequencyUnits,
			Required: true, Either: "rate",
		},
		speedColumn: {
			Label: "speed", Names: []string{"speed"}, Guesses: []string{"capacity", "performance"},
			Units: frequencyUnits, Required: true, Either: "rate",
		},
		activeColumn: {
			Label: "active power", Names: strings.Fields("active activepower poweractive pactive power busy busypower"),
			Phrases: []string{"active p", "total"}, Guesses: []string{"p", "consumption", ""}, Units: powerUnits,
			Required: true, SetsUnit: true,
		},
		idleColumn: {
			Label: "idle power", Names: strings.Fields("idle idlepower poweridle pidle"),
			Phrases: []string{"idle power", "idle p"}, Units: powerUnits,
		},
	},
	Example: "frequency_mhz,active_w,idle_w", MaxRows: 10_000,
	Synonyms: table.Synonyms(map[string]string{
		"": "cpu core per of the in level measured mean average avg " +
			"relative normalized normalised operating k i",
		"frequency":   "frequency freq clock clk",
		"speed":       "speed speedup",
		"performance": "performance perf",
		"active":      "active busy run running load loaded",
		"power":       "power pwr pow",
		"consumption": "consumption", "idle": "idle", "total": "total",
	}),
	Quantity: "power", Units: powerUnits, Telltales: strings.Fields("power static leakage dynamic idle active"),
}

// implausibleW is more than any one core draws. A larger power with no unit is probably in mW.
const implausibleW = 50

func readTable(f *File) error {
	t, err := list.ReadOrTable(f.Source, &tableFormat, table.Options{})
	if err != nil {
		return err
	}
	if err := keepRows(t, f.Rows); err != nil {
		return fmt.Errorf("%s: %w", f.Source.Path, err)
	}
	if f.Points, err = f.pointsOf(t); err != nil {
		return err
	}
	f.Notes = slices.Concat(f.Source.Notes, t.Notes)
	if t.Headings[speedColumn] != "" && t.Headings[frequencyColumn] != "" {
		f.note("the measured %q gives the speeds, and %q is not used",
			t.Headings[speedColumn], t.Headings[frequencyColumn])
	}
	f.warnOfMerging(t)
	if !f.Points[0].HasIdle {
		f.note("there is no idle power, so an awake core with no job draws the active power")
	}
	top := slices.MaxFunc(t.Rows, func(a, b table.Row) int {
		return cmp.Compare(a.Cells[activeColumn].Number, b.Cells[activeColumn].Number)
	})
	if active := top.Cells[activeColumn]; active.Unit == "" && active.Number > implausibleW {
		f.note("WARNING: the powers name no unit and are read in W, so a core draws %g W; "+
			"for mW or µW (uW), write power_mw or power_uw in the header", active.Number)
	}
	f.Corrections = t.Corrections(func(released *table.Table) bool {
		if keepRows(released, f.Rows) != nil {
			return false
		}
		earlier, err := f.pointsOf(released)
		return err == nil && !slices.Equal(earlier, f.Points)
	})
	return nil
}

// pointsOf returns a point for each row. A measured speed goes before a frequency.
func (f *File) pointsOf(t *table.Table) (points []Point, err error) {
	rate := frequencyColumn
	if t.Headings[speedColumn] != "" {
		rate = speedColumn
	}
	first := t.Rows[0].Cells
	lines := map[[2]float64]int{}
	for _, row := range t.Rows {
		speed := row.Cells[rate]
		idle := row.Cells[idleColumn]
		point := Point{speed.Number, row.Cells[activeColumn].Number, idle.Number, idle.Text != ""}
		switch {
		case speed.Text == "":
			err = fmt.Errorf("the %s is missing", tableFormat.Columns[rate].Label)
		case (speed.Unit == "") != (first[rate].Unit == ""):
			err = errors.New("only some frequencies have a unit; give it in the header")
		case point.HasIdle != (first[idleColumn].Text != ""):
			err = errors.New("only some rows have an idle power; give it in all or none")
		}
		// Both columns are checked for repeats, as measured speeds differ even where the rows are of several tables.
		for _, column := range []int{frequencyColumn, speedColumn} {
			cell := row.Cells[column]
			key := [2]float64{float64(column), cell.Number}
			if err == nil && cell.Text != "" && lines[key] != 0 {
				err = fmt.Errorf("the %s %s is also on line %d%s", tableFormat.Columns[column].Label, cell.Text,
					lines[key], choicesOf(t))
			}
			lines[key] = row.Line
		}
		if err := cmp.Or(err, f.CheckPoint(point)); err != nil {
			return nil, syntax.Errorf(f.Source.Path, row.Line, "%w", err)
		}
		points = append(points, point)
	}
	return points, nil
}

// maxChoices bounds the columns, and the values of each, that are offered for telling several tables apart.
const maxChoices = 30

// choicesOf says how to keep only some of a table's rows, if a column can tell them apart.
func choicesOf(t *table.Table) string {
	var choices []string
	for i, name := range t.Others[:min(len(t.Others), maxChoices)] {
		values := t.Values(i)
		if name != "" && len(values) > 1 && len(values) <= min(maxChoices, len(t.Rows)/2) {
			choices = append(choices,
				fmt.Sprintf("%s=%.500s", strings.ReplaceAll(name, " ", "_"), strings.Join(values, " | ")))
		}
	}
	if choices == nil {
		return ""
	}
	return `; choose the rows of one table with --set power_rows="COLUMN=VALUE", from: ` + strings.Join(choices, "; ")
}

// keepRows drops the rows that do not meet conditions such as "cpu=big workload=video decode".
func keepRows(t *table.Table, conditions string) error {
	var pairs [][2]string
	for word := range strings.FieldsSeq(strings.NewReplacer(" = ", "=", ";", " ", ",", " ").Replace(conditions)) {
		if name, value, ok := strings.Cut(word, "="); ok {
			pairs = append(pairs, [2]string{name, value})
		} else if len(pairs) > 0 {
			pairs[len(pairs)-1][1] += " " + word
		} else {
			return fmt.Errorf("power_rows is %q; write COLUMN=VALUE", conditions)
		}
	}
	for _, pair := range pairs {
		name, value := pair[0], pair[1]
		isNamed := func(other string) bool { return tabletext.Squash(other) == tabletext.Squash(name) }
		column := slices.IndexFunc(t.Others, isNamed)
		if column < 0 {
			return fmt.Errorf("power_rows names %q, which is none of the columns to choose by: %.500s",
				name, cmp.Or(strings.Join(t.Others, ", "), "there are none"))
		}
		values := t.Values(column)
		differs := func(row table.Row) bool { return !strings.EqualFold(row.Others[column], value) }
		t.Rows = slices.DeleteFunc(t.Rows, differs)
		if len(t.Rows) == 0 {
			return fmt.Errorf("power_rows leaves no row: %s is one of %.500s", name, strings.Join(values, " | "))
		}
	}
	return nil
}
