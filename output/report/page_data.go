package report

import (
	"encoding/json"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// This file has the data that the page's script reads about single values. page/data.js describes each field.

// A dataBlock is JSON in an element of the page. The script parses a block only when it needs it.
type dataBlock struct {
	ID   string
	JSON template.JS
}

// newDataBlock encodes a value. Package json escapes <, > and &, so no text of a user's can end the element.
func newDataBlock(id string, value any) (dataBlock, error) {
	text, err := json.Marshal(value)
	return dataBlock{id, template.JS(text)}, err
}

// PageCommands has the command lines that a page offers. In each, "$DIR" stands for the results folder.
type PageCommands struct {
	// BeforeRun and AfterRun make the command that replays a run. Between them go the point's arguments and the rep.
	BeforeRun string `json:"beforeRun"`
	AfterRun  string `json:"afterRun"`
	// DrawsRun says that this command also draws the run.
	DrawsRun bool `json:"drawsRun"`
	// Failures lists the failed runs.
	Failures string `json:"-"`
	// Figure returns the command that saves the figures of a measure. It may be nil.
	Figure func(measure string) string `json:"-"`
}

func (s *Sweep) commandsBlock() (dataBlock, error) {
	var points []string
	if s.Extremes != nil {
		points = convertAll(s.Extremes.Points, func(p output.PointExtremes) string { return p.Arguments })
	}
	return newDataBlock("commands", struct {
		PageCommands
		Points []string `json:"points"`
	}{s.PageCommands, points})
}

// A runFinder finds the extreme runs behind the rows of any view of a sweep. A view may have a summary of its own, so
// a point is found by its values, and not by its row.
type runFinder struct {
	extremes *output.Extremes
	// varying has the parameters that vary in each study, and points the index of each point in extremes.
	varying map[string][]string
	points  map[string]int
}

func (s *Sweep) newRunFinder() *runFinder {
	f := &runFinder{extremes: s.Extremes, varying: map[string][]string{}, points: map[string]int{}}
	if s.Extremes == nil {
		return f
	}
	for _, study := range s.Manifest.Studies {
		f.varying[study.Name] = study.Varying()
	}
	whole := view{Sweep: s}
	for row := range s.Extremes.Points {
		f.points[f.keyAt(&whole, row)] = row
	}
	return f
}

func (f *runFinder) keyAt(v *view, row int) string {
	study := v.Summary.Texts[0][row]
	return keyOf(append(v.valuesOf(row, f.varying[study]), study))
}

// pointAt returns the index of a row's point in the extremes. It returns -1 if the row stands for several points.
func (f *runFinder) pointAt(v *view, row int) int {
	if source, isCopy := v.sourceOf[row]; isCopy {
		v, row = v.points, source
	}
	point, isKnown := f.points[f.keyAt(v, row)]
	if !isKnown || v.study.Pooled != "" {
		return -1
	}
	return point
}

// A quantityData says what some readings are of.
type quantityData struct {
	Label         string `json:"label"`
	WorstIsLowest bool   `json:"worstIsLowest"`
	Trouble       string `json:"trouble"`
}

// A reading is a measure at one point. Its keys are short, since a page may have a hundred thousand readings.
type reading struct {
	Text     string        `json:"t"`
	Runs     int64         `json:"n"`
	Mean     json.Number   `json:"y,omitempty"`
	Interval []json.Number `json:"i,omitempty"`
	Worst    []json.Number `json:"w,omitempty"`
	Failed   int           `json:"f,omitempty"`
	Trouble  json.Number   `json:"b,omitempty"`
}

// A meter takes the readings of one measure.
type meter struct {
	quantityData
	of, trouble *measure
	extremes    *output.Extremes
	// column is the measure's index in extremes, or -1.
	column int
	digits int
}

// meterOf returns the meter of a measure in a view. It shows the view's trouble too.
func (f *runFinder) meterOf(v *view, m *measure) *meter {
	own := &meter{of: m, trouble: v.trouble, extremes: f.extremes, column: -1, digits: m.digitsToDraw(v.rows)}
	own.Label, own.WorstIsLowest = printable(m.label), v.worstIsLowest(m)
	if v.trouble != nil {
		own.Trouble = printable(v.trouble.label)
	}
	if f.extremes != nil {
		// The worst run of a percentile is that of its metric.
		own.column = slices.Index(f.extremes.Measures, m.metric.Name+onlyIf(m.relative, output.RatioSuffix))
	}
	return own
}

// worstIsLowest follows the command worst, for which the worst value is the greatest, or false if that is trouble. A
// search for a threshold is worst where it stops soonest.
func (v *view) worstIsLowest(m *measure) bool {
	if search := v.study.Threshold; search != nil && m.metric.Name == output.ThresholdMetric {
		return search.From < search.To
	}
	return !m.relative && m.metric.Type == output.Bool && m.metric.Trouble != ""
}

// digitsToDraw returns enough significant digits to tell a thousand steps apart in the range of the means.
func (m *measure) digitsToDraw(rows []int) int {
	const leastDigits, mostDigits = 5, 15
	means := emptySpan()
	for _, row := range rows {
		means.include(valueAt(m.mean, row))
	}
	digits := leastDigits
	size := max(math.Abs(means.low), math.Abs(means.high))
	for width := 10 * (means.high - means.low); width > 0 && width < size && digits < mostDigits; width *= 10 {
		digits++
	}
	return digits
}

// jsonNumber returns "" for a number that JSON cannot hold.
func jsonNumber(number float64, digits int) json.Number {
	if math.IsNaN(number) || math.IsInf(number, 0) {
		return ""
	}
	return json.Number(strconv.FormatFloat(number, 'g', digits, 64))
}

// read returns the reading of a row, whose point has some index in the extremes.
func (m *meter) read(row, point int) reading {
	r := reading{Text: m.of.format(row), Failed: m.of.lossAt(row).runs()}
	r.Mean = jsonNumber(valueAt(m.of.mean, row), m.digits)
	for _, count := range []float64{valueAt(m.of.runs, row), valueAt(m.of.count, row)} {
		if !math.IsNaN(count) {
			r.Runs = int64(count)
		}
	}
	if r.Mean != "" {
		low, high := m.of.interval(row)
		if ends := []json.Number{jsonNumber(low, m.digits), jsonNumber(high, m.digits)}; ends[0] != ends[1] {
			r.Interval = ends
		}
	}
	if m.trouble != nil && m.trouble.mean[row] > 0 {
		r.Trouble = jsonNumber(m.trouble.mean[row], 3)
	}
	if point >= 0 && m.column >= 0 {
		r.Worst = m.worstOf(m.extremes.Points[point].Ranges[m.column])
	}
	return r
}

// worstOf returns the rep and the value of the worst run, and then those of the other extreme if that differs.
func (m *meter) worstOf(runs output.RunRange) (numbers []json.Number) {
	if runs.IsEmpty() {
		return nil
	}
	ends := []output.RunValue{runs.Greatest, runs.Lowest}
	if m.WorstIsLowest {
		slices.Reverse(ends)
	}
	for _, run := range slices.Compact(ends) {
		numbers = append(numbers, json.Number(strconv.FormatInt(run.Rep, 10)), jsonNumber(run.Value, max(6, m.digits)))
	}
	return numbers
}

// placeOf names a row by its parameters, as in "cores=4, policy=la-dvs".
func (v *view) placeOf(row int) string {
	titles := convertAll(v.dimensions(), func(d *dimension) string { return d.title(d.levelOf[row]) })
	if titles == nil {
		return printable(v.study.Name)
	}
	return strings.Join(titles, ", ")
}
