package program

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/rtsweep/rtsweep/sweep"
)

// requestsFor returns a line for each run.
func (m *Model) requestsFor(runs []run) (requests []byte, err error) {
	// All runs of a point have the same text up to their seed, and the runs of a few points take turns.
	var recent [8]struct {
		point      *sweep.Point
		start, end int
	}
	made := 0
	for _, r := range runs {
		known := 0
		for known < len(recent) && (recent[known].point != r.point || recent[known].end == 0) {
			known++
		}
		if known < len(recent) {
			requests = append(requests, requests[recent[known].start:recent[known].end]...)
		} else {
			slot := &recent[made%len(recent)]
			made++
			slot.point, slot.start = r.point, len(requests)
			if requests, err = m.appendParams(requests, r.point); err != nil {
				return nil, err
			}
			slot.end = len(requests)
		}
		requests = strconv.AppendUint(requests, r.seed>>(64-*m.declared.SeedBits), 10)
		requests = append(requests, "}\n"...)
	}
	return requests, nil
}

// appendParams appends the text of a request up to its seed.
func (m *Model) appendParams(request []byte, point *sweep.Point) (_ []byte, err error) {
	request = append(request, `{"params": {`...)
	for i := range m.declared.description.Params {
		p := &m.declared.description.Params[i]
		if i > 0 {
			request = append(request, ", "...)
		}
		// A name is only letters, digits and _, so it needs no escapes.
		request = append(append(request, '"'), p.Name...)
		request = append(request, `": `...)
		if request, err = m.appendValue(request, point, i, p.Type); err != nil {
			return nil, err
		}
	}
	return append(request, `}, "seed": `...), nil
}

// appendValue appends the value of one parameter as JSON. A file is given as
// the path of its copy.
func (m *Model) appendValue(request []byte, point *sweep.Point, param int, kind sweep.Type) (_ []byte, err error) {
	text := point.Text(param)
	switch {
	case point.IsNull(param):
		return append(request, "null"...), nil
	case kind == sweep.Bool:
		return strconv.AppendBool(request, point.Bool(param)), nil
	case kind == sweep.Int:
		return strconv.AppendInt(request, int64(point.Float(param)), 10), nil
	case kind == sweep.Float:
		return appendFloat(request, point.Float(param)), nil
	case kind == sweep.File:
		if text, err = m.files.pathOf(point.Loaded(param).(*input), text); err != nil {
			return nil, err
		}
	}
	quoted, err := json.Marshal(text)
	return append(request, quoted...), err
}

// appendFloat writes a number as package json does. But a whole one gets a
// decimal point, or Python would read it as an int.
func appendFloat(request []byte, number float64) []byte {
	if size := math.Abs(number); size != 0 && (size < 1e-6 || size >= 1e21) {
		text, _ := json.Marshal(number) // A parameter is finite.
		return append(request, text...)
	}
	request = strconv.AppendFloat(request, number, 'f', -1, 64)
	if number == math.Trunc(number) {
		request = append(request, ".0"...)
	}
	return request
}
