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
// docs/programs.md has the whole protocol.
//
// [StartWith] starts the program and reads its declaration (declaration.go).
// During a sweep, each worker's simulator borrows a process from the [Model]
// for one block of runs. It sends all the block's requests at once, and reads
// the answers one by one (simulator.go, answer.go). [Model.Close] ends every
// process (ending.go), together with its family, which is all the processes
// that it has started (family_unix.go, family_windows.go).
package program

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Options say how to treat a program. None of them changes a result.
type Options struct {
	// RunTimeout, if above 0, fails a run that is not answered in that time.
	RunTimeout time.Duration
	// Grace is the time from asking a program and its children to end until they are killed. The default is 5 s.
	Grace time.Duration
	// Hurry cuts the time of Grace short, once it is closed.
	Hurry <-chan struct{}
	// Note, if not nil, gets a hint when the program has been silent for a long
	// time. It is called on a goroutine of its own.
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

	mutex   sync.Mutex
	idle    []*process
	running map[*process]bool
	closed  bool
	closing sync.Once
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
	words, err := splitCommand(command, runtime.GOOS)
	if err != nil || len(words) == 0 {
		return nil, at.Errorf("%q is empty, or has a quote that is not closed", command)
	}
	options.Grace = cmp.Or(options.Grace, defaultGrace)
	options.hintAfter = cmp.Or(options.hintAfter, defaultHintAfter)
	if options.Note == nil {
		options.Note = func(string) {}
	}
	m := &Model{command: command, words: words, options: options, running: map[*process]bool{}}
	m.startSilence = silenceWatch{awaited: "first line", options: &m.options}
	m.runSilence = silenceWatch{awaited: "answer", options: &m.options}
	p, greeting, err := m.start(ctx)
	if err == nil {
		m.greeting, m.idle = greeting, []*process{p}
		if m.declared, err = parseDeclaration(greeting); err != nil {
			err = m.fail(p, err)
		}
	}
	if err != nil {
		return nil, errors.Join(at.Errorf("%w", err), m.Close())
	}
	m.build = buildOf(words, greeting)
	return m, nil
}

// buildOf hashes the command, the program's first line, and the size and time
// of each file that the command names.
func buildOf(words []string, greeting []byte) string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %s", words, greeting)
	for _, word := range words {
		if info, err := os.Stat(word); err == nil && info.Mode().IsRegular() {
			fmt.Fprintln(hash, info.Size(), info.ModTime().UnixNano())
		}
	}
	return fmt.Sprintf("%.12x", hash.Sum(nil))
}

// start returns a new process, and its first line.
func (m *Model) start(ctx context.Context) (*process, []byte, error) {
	p, err := m.launch()
	if err != nil {
		return nil, nil, err
	}
	limit := max(startTimeout, m.options.RunTimeout)
	endWait := m.startSilence.begin()
	line, err := p.readLine(ctx, limit)
	endWait()
	if errors.Is(err, errTimeout) {
		err = fmt.Errorf("the program has not declared itself after %v; it must print a first line, and flush it",
			limit)
	}
	if err != nil {
		return nil, nil, m.fail(p, err)
	}
	return p, bytes.Clone(line), nil
}

// launch starts a process and records it for Close.
func (m *Model) launch() (*process, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.closed {
		return nil, errors.New("the program was closed")
	}
	p, err := launch(m.words, &m.options)
	if err == nil {
		m.running[p] = true
	}
	return p, err
}

// borrow returns a process that owes no answer. It starts a new one if none is
// idle.
func (m *Model) borrow(ctx context.Context) (*process, error) {
	if p := m.takeIdle(); p != nil {
		return p, nil
	}
	p, greeting, err := m.start(ctx)
	if err == nil && !bytes.Equal(greeting, m.greeting) {
		err = fmt.Errorf("the program now declares itself as %s, and not as it did at first", quoted(greeting))
		return nil, m.fail(p, err)
	}
	return p, err
}

func (m *Model) takeIdle() (p *process) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if last := len(m.idle) - 1; last >= 0 {
		p, m.idle = m.idle[last], m.idle[:last]
	}
	return p
}

func (m *Model) giveBack(p *process) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.idle = append(m.idle, p)
}

// fail ends a process, and returns the cause together with the end of the
// process's stderr.
func (m *Model) fail(p *process, cause error) error {
	m.end(p)
	if tail := p.stderr.String(); tail != "" {
		return fmt.Errorf("%w\nthe end of its stderr:\n%s", cause, tail)
	}
	return cause
}

func (m *Model) end(p *process) {
	p.discard()
	m.mutex.Lock()
	defer m.mutex.Unlock()
	delete(m.running, p)
}

// Close ends every process of the program, with all the processes that it
// started. It also removes the copies of the input files. An idle process gets
// a moment to end by itself, and every process is asked to end before it is
// killed.
func (m *Model) Close() error {
	m.closing.Do(m.endAll)
	return m.files.remove()
}

func (m *Model) endAll() {
	var leaving sync.WaitGroup
	m.mutex.Lock()
	m.closed = true
	for p := range m.running {
		isIdle := slices.Contains(m.idle, p)
		leaving.Go(func() {
			if isIdle {
				p.dismiss()
			}
			p.discard()
		})
	}
	m.idle = nil
	m.mutex.Unlock()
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
	flags = []string{"--program", m.command}
	if m.options.RunTimeout > 0 {
		flags = append(flags, "--run-timeout", m.options.RunTimeout.String())
	}
	return flags, m.build
}
