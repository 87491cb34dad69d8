package report

import (
	"bytes"
	"cmp"
	"compress/zlib"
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

// A packer makes blocks whose JSON is one string: the base64 of a value's compressed JSON. A browser has to read past
// every block before it shows the page, and packing makes those of the metrics about a third as long.
type packer struct{ compressor *zlib.Writer }

func (p *packer) newBlock(id string, value any) (dataBlock, error) {
	var packed bytes.Buffer
	if p.compressor == nil {
		p.compressor, _ = zlib.NewWriterLevel(&packed, zlib.BestSpeed) // Only a bad level is an error.
	}
	p.compressor.Reset(&packed)
	if err := cmp.Or(json.NewEncoder(p.compressor).Encode(value), p.compressor.Close()); err != nil {
		return dataBlock{}, err
	}
	return newDataBlock(id, packed.Bytes())
}

// PageCommands has the command lines that a page offers. In each, "$DIR" stands for the results folder.
type PageCommands struct {
	// BeforeRun and AfterRun make the command that replays a run. Between them go the point's arguments and the rep.
	BeforeRun string `json:"beforeRun"`
	AfterRun  string `json:"afterRun"`
	// DrawsRun says that this command also draws the run.
	DrawsRun bool `json:"drawsRun"`
	// Unsimulated lists the summary's rows whose runs have nothing to draw. Their commands end in AfterUnsimulated.
	Unsimulated      []int  `json:"unsimulated,omitempty"`
	AfterUnsimulated string `json:"afterUnsimulated,omitempty"`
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

// A labelData is a label of the spec, by which a table's filter knows the real names. Settings has those of its key.
type labelData struct {
	output.Label
	Settings map[string]string `json:"settings"`
}

func (s *Sweep) labelsBlock() (dataBlock, error) {
	labels := []labelData{}
	for _, label := range s.Manifest.Labels.All() {
		settings := map[string]string{}
		params, values := label.Settings()
		for i, param := range params {
			settings[param] = values[i]
		}
		label.Text = printable(label.Text)
		labels = append(labels, labelData{label, settings})
	}
	return newDataBlock("labels", labels)
}

// A pointIndex maps the arguments that single out each of a sweep's points to their place in the commands' block.
type pointIndex map[string]int

func (s *Sweep) newPointIndex() pointIndex {
	index := pointIndex{}
	if s.Extremes != nil {
		for i, point := range s.Extremes.Points {
			index[point.Arguments] = i
		}
	}
	return index
}

// at returns the place of a row's point, or -1 if the row stands for several points.
func (index pointIndex) at(v *view, row int) int {
	if point := v.extremesAt(row); point != nil {
		return index[point.Arguments]
	}
	return -1
}

// extremesAt returns the extreme runs of a row, or nil if they are not known.
func (v *view) extremesAt(row int) *output.PointExtremes {
	if v.Extremes == nil {
		return nil
	}
	if source, isCopy := v.sourceOf[row]; isCopy {
		row = source
	}
	return &v.Extremes.Points[row]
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
	Outlines []outlineData `json:"o,omitempty"`
}

// A meter takes the readings of one measure.
type meter struct {
	quantityData
	view *view
	of   *measure
	// column is the measure's index in the view's extremes, or -1.
	column int
	digits int
}

// meterOf returns the meter of a measure. It shows the view's trouble too.
func (v *view) meterOf(m *measure) *meter {
	own := &meter{view: v, of: m, column: -1, digits: m.digitsToDraw(v.rows)}
	own.Label, own.WorstIsLowest = printable(m.label), v.worstIsLowest(m)
	if v.trouble != nil {
		own.Trouble = printable(v.trouble.label)
	}
	if v.Extremes != nil {
		// The worst run of a percentile is that of its metric.
		own.column = slices.Index(v.Extremes.Measures, m.metric.Name+onlyIf(m.relative, output.RatioSuffix))
	}
	return own
}

// worstIsLowest follows the command worst, for which the worst value is the greatest, or false if true is better. A
// search for a threshold is worst where it stops soonest.
func (v *view) worstIsLowest(m *measure) bool {
	if search := v.study.Threshold; search != nil && m.metric.Name == output.ThresholdMetric {
		return search.From < search.To
	}
	return !m.relative && v.Manifest.TrueIsBetter(*m.metric)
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

// read returns the reading of a row.
func (m *meter) read(row int) reading {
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
	if trouble := m.view.trouble; trouble != nil && trouble.mean[row] > 0 {
		r.Trouble = jsonNumber(trouble.mean[row], 3)
	}
	r.Outlines = m.of.outlinesAt(row)
	if m.column >= 0 {
		r.Worst = m.worstOf(m.view.extremesAt(row).Ranges[m.column])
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
