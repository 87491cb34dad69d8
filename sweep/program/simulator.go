package program

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/process"
)

// A simulator performs runs on a process of the program. It is first told which
// runs to expect. The first call of Run sends the requests for all of them, and
// each call reads one answer. If the process dies, only the run whose answer
// was due fails, and the later requests go to a new process:
//
//	first process    ► 1 2 3 4 5    ◄ 1 2, crash      run 3 fails
//	second process   ► 4 5          ◄ 4 5
type simulator struct {
	model *Model
	// server owes the answers to expected[done:]. It is nil if those requests
	// have not been sent.
	server   *server
	expected []run
	done     int
}

type run struct {
	point *sweep.Point
	seed  uint64
}

// Expect announces a run. The pool calls it for each of some runs before it
// performs the first.
func (s *simulator) Expect(point *sweep.Point, seed uint64) {
	if s.done > 0 {
		s.Forget() // The previous runs were stopped before their end.
	}
	s.expected = append(s.expected, run{point, seed})
}

// Forget drops the expected runs, and ends the process if it still owes answers.
func (s *simulator) Forget() {
	if s.server != nil {
		// End it in the background, so that the finished runs can be stored
		// while the program cleans up. Close does wait for it.
		go s.server.discard()
	}
	s.server = nil
	s.expected, s.done = s.expected[:0], 0
}

func (s *simulator) Run(ctx context.Context, point *sweep.Point, seed uint64, metrics []float64) error {
	if len(s.expected) == 0 || s.expected[s.done] != (run{point, seed}) {
		s.Forget()
		s.Expect(point, seed)
	}
	err := s.ask(ctx, metrics, s.model.borrow)
	if err != nil && s.server != nil && s.server.hasAnswered && model.CauseOf(err) == output.CauseBadAnswer {
		err = s.askAfresh(ctx, metrics, err)
	}
	if err != nil && ctx.Err() != nil {
		s.Forget()
		return err
	}
	if _, livesOn := errors.AsType[declined](err); err != nil && !livesOn && s.server != nil {
		err = s.server.fail(err)
		s.server = nil
	}
	if s.done++; s.done < len(s.expected) {
		return err
	}
	if halt := s.release(); halt != nil {
		return halt
	}
	return err
}

// ask reads the answer to the next run. If the requests are not out yet, it
// first sends them to the process that obtain returns.
func (s *simulator) ask(ctx context.Context, metrics []float64, obtain func(context.Context) (*server, error)) error {
	if s.server == nil {
		requests, err := s.model.requestsFor(s.expected[s.done:])
		if err != nil {
			return model.Halt{Err: err}
		}
		if s.server, err = obtain(ctx); err != nil {
			return err
		}
		s.server.send(requests)
	}
	return s.receive(ctx, metrics)
}

// askAfresh puts a run to a new process, after the old one has printed a line
// that is no answer. The line may have followed the previous answer, and then
// this run is not to blame.
func (s *simulator) askAfresh(ctx context.Context, metrics []float64, first error) error {
	s.server.discard()
	s.server = nil
	err := s.ask(ctx, metrics, s.model.startAnother)
	if err == nil {
		s.model.noteStray(first)
	}
	return err
}

// release gives the process back once all expected runs are done, unless it has
// printed more than its answers.
func (s *simulator) release() error {
	p := s.server
	s.server = nil
	s.Forget()
	if p == nil {
		return nil
	}
	if p.lines.Buffered() == 0 {
		s.model.giveBack(p)
		return nil
	}
	more, _ := p.lines.Peek(p.lines.Buffered())
	err := fmt.Errorf("the program printed more lines than it had requests: %s", process.Quoted(more))
	if !hasAnswer(more, s.model.declared.description.Metrics) {
		s.model.noteStray(err)
		go p.discard()
		return nil
	}
	// Each answer after the surplus one was taken for that of the next run.
	return model.Halt{Err: p.fail(fmt.Errorf("%w; stdout is for one answer to each. "+
		"Stored rows may hold the answers to other runs, so check them with verify --all", err))}
}

// A worker has many runs at once only if they are quick. Waking up for each
// answer would then cost more than the run itself. So while more than
// manyAnswers are owed, the reader sleeps for gatherTime and lets them pile up.
const (
	manyAnswers = 100
	gatherTime  = 300 * time.Microsecond
)

// receive reads the answer to the next run.
func (s *simulator) receive(ctx context.Context, metrics []float64) error {
	if len(s.expected)-s.done > manyAnswers && s.server.lines.Buffered() == 0 {
		time.Sleep(gatherTime)
	}
	if !s.server.hasLine() {
		defer s.model.runSilence.begin()()
	}
	limit := s.model.options.RunTimeout
	line, err := s.server.readLine(ctx, limit)
	if errors.Is(err, errTimeout) {
		return model.Failf(output.CauseTimeout,
			"the program gave no answer within --run-timeout %v; it is slow, or does not flush", limit)
	}
	if err != nil {
		return err
	}
	err = parseAnswer(line, s.model.declared.description.Metrics, metrics)
	if _, isDeclined := errors.AsType[declined](err); err != nil && !isDeclined {
		return model.Failf(output.CauseBadAnswer, "the program printed %s, which %w", process.Quoted(line), err)
	}
	s.server.hasAnswered = true
	return err
}
