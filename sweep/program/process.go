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
	exitPatience = time.Second
)

var errTimeout = errors.New("timeout")

// A process is one running copy of a program.
type process struct {
	options *Options
	command *exec.Cmd
	family  *family
	stdin   io.WriteCloser
	stdout  *os.File
	lines   *bufio.Reader
	// stderr may be read once the process was ended.
	stderr     tail
	stderrPipe *os.File
	// exited is closed when the process itself has ended, and stderrEnded when all that its family said is read.
	exited, stderrEnded chan struct{}
	sending             sync.WaitGroup
	ending              sync.Once
}

func launch(words []string, options *Options) (p *process, err error) {
	p = &process{options: options, exited: make(chan struct{}), stderrEnded: make(chan struct{})}
	p.command = exec.Command(words[0], words[1:]...)
	p.command.Env = environment(os.Environ(), words)
	// The pipes are our own, because Wait would close those of package exec with answers still unread.
	stdout, theirStdout, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = theirStdout.Close() }() // the process has its own
	stderr, theirStderr, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, stdout.Close())
	}
	defer func() { _ = theirStderr.Close() }() // the process has its own
	p.command.Stdout = theirStdout
	p.command.Stderr = theirStderr
	if p.stdin, err = p.command.StdinPipe(); err == nil {
		p.family, err = startFamily(p.command, theirStderr)
	}
	if err != nil {
		err = fmt.Errorf("cannot start the program, which is run with no shell: %w", err)
		return nil, errors.Join(err, stdout.Close(), stderr.Close())
	}
	p.stdout = stdout
	p.lines = bufio.NewReaderSize(stdout, maxLineBytes)
	p.stderrPipe = stderr
	go func() {
		_, _ = io.Copy(&p.stderr, stderr) // it ends with an error if we close the pipe
		close(p.stderrEnded)
	}()
	go func() {
		_ = p.command.Wait() // ProcessState says how it ended
		close(p.exited)
		// A child that outlives it must not keep its stdout open.
		p.end()
		// One that we could not find may do so still, and then a reader would wait for ever.
		_ = p.stdout.SetReadDeadline(time.Now().Add(exitPatience))
	}()
	return p, nil
}

// send does not wait, as the program may read no more until its answers are read.
// If it has stopped reading for good, the lack of an answer will say so.
func (p *process) send(requests []byte) {
	p.sending.Wait()
	p.sending.Go(func() { _, _ = p.stdin.Write(requests) })
}

// hasLine reports whether readLine would return without waiting.
func (p *process) hasLine() bool {
	waiting, _ := p.lines.Peek(p.lines.Buffered())
	return bytes.IndexByte(waiting, '\n') >= 0
}

// readLine returns the next line of stdout, which holds until the next call. A limit of 0 is none.
func (p *process) readLine(ctx context.Context, limit time.Duration) (line []byte, err error) {
	if p.hasLine() {
		return p.lines.ReadSlice('\n')
	}
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, errTimeout)
		defer cancel()
	}
	spare := context.AfterFunc(ctx, p.wakeReader)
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

func (p *process) wakeReader() {
	if p.stdout.SetReadDeadline(time.Now()) != nil {
		p.discard() // the pipes of Windows have no deadlines
	}
}

// discard ends the process, and gives up the answers that are not read yet.
func (p *process) discard() {
	p.end()
	_ = p.stdout.Close() // it was only read
}

func (p *process) whyEnded(rest []byte) error {
	why := "closed its stdout"
	select {
	case <-p.exited:
		why = fmt.Sprintf("ended (%v)", p.command.ProcessState)
	case <-time.After(exitPatience):
	}
	if len(rest) > 0 {
		return fmt.Errorf("the program %s in the middle of the line %s", why, quoted(rest))
	}
	return fmt.Errorf("the program %s with no answer", why)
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
