package program

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/internal/process"
)

// A simulator performs runs on a process of the program. It is first told which
// runs to expect. The first call of Run sends the requests for all of them, and
// each call reads one answer.
type simulator struct {
	model *Model
	// process owes the answers to expected[answered:]. It is nil if no answer
	// is owed.
	process  *server
	expected []run
	answered int
}

type run struct {
	point *sweep.Point
	seed  uint64
}

// Expect announces a run. The pool calls it for each run of a block before it
// performs the first.
func (s *simulator) Expect(point *sweep.Point, seed uint64) {
	if s.process != nil {
		s.abandon() // The previous block was stopped before its end.
	}
	s.expected = append(s.expected, run{point, seed})
}

// abandon forgets the expected runs, and ends the process if it still owes
// answers.
func (s *simulator) abandon() {
	if s.process != nil {
		// End it in the background, so that the finished runs can be stored
		// while the program cleans up. Close does wait for it.
		go s.process.discard()
	}
	s.process = nil
	s.expected, s.answered = s.expected[:0], 0
}

func (s *simulator) Run(ctx context.Context, point *sweep.Point, seed uint64, metrics []float64) (err error) {
	if len(s.expected) == 0 || s.expected[s.answered] != (run{point, seed}) {
		s.abandon()
		s.Expect(point, seed)
	}
	if s.process == nil {
		err = s.send(ctx)
	}
	if err == nil {
		err = s.receive(ctx, metrics)
	}
	if err != nil {
		if s.process != nil && ctx.Err() == nil {
			err = s.process.fail(err)
		}
		s.abandon()
		return err
	}
	s.answered++
	if s.answered == len(s.expected) {
		s.model.giveBack(s.process)
		s.process = nil
		s.abandon()
	}
	return nil
}

// send borrows a process, and sends it the requests for all expected runs.
func (s *simulator) send(ctx context.Context) (err error) {
	var requests []byte
	starts := map[*sweep.Point][]byte{}
	for _, r := range s.expected {
		if starts[r.point] == nil {
			if starts[r.point], err = s.model.startOfRequest(r.point); err != nil {
				return err
			}
		}
		// Send the seed's top 53 bits, because every JSON parser reads such a
		// number exactly.
		requests = strconv.AppendUint(append(requests, starts[r.point]...), r.seed>>11, 10)
		requests = append(requests, "}\n"...)
	}
	if s.process, err = s.model.borrow(ctx); err != nil {
		return err
	}
	s.process.send(requests)
	return nil
}

// A block has many runs only if they are quick. Waking up for each answer would
// then cost more than the run itself. So while more than manyAnswers are owed,
// the reader sleeps for gatherTime and lets them pile up.
const (
	manyAnswers = 100
	gatherTime  = 300 * time.Microsecond
)

// receive reads the answer to the next run.
func (s *simulator) receive(ctx context.Context, metrics []float64) error {
	if len(s.expected)-s.answered > manyAnswers && s.process.lines.Buffered() == 0 {
		time.Sleep(gatherTime)
	}
	if !s.process.hasLine() {
		defer s.model.runSilence.begin()()
	}
	limit := s.model.options.RunTimeout
	line, err := s.process.readLine(ctx, limit)
	if errors.Is(err, errTimeout) {
		return fmt.Errorf("the program gave no answer within --run-timeout %v; it is slow, or does not flush", limit)
	}
	if err != nil {
		return err
	}
	if err := parseAnswer(line, s.model.declared.description.Metrics, metrics); err != nil {
		return fmt.Errorf("the program printed %s, which %w", process.Quoted(line), err)
	}
	if s.answered == len(s.expected)-1 && s.process.lines.Buffered() > 0 {
		more, _ := s.process.lines.Peek(s.process.lines.Buffered())
		return fmt.Errorf("the program printed more lines than it had requests: %s; stdout is for one answer to each",
			process.Quoted(more))
	}
	return nil
}

// startOfRequest returns the text of a request up to its seed, which is the
// same for all runs of a point.
func (m *Model) startOfRequest(point *sweep.Point) ([]byte, error) {
	request := []byte(`{"params": {`)
	for i, p := range m.declared.description.Params {
		value, err := m.valueOf(point, i, p.Type)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			request = append(request, ", "...)
		}
		request = fmt.Appendf(request, "%q: %s", p.Name, value)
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
