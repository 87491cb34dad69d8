//go:build unix

package program

import (
	"crypto/rand"
	"os"
	"os/exec"
	"slices"
	"sync"
	"syscall"
)

// A family is a program and all the processes that it has started, however far they have moved away from it:
//
//	program ─┬─ child                 is in the program's process group
//	         └─ setsid child ─ ...    has a group of its own, but its parent is a member
//	init ────── daemon                has lost its parent, but was a member before, or carries one of the marks
//
// A mark is something that a process inherits and that no other family has: a variable in its environment, or the
// program's stderr. Only Linux shows the marks of a process.
type family struct {
	leader     *os.Process
	leaderBorn uint64
	marks      []string

	mutex sync.Mutex
	known map[identity]bool
}

// An identity tells a process from a later one that is given the same id.
type identity struct {
	pid int
	// born is when the process started, in a unit that depends on the system.
	born uint64
}

// A listedProcess is a row of the system's table of processes.
type listedProcess struct {
	identity
	parent, group int
	marks         func() []string
}

// startFamily starts a command in a process group of its own, so that Ctrl-C reaches only the sweep.
func startFamily(command *exec.Cmd, stderr *os.File) (*family, error) {
	// The name differs, and not the value, so that a program which itself runs a sweep passes its mark on.
	variable := "RTSWEEP_FAMILY_" + rand.Text() + "=1"
	command.Env = append(command.Env, variable)
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(command.SysProcAttr)
	if err := command.Start(); err != nil {
		return nil, err
	}
	f := &family{leader: command.Process, leaderBorn: birthOf(command.Process.Pid), known: map[identity]bool{}}
	f.marks = []string{variable, pipeMark(stderr)}
	return f, nil
}

// members returns those that are alive, and remembers them.
func (f *family) members() (members []listedProcess) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	children := map[int][]listedProcess{}
	for _, p := range listProcesses() {
		switch {
		case p.born < f.leaderBorn:
		case p.pid == f.leader.Pid || p.group == f.leader.Pid || f.known[p.identity] || f.hasMarked(p):
			members = append(members, p)
		default:
			children[p.parent] = append(children[p.parent], p)
		}
	}
	for i := 0; i < len(members); i++ {
		f.known[members[i].identity] = true
		members = append(members, children[members[i].pid]...)
	}
	return members
}

func (f *family) hasMarked(p listedProcess) bool {
	return slices.ContainsFunc(p.marks(), func(mark string) bool { return slices.Contains(f.marks, mark) })
}

// remember takes note of the members while their parents are still alive.
func (f *family) remember() { f.members() }

func (f *family) isGone() bool { return len(f.members()) == 0 }

// askToEnd also wakes the members that are stopped, or they could not answer.
func (f *family) askToEnd() { f.signal(syscall.SIGTERM, syscall.SIGCONT) }

func (f *family) kill() {
	f.signal(syscall.SIGKILL)
	_ = f.leader.Kill() // in case it has left its group, and the table of processes cannot be read
}

// signal sends each signal once to each member. Errors are ignored, because a member may end at any moment.
func (f *family) signal(signals ...syscall.Signal) {
	members := f.members()
	for _, signal := range signals {
		_ = syscall.Kill(-f.leader.Pid, signal)
		for _, p := range members {
			if p.group != f.leader.Pid {
				_ = syscall.Kill(p.pid, signal)
			}
		}
	}
}

// release kills the process group, which may still have members if the table of processes cannot be read.
func (f *family) release() { _ = syscall.Kill(-f.leader.Pid, syscall.SIGKILL) }
