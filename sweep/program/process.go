package program

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// Bounds on what a program can make us hold, and wait.
const (
	maxLineBytes = 1 << 20
	tailBytes    = 2000
	exitGrace    = 500 * time.Millisecond
)

var errTimeout = errors.New("timeout")

// A process is one running copy of a program.
type process struct {
	command *exec.Cmd
	stdin   io.WriteCloser
	stdout  *os.File
	lines   *bufio.Reader
	stderr  tail
	// exited is closed once the process has ended, and its stderr is read.
	exited  chan struct{}
	sending sync.WaitGroup
	killing sync.Once
}

func launch(words []string) (*process, error) {
	p := &process{command: exec.Command(words[0], words[1:]...), exited: make(chan struct{})}
	p.command.Env = environment(os.Environ(), words)
	p.command.Stderr, p.command.WaitDelay = &p.stderr, exitGrace
	isolate(p.command)
	// Not StdoutPipe, which Wait would close with answers still unread.
	stdout, theirs, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = theirs.Close() }() // the process has its own
	p.command.Stdout = theirs
	if p.stdin, err = p.command.StdinPipe(); err == nil {
		err = p.command.Start()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot start the program, which is run with no shell: %w", err), stdout.Close())
	}
	p.stdout, p.lines = stdout, bufio.NewReaderSize(stdout, maxLineBytes)
	go func() {
		_ = p.command.Wait() // ProcessState says how it ended
		// A child that outlives it must not keep its stdout open.
		killAll(p.command.Process)
		close(p.exited)
	}()
	return p, nil
}

// send does not wait, as the program may read no more until its answers are read.
// If it has stopped reading for good, the lack of an answer will say so.
func (p *process) send(requests []byte) {
	p.sending.Wait()
	p.sending.Go(func() { _, _ = p.stdin.Write(requests) })
}

// readLine returns the next line of stdout, which holds until the next call. A limit of 0 is none.
func (p *process) readLine(ctx context.Context, limit time.Duration) (line []byte, err error) {
	if waiting, _ := p.lines.Peek(p.lines.Buffered()); bytes.IndexByte(waiting, '\n') >= 0 {
		return p.lines.ReadSlice('\n')
	}
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, errTimeout)
		defer cancel()
	}
	spare := context.AfterFunc(ctx, p.kill)
	line, err = p.lines.ReadSlice('\n')
	switch {
	case !spare():
		return nil, context.Cause(ctx)
	case errors.Is(err, bufio.ErrBufferFull):
		return nil, fmt.Errorf("the program printed over 1 MiB with no end of the line, starting with %s", quoted(line))
	case err != nil:
		return nil, p.whyEnded(line)
	}
	return line, nil
}

func (p *process) whyEnded(rest []byte) error {
	why := "closed its stdout"
	select {
	case <-p.exited:
		why = fmt.Sprintf("ended (%v)", p.command.ProcessState)
	case <-time.After(2 * exitGrace):
	}
	if len(rest) > 0 {
		return fmt.Errorf("the program %s in the middle of the line %s", why, quoted(rest))
	}
	return fmt.Errorf("the program %s with no answer", why)
}

// dismiss ends its input, and gives it a moment to tidy up.
func (p *process) dismiss() {
	_ = p.stdin.Close() // it may have ended
	select {
	case <-p.exited:
	case <-time.After(exitGrace):
	}
}

// kill returns once the process is gone.
func (p *process) kill() {
	p.killing.Do(func() {
		select {
		case <-p.exited:
		default:
			killAll(p.command.Process)
		}
		_ = p.stdout.Close() // this wakes a reader
		<-p.exited
	})
}

// A tail keeps the end of what is written to it.
type tail struct{ kept []byte }

func (t *tail) Write(text []byte) (int, error) {
	t.kept = append(t.kept, text[max(0, len(text)-tailBytes):]...)
	if extra := len(t.kept) - tailBytes; extra > 0 {
		t.kept = append(t.kept[:0], t.kept[extra:]...)
	}
	return len(text), nil
}

func (t *tail) String() string {
	return strings.TrimSpace(strings.ReplaceAll(strings.ToValidUTF8(string(t.kept), "?"), "\r", ""))
}
