package process

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"slices"
	"sync"
	"time"
)

// A Supervisor starts processes, and ends those that are left when it is closed.
type Supervisor struct {
	grace time.Duration
	hurry <-chan struct{}

	// scratch is the path of the scratch folder, and scratchErr says why that could not be made.
	scratch    string
	scratchErr error
	lock       *os.File
	janitor    *janitor

	// starting is held for reading while a process is started, so that Close cannot miss it.
	starting sync.RWMutex
	closed   bool
	mutex    sync.Mutex
	running  map[*Process]bool
	close    func() error
}

// NewSupervisor returns a supervisor, which must be closed. The grace is the time from asking a process to end until
// it is killed, and 0 means 5 s. Closing hurry cuts that time short.
func NewSupervisor(grace time.Duration, hurry <-chan struct{}) *Supervisor {
	s := &Supervisor{grace: cmp.Or(grace, defaultGrace), hurry: hurry, running: map[*Process]bool{}}
	s.close = sync.OnceValue(s.endAll)
	cleanUpAfterTheDead()
	s.scratch = newScratchName()
	// The janitor comes first, so that there is no moment at which a kill would leave the folder.
	s.janitor = startJanitor(s.scratch)
	if s.scratchErr = os.Mkdir(s.scratch, 0o700); s.scratchErr == nil {
		s.lock = lockScratch(s.scratch)
	}
	return s
}

// Scratch returns the absolute path of a private folder, which is removed in the end.
func (s *Supervisor) Scratch() (string, error) {
	if s.scratchErr != nil {
		return "", fmt.Errorf("cannot make a scratch folder; set TMPDIR to another place: %w", s.scratchErr)
	}
	return s.scratch, nil
}

// ErrClosed is the error for starting a process after [Supervisor.Close].
var ErrClosed = errors.New("the program was closed")

// Start starts a process. The caller must end it.
func (s *Supervisor) Start(l *Launch) (*Process, error) {
	s.starting.RLock()
	defer s.starting.RUnlock()
	if s.closed {
		return nil, ErrClosed
	}
	p, err := s.launch(l)
	if err != nil {
		return nil, err
	}
	s.janitor.watch(p.command.Process.Pid)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.running[p] = true
	return p, nil
}

func (s *Supervisor) forget(p *Process) {
	s.janitor.forget(p.command.Process.Pid)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	delete(s.running, p)
}

// Close ends every process, and removes the scratch folder. It may be called many times, also by several goroutines
// at once.
func (s *Supervisor) Close() error { return s.close() }

func (s *Supervisor) endAll() error {
	s.starting.Lock()
	s.closed = true
	s.starting.Unlock()
	s.mutex.Lock()
	running := slices.Collect(maps.Keys(s.running))
	s.mutex.Unlock()
	var leaving sync.WaitGroup
	for _, p := range running {
		leaving.Go(p.End)
	}
	leaving.Wait()
	err := cleanUp(s.scratch, nil)
	s.janitor.dismiss()
	if s.lock != nil {
		_ = s.lock.Close() // Nothing was written.
	}
	return err
}

// BuildOf returns a hash that changes whenever a command, its executable, a file that it names or some other text
// does. It goes by the size and the time of each file.
func BuildOf(words []string, text []byte) string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %s", words, text)
	executable, _ := exec.LookPath(words[0]) // If there is none, the command fails later.
	for _, word := range append([]string{executable}, words[1:]...) {
		if info, err := os.Stat(word); err == nil && info.Mode().IsRegular() {
			fmt.Fprintln(hash, info.Size(), info.ModTime().UnixNano())
		}
	}
	return fmt.Sprintf("%.12x", hash.Sum(nil))
}
