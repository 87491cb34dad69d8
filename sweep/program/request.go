package program

import (
	"bytes"
	"encoding/json"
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
func (m *Model) appendParams(request []byte, point *sweep.Point) ([]byte, error) {
	request = append(request, `{"params": {`...)
	for i := range m.declared.description.Params {
		p := &m.declared.description.Params[i]
		value, err := m.valueOf(point, i, p.Type)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			request = append(request, ", "...)
		}
		// A name is only letters, digits and _, so it needs no escapes.
		request = append(append(request, '"'), p.Name...)
		request = append(append(request, `": `...), value...)
	}
	return append(request, `}, "seed": `...), nil
}

// valueOf returns the value of one parameter as JSON. A file is given as the
// path of its copy.
func (m *Model) valueOf(point *sweep.Point, param int, kind sweep.Type) ([]byte, error) {
	switch {
	case point.IsNull(param):
		return []byte("null"), nil
	case kind == sweep.Text:
		return json.Marshal(point.Text(param))
	case kind == sweep.Bool:
		return json.Marshal(point.Bool(param))
	case kind == sweep.Int:
		return json.Marshal(point.Int(param))
	case kind == sweep.File:
		path, err := m.files.pathOf(point.Loaded(param).(*input), point.Text(param))
		if err != nil {
			return nil, err
		}
		return json.Marshal(path)
	}
	// A whole float gets a decimal point, or Python would read it as an int.
	text, err := json.Marshal(point.Float(param))
	if !bytes.ContainsAny(text, ".e") {
		text = append(text, ".0"...)
	}
	return text, err
}
