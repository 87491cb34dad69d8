package program

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"sync"
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/process"
)

const (
	// maxLineBytes is the longest line that a program may print.
	maxLineBytes = 1 << 20
	// exitPatience is how long we wait for a program to exit once its stdout
	// has ended, or for stdout to end once the program has exited.
	exitPatience = time.Second
)

var errTimeout = errors.New("timeout")

// A server is one running copy of a program.
type server struct {
	*process.Process
	lines   *bufio.Reader
	sending sync.WaitGroup
	// hasAnswered is true once it has answered any request.
	hasAnswered bool
}

// launch starts a copy of the program.
func (m *Model) launch() (*server, error) {
	path, err := exec.LookPath(m.words[0])
	p := new(server)
	if err == nil {
		p.Process, err = m.supervisor.Start(&process.Launch{Path: path, Words: m.words, Env: m.env, WithStdin: true})
	}
	if err != nil {
		return nil, fmt.Errorf("cannot start the program, which is run with no shell: %w", err)
	}
	p.lines = bufio.NewReaderSize(p.Stdout, maxLineBytes)
	go func() {
		<-p.Exited()
		// End the family too, or a child that outlives the program would keep
		// its stdout open.
		p.End()
		// A child that we could not find may still keep stdout open. Without a
		// deadline, a reader would then wait for ever.
		_ = p.Stdout.SetReadDeadline(time.Now().Add(exitPatience))
	}()
	return p, nil
}

// hasExited reports whether the process has ended, without waiting.
func (p *server) hasExited() bool {
	select {
	case <-p.Exited():
		return true
	default:
		return false
	}
}

// send writes requests in the background, because the program may stop reading
// until we have read its answers. A failed write is ignored. If the program has
// stopped reading for good, the missing answer will show that.
func (p *server) send(requests []byte) {
	p.sending.Wait()
	p.sending.Go(func() { _, _ = p.Stdin.Write(requests) })
}

// hasLine reports whether readLine would return without waiting.
func (p *server) hasLine() bool {
	waiting, _ := p.lines.Peek(p.lines.Buffered())
	return bytes.IndexByte(waiting, '\n') >= 0
}

// readLine returns the next line of stdout, which is valid until the next call.
// A limit of 0 means no limit.
func (p *server) readLine(ctx context.Context, limit time.Duration) (line []byte, err error) {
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
		return nil, model.Failf(output.CauseBadAnswer,
			"the program printed over 1 MiB with no end of the line, starting with %s", process.Quoted(line))
	case err != nil:
		return nil, p.whyEnded(ctx, line)
	}
	return line, nil
}

// wakeReader makes a waiting readLine return.
func (p *server) wakeReader() {
	if p.Stdout.SetReadDeadline(time.Now()) != nil {
		p.discard() // The pipes of Windows have no deadlines.
	}
}

// discard ends the process, and gives up the answers that are not read yet.
func (p *server) discard() {
	p.End()
	_ = p.Stdout.Close() // It was only read, so nothing can be lost.
}

// fail ends the process, and returns an error together with the end of the
// process's stderr.
func (p *server) fail(err error) error {
	p.discard()
	return p.Explain(err)
}

// whyEnded returns the error for a stdout that ended too early. rest is the
// unfinished last line, if there is one.
func (p *server) whyEnded(ctx context.Context, rest []byte) error {
	cause, why := output.CauseBadAnswer, "closed its stdout"
	select {
	case <-p.Exited():
		cause, why = p.Cause(ctx), fmt.Sprintf("ended (%v)", p.State())
	case <-time.After(exitPatience):
	}
	if len(rest) > 0 {
		return model.Failf(cause, "the program %s in the middle of the line %s", why, process.Quoted(rest))
	}
	return model.Failf(cause, "the program %s with no answer", why)
}
