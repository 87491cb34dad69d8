// Package program makes a sweep.Model out of another process, which may be
// written in any language. The two talk in lines of JSON. The program first
// declares itself, and then answers each request (◄ comes from the program, and
// ► goes to it):
//
//	◄ {"name": "queue", "params": [{"name": "load", "default": 0.5}], "metrics": [{"name": "wait_ms"}]}
//	► {"params": {"load": 0.9}, "seed": 4503599627370449}
//	◄ {"wait_ms": 9.1}
//
// Requests are sent ahead of time, and the answers come in the same order.
// docs/protocol.md has the whole protocol.
//
// [StartWith] starts the program and reads its declaration (declaration.go).
// During a sweep, each worker's simulator borrows a process from the [Model]
// for about 20 ms of runs. It sends all their requests at once, and reads the
// answers one by one (simulator.go, answer.go). [Model.Close] ends every
// process, together with all the processes that it has started.
package program

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/process"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Options say how to treat a program.
type Options struct {
	// RunTimeout, if above 0, fails a run that is not answered in that time.
	RunTimeout time.Duration
	// CPUsPerRun is the number of threads for each of the program's numerical libraries. The default is 1.
	// It may change the last bits of the program's sums.
	CPUsPerRun int
	// Grace is the time from asking a program and its children to end until they are killed. The default is 5 s.
	Grace time.Duration
	// Hurry cuts the time of Grace short, once it is closed.
	Hurry <-chan struct{}
	// Note, if not nil, gets a hint when the program has been silent for a long
	// time, or prints stray lines. Any goroutine may call it.
	Note func(message string)

	// hintAfter replaces defaultHintAfter, in tests.
	hintAfter time.Duration
}

// A Model is a program as a sweep.Model. It keeps one process for each
// simulator that is at work. It must be closed.
type Model struct {
	command string
	words   []string
	options Options
	// The time that a program takes to start says nothing about the time of a
	// run, so the two are watched separately.
	startSilence, runSilence silenceWatch
	// greeting is the program's first line, and declared is its parsed form.
	greeting []byte
	declared *declaration
	// build changes whenever the command, its files or its first line do.
	build string
	files copies

	env                     []string
	supervisor              *process.Supervisor
	mutex                   sync.Mutex
	idle                    []*server
	dismissing, notingStray sync.Once
}

// startTimeout is the time that a program has to declare itself. A longer
// RunTimeout extends it.
const startTimeout = time.Minute

// Start is like [StartWith], with the time limit of a run as its only option. A
// limit of 0 means no limit.
func Start(ctx context.Context, command string, runTimeout time.Duration) (*Model, error) {
	return StartWith(ctx, command, Options{RunTimeout: runTimeout})
}

// StartWith runs a command once, to learn its parameters and metrics. The command is split into
// words as a shell would, but nothing in it is expanded. On Windows its backslashes are kept.
func StartWith(ctx context.Context, command string, options Options) (*Model, error) {
	at := usererr.Place("--program")
	words, err := process.Split(command, at)
	if err != nil {
		return nil, err
	}
	options.hintAfter = cmp.Or(options.hintAfter, defaultHintAfter)
	if options.Note == nil {
		options.Note = func(string) {}
	}
	m := &Model{command: command, words: words, options: options}
	m.env = process.Environment(os.Environ(), words, options.CPUsPerRun)
	m.supervisor = process.NewSupervisor(options.Grace, options.Hurry)
	m.files.supervisor = m.supervisor
	m.startSilence = silenceWatch{awaited: "first line", options: &m.options}
	m.runSilence = silenceWatch{awaited: "answer", options: &m.options}
	p, greeting, err := m.start(ctx)
	if err == nil {
		m.greeting, m.idle = greeting, []*server{p}
		if m.declared, err = parseDeclaration(greeting); err != nil {
			err = p.fail(err)
		}
	}
	if err != nil {
		return nil, errors.Join(at.Errorf("%w", err), m.Close())
	}
	m.build = process.BuildOf(words, greeting)
	return m, nil
}

// start returns a new process, and its first line.
func (m *Model) start(ctx context.Context) (*server, []byte, error) {
	p, err := m.launch()
	if err != nil {
		return nil, nil, err
	}
	limit := max(startTimeout, m.options.RunTimeout)
	endWait := m.startSilence.begin()
	line, err := p.readLine(ctx, limit)
	endWait()
	if errors.Is(err, errTimeout) {
		err = model.Failf(output.CauseTimeout,
			"the program has not declared itself after %v; it must print a first line, and flush it", limit)
	}
	if err != nil {
		return nil, nil, p.fail(err)
	}
	return p, bytes.Clone(line), nil
}

// borrow returns a process that owes no answer. It starts a new one if none is
// idle.
func (m *Model) borrow(ctx context.Context) (*server, error) {
	if p := m.takeIdle(); p != nil {
		return p, nil
	}
	return m.startAnother(ctx)
}

// startAnother starts a new process, which must declare itself as the first did.
func (m *Model) startAnother(ctx context.Context) (*server, error) {
	p, greeting, err := m.start(ctx)
	if err == nil && !bytes.Equal(greeting, m.greeting) {
		err = fmt.Errorf("the program now declares itself as %s, and not as it did at first", process.Quoted(greeting))
		return nil, model.Halt{Err: p.fail(err)}
	}
	return p, err
}

// takeIdle returns nil if no process is idle. It drops those that have ended
// since their last answer, as the next run is not to blame for that.
func (m *Model) takeIdle() *server {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for len(m.idle) > 0 {
		p := m.idle[len(m.idle)-1]
		m.idle = m.idle[:len(m.idle)-1]
		if !p.hasExited() {
			return p
		}
		go p.discard()
	}
	return nil
}

func (m *Model) giveBack(p *server) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.idle = append(m.idle, p)
}

// noteStray tells the user, once, of a line that the program printed between two answers.
func (m *Model) noteStray(what error) {
	m.notingStray.Do(func() {
		m.options.Note(fmt.Sprintf("%v. No run is blamed, as the line came after an answer, "+
			"but the program is started again each time", what))
	})
}

// Close ends every process of the program, with all the processes that it
// started. It also removes the copies of the input files. An idle process gets
// a moment to end by itself, and every process is asked to end before it is
// killed.
func (m *Model) Close() error {
	m.dismissing.Do(m.dismissIdle)
	return m.supervisor.Close()
}

func (m *Model) dismissIdle() {
	var leaving sync.WaitGroup
	for p := m.takeIdle(); p != nil; p = m.takeIdle() {
		leaving.Go(func() {
			p.Dismiss()
			p.discard()
		})
	}
	leaving.Wait()
}

// Describe returns what the program has declared.
func (m *Model) Describe() sweep.Description { return m.declared.description }

// guessedSeconds is the first estimate of a run's time. It is so long that each
// worker starts with a single run. The pool then learns the real time.
const guessedSeconds = 0.25

// Resolve refuses a point that lacks a required value.
func (m *Model) Resolve(point *sweep.Point) (float64, error) {
	for i, p := range m.declared.Params {
		if p.Required && point.IsNull(i) {
			return 0, point.Errorf(nil, "the program has no default for %s; give it a value", p.Name)
		}
	}
	return guessedSeconds, nil
}

// NewSimulator returns a simulator that borrows a process whenever it has work.
func (m *Model) NewSimulator() sweep.Simulator { return &simulator{model: m} }

// Program returns the flags that select this model on a command line. build is
// a hash that changes when the program's files do.
func (m *Model) Program() (flags []string, build string) {
	limits := output.RunLimits{Timeout: m.options.RunTimeout, CPUs: m.options.CPUsPerRun}
	return append([]string{"--program", m.command}, limits.Flags()...), m.build
}
