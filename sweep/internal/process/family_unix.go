//go:build unix

package process

import (
	"crypto/rand"
	"os"
	"os/exec"
	"slices"
	"sync"
	"syscall"
)

// A family is a program and all the processes that it has started, directly or
// not. The program is the family's leader. The other members are found in three
// ways:
//
//	program ─┬─ child          is in the program's process group
//	         └─ setsid child   has its own group, but its parent is a member
//	init ────── daemon         has lost its parent, but was seen as a member
//	                           before, or carries one of the family's marks
//
// A mark is something that a process inherits and that no other family has. One
// mark is a variable in the environment, and the other is the program's stderr.
// Only Linux lets us read the marks of a process.
type family struct {
	leader     *os.Process
	leaderBorn uint64
	// groups has the leader's process group. The strays of a dead sweep have several groups, and no leader.
	groups []int
	marks  []string

	mutex sync.Mutex
	// known holds every process that was ever seen as a member.
	known map[identity]bool
}

// An identity distinguishes a process from a later one that is given the same
// pid.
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
	// The random text is in the variable's name, and not in its value. If the
	// program runs a sweep of its own, the inner family's mark then does not
	// replace this one.
	variable := "RTSWEEP_FAMILY_" + rand.Text() + "=1"
	command.Env = append(command.Env, variable)
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(command.SysProcAttr)
	if err := command.Start(); err != nil {
		return nil, err
	}
	f := &family{leader: command.Process, leaderBorn: birthOf(command.Process.Pid), known: map[identity]bool{}}
	f.groups = []int{command.Process.Pid}
	f.marks = []string{variable, pipeMark(stderr)}
	return f, nil
}

// members returns the members that are alive, and remembers them.
func (f *family) members() (members []listedProcess) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	children := map[int][]listedProcess{}
	for _, p := range listProcesses() {
		switch {
		case p.born < f.leaderBorn:
			// A process that is older than the program cannot descend from it.
		case slices.Contains(f.groups, p.pid) || slices.Contains(f.groups, p.group):
			members = append(members, p)
		case f.known[p.identity] || f.hasMarked(p):
			members = append(members, p)
		default:
			children[p.parent] = append(children[p.parent], p)
		}
	}
	// Add the descendants of the members. The list grows as it is walked.
	for i := 0; i < len(members); i++ {
		f.known[members[i].identity] = true
		members = append(members, children[members[i].pid]...)
	}
	return members
}

func (f *family) hasMarked(p listedProcess) bool {
	return slices.ContainsFunc(p.marks(), func(mark string) bool { return slices.Contains(f.marks, mark) })
}

// remember takes note of the current members, so that they can still be found
// after their parents have ended.
func (f *family) remember() { f.members() }

func (f *family) isGone() bool { return len(f.members()) == 0 }

// askToEnd sends SIGTERM. It also wakes the members that are stopped, which
// could not react otherwise.
func (f *family) askToEnd() { f.signal(syscall.SIGTERM, syscall.SIGCONT) }

func (f *family) kill() {
	f.signal(syscall.SIGKILL)
	// The leader may have left its group, and the table of processes may be
	// unreadable.
	_ = f.leader.Kill()
}

// signal sends each signal once to each member, and returns the number of members. Errors are ignored, because a
// member may end at any moment.
func (f *family) signal(signals ...syscall.Signal) int {
	members := f.members()
	for _, signal := range signals {
		for _, group := range f.groups {
			_ = syscall.Kill(-group, signal)
		}
		for _, p := range members {
			if !slices.Contains(f.groups, p.group) {
				_ = syscall.Kill(p.pid, signal)
			}
		}
	}
	return len(members)
}

// release kills the process group one last time. If the table of processes
// cannot be read, the group may have members that we never saw.
func (f *family) release() { _ = syscall.Kill(-f.leader.Pid, syscall.SIGKILL) }
