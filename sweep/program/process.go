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

const (
	// maxLineBytes is the longest line that a program may print.
	maxLineBytes = 1 << 20
	// tailBytes is how much of the end of its stderr is kept.
	tailBytes = 2000
	// exitPatience is how long we wait for a program to exit once its stdout
	// has ended, or for stdout to end once the program has exited.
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
	// stderr may be read only after end has returned.
	stderr     tail
	stderrPipe *os.File
	// exited is closed when the process itself has ended. stderrEnded is closed
	// when everything that its family wrote to stderr has been read.
	exited, stderrEnded chan struct{}
	sending             sync.WaitGroup
	ending              sync.Once
}

// launch starts a process of the program.
func launch(words []string, options *Options) (p *process, err error) {
	p = &process{options: options, exited: make(chan struct{}), stderrEnded: make(chan struct{})}
	p.command = exec.Command(words[0], words[1:]...)
	p.command.Env = environment(os.Environ(), words)
	// We make the pipes ourselves, because Wait would close the pipes of
	// package exec while answers are still unread.
	stdout, theirStdout, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = theirStdout.Close() }() // The process has its own copy.
	stderr, theirStderr, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, stdout.Close())
	}
	defer func() { _ = theirStderr.Close() }() // The process has its own copy.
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
		_, _ = io.Copy(&p.stderr, stderr) // This ends with an error if we close the pipe.
		close(p.stderrEnded)
	}()
	go func() {
		_ = p.command.Wait() // ProcessState says how the process ended.
		close(p.exited)
		// End the family too, or a child that outlives the program would keep
		// its stdout open.
		p.end()
		// A child that we could not find may still keep stdout open. Without a
		// deadline, a reader would then wait for ever.
		_ = p.stdout.SetReadDeadline(time.Now().Add(exitPatience))
	}()
	return p, nil
}

// send writes requests in the background, because the program may stop reading
// until we have read its answers. A failed write is ignored. If the program has
// stopped reading for good, the missing answer will show that.
func (p *process) send(requests []byte) {
	p.sending.Wait()
	p.sending.Go(func() { _, _ = p.stdin.Write(requests) })
}

// hasLine reports whether readLine would return without waiting.
func (p *process) hasLine() bool {
	waiting, _ := p.lines.Peek(p.lines.Buffered())
	return bytes.IndexByte(waiting, '\n') >= 0
}

// readLine returns the next line of stdout, which is valid until the next call.
// A limit of 0 means no limit.
func (p *process) readLine(ctx context.Context, limit time.Duration) (line []byte, err error) {
	if p.hasLine() {
		return p.lines.ReadSlice('\n')
	}
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, errTimeout)
		defer cancel()
	}
	cancelWake := context.AfterFunc(ctx, p.wakeReader)
	line, err = p.lines.ReadSlice('\n')
	switch {
	case !cancelWake(): // The context ended during the read.
		return nil, context.Cause(ctx)
	case errors.Is(err, bufio.ErrBufferFull):
		return nil, fmt.Errorf("the program printed over 1 MiB with no end of the line, starting with %s", quoted(line))
	case err != nil:
		return nil, p.whyEnded(line)
	}
	return line, nil
}

// wakeReader makes a waiting readLine return.
func (p *process) wakeReader() {
	if p.stdout.SetReadDeadline(time.Now()) != nil {
		p.discard() // The pipes of Windows have no deadlines.
	}
}

// discard ends the process, and gives up the answers that are not read yet.
func (p *process) discard() {
	p.end()
	_ = p.stdout.Close() // It was only read, so nothing can be lost.
}

// whyEnded returns the error for a stdout that ended too early. rest is the
// unfinished last line, if there is one.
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
