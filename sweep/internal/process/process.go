// Package process starts the processes of a model that is another program, and sees to it that none is left behind.
//
// A [Supervisor] starts each [Process], and owns a scratch folder for them. Three things clean up after it:
//
//	when                                 who                           file
//	a process is no longer needed        Process.End                   ending.go
//	the sweep ends, or gets a signal     Supervisor.Close              supervisor.go
//	the sweep is killed with kill -9     the janitor, or a later sweep janitor.go
//
// A process is always ended together with its family, which is all the processes that it has started
// (family_unix.go, family_windows.go).
package process

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// A Launch says how to start a process.
type Launch struct {
	// Path is the executable, and Words the whole command line.
	Path  string
	Words []string
	Env   []string
	// Dir is the working directory, or "" for our own.
	Dir string
	// WithStdin gives the process a pipe as its stdin. Otherwise it reads nothing.
	WithStdin bool
	// ReadStderr, if not nil, is called on a goroutine of its own. It may stop reading before the end.
	ReadStderr func(io.Reader)
}

// A Process is one running copy of a program.
type Process struct {
	// Stdin is nil unless the launch asked for it.
	Stdin io.WriteCloser
	// Stdout must be closed by the caller.
	Stdout *os.File

	supervisor *Supervisor
	command    *exec.Cmd
	family     *family
	stderr     *os.File
	tail       Tail
	// exited is closed when the process itself has ended. stderrEnded is closed
	// when everything that its family wrote to stderr has been read.
	exited, stderrEnded chan struct{}
	ending              sync.Once
	// began and ended are the times of the start and the exit.
	began, ended time.Time
}

func (s *Supervisor) launch(l *Launch) (p *Process, err error) {
	p = &Process{supervisor: s, exited: make(chan struct{}), stderrEnded: make(chan struct{})}
	p.command = &exec.Cmd{Path: l.Path, Args: l.Words, Dir: l.Dir}
	p.command.Env = append(l.Env[:len(l.Env):len(l.Env)], markOf(s.scratch))
	// We make the pipes ourselves, because Wait would close the pipes of
	// package exec while output is still unread.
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
	if l.WithStdin {
		p.Stdin, err = p.command.StdinPipe()
	}
	if err == nil {
		p.began = time.Now()
		p.family, err = startFamily(p.command, theirStderr)
	}
	if err != nil {
		return nil, errors.Join(err, stdout.Close(), stderr.Close())
	}
	p.Stdout, p.stderr = stdout, stderr
	go p.readStderr(l.ReadStderr)
	go func() {
		awaitExit(p.command.Process.Pid)
		_ = p.command.Wait() // State says how the process ended.
		p.ended = time.Now()
		close(p.exited)
	}()
	return p, nil
}

func (p *Process) readStderr(read func(io.Reader)) {
	defer close(p.stderrEnded)
	all := io.TeeReader(p.stderr, &p.tail)
	if read != nil {
		read(all)
	}
	_, _ = io.Copy(io.Discard, all) // This ends with an error if we close the pipe.
}

// Exited returns a channel that is closed when the process itself has ended.
func (p *Process) Exited() <-chan struct{} { return p.exited }

// State says how the process ended. It may be called once Exited is closed.
func (p *Process) State() *os.ProcessState { return p.command.ProcessState }

// tailBytes is how much a [Tail] keeps.
const tailBytes = 2000

// A Tail keeps the end of what is written to it.
type Tail struct{ kept []byte }

func (t *Tail) Write(text []byte) (int, error) {
	t.kept = append(t.kept, text[max(0, len(text)-tailBytes):]...)
	if extra := len(t.kept) - tailBytes; extra > 0 {
		t.kept = append(t.kept[:0], t.kept[extra:]...)
	}
	return len(text), nil
}

func (t *Tail) String() string {
	return strings.TrimSpace(strings.ReplaceAll(strings.ToValidUTF8(string(t.kept), "?"), "\r", ""))
}
