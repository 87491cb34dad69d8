package process

import (
	"bufio"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A sweep that gets kill -9 can do nothing more, so another process must clean up after it. That is the janitor, a
// second copy of this executable. The sweep tells it through a pipe which process groups are running:
//
//	+412    the group 412 has started
//	-412    it has ended
//
// When the pipe ends, the sweep is dead. The janitor then kills those groups and every process with the sweep's
// mark, and removes the scratch folder. If the janitor is killed too, the next sweep on the machine does that.
type janitor struct {
	command *exec.Cmd
	pipe    io.WriteCloser
}

const janitorFlag = "--rtsweep-janitor"

// Any executable that can start a program has this package in it, and so can serve as its own janitor.
func init() {
	if len(os.Args) == 3 && os.Args[1] == janitorFlag && strings.HasPrefix(filepath.Base(os.Args[2]), scratchPrefix()) {
		_ = cleanUp(os.Args[2], groupsLeft(os.Stdin)) // Nobody is left to tell.
		os.Exit(0)
	}
}

// startJanitor returns nil if no janitor can be started. The sweep can do without.
func startJanitor(scratch string) *janitor {
	executable, err := os.Executable()
	if err != nil {
		return nil
	}
	j := &janitor{command: exec.Command(executable, janitorFlag, scratch)}
	detach(j.command)
	if j.pipe, err = j.command.StdinPipe(); err != nil || j.command.Start() != nil {
		return nil
	}
	return j
}

func (j *janitor) watch(group int)  { j.tell('+', group) }
func (j *janitor) forget(group int) { j.tell('-', group) }

func (j *janitor) tell(sign byte, group int) {
	if j != nil {
		_, _ = fmt.Fprintf(j.pipe, "%c%d\n", sign, group) // Someone may have killed it.
	}
}

// dismiss ends the janitor of a sweep that has cleaned up by itself.
func (j *janitor) dismiss() {
	if j != nil {
		_ = j.command.Process.Kill() // It may be gone already.
		_ = j.command.Wait()
	}
}

// janitorNap is the janitor's pause between two reads. Without it, each quick run would wake the janitor twice.
const janitorNap = 20 * time.Millisecond

// groupsLeft reads a sweep's messages to their end, and returns the groups that were still running.
func groupsLeft(pipe io.Reader) []int {
	running := map[int]bool{}
	for messages := bufio.NewReaderSize(pipe, 1<<16); ; {
		line, err := messages.ReadString('\n')
		if err != nil {
			return slices.Collect(maps.Keys(running))
		}
		// The groups 0 and 1 would stand for our own group and for every process.
		switch number, _ := strconv.Atoi(strings.TrimSpace(line)); {
		case number > 1:
			running[number] = true
		default:
			delete(running, -number)
		}
		if messages.Buffered() == 0 {
			time.Sleep(janitorNap)
		}
	}
}

// scratchPrefix starts the names of this machine's scratch folders. Machines may share their temporary folder, and
// one cannot tell whether another's sweep is alive.
func scratchPrefix() string {
	host, _ := os.Hostname() // Machines with no name count as one.
	return fmt.Sprintf("sweep-scratch-%.4x-", sha256.Sum256([]byte(host)))
}

func newScratchName() string {
	path := filepath.Join(os.TempDir(), scratchPrefix()+rand.Text()[:12])
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// markOf returns the variable that all processes of a supervisor inherit. It is named after the scratch folder, so
// that whoever finds the folder can find the processes.
func markOf(scratch string) string {
	return "RTSWEEP_OWNER_" + scratch[strings.LastIndexByte(scratch, '-')+1:] + "=1"
}

// cleanUpAfterTheDead cleans up after each sweep that was killed together with its janitor.
func cleanUpAfterTheDead() {
	entries, _ := os.ReadDir(os.TempDir()) // If this fails, so does making our own folder.
	prefix := scratchPrefix()
	for _, entry := range entries {
		path := filepath.Join(os.TempDir(), entry.Name())
		if entry.IsDir() && strings.HasPrefix(entry.Name(), prefix) && isAbandoned(path) {
			_ = cleanUp(path, nil) // It is not this sweep's task.
		}
	}
}

// cleanUp kills some process groups and the processes that belong to a scratch folder, and removes the folder.
func cleanUp(scratch string, groups []int) error {
	killStrays(markOf(scratch), groups)
	return RemoveAll(scratch)
}

// RemoveAll is like [os.RemoveAll], but also removes the folders that a program has made read-only.
func RemoveAll(dir string) error {
	if os.RemoveAll(dir) == nil {
		return nil
	}
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			_ = os.Chmod(path, 0o700) // The removal below reports what remains.
		}
		return nil
	})
	return os.RemoveAll(dir)
}
