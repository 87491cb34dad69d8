package process

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"
)

// dieWithParent has the kernel kill the program when the sweep dies. That ends
// even a busy program after kill -9 of the sweep.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }

// latestList is the last list of processes that was read. The families of all
// workers end at the same time, so many callers ask at once. They can share any
// list whose reading began after they asked.
var latestList struct {
	sync.Mutex
	began     time.Time
	processes []listedProcess
}

// listProcesses returns the processes that are alive. The caller must not
// change the list.
func listProcesses() []listedProcess {
	asked := time.Now()
	latestList.Lock()
	defer latestList.Unlock()
	if latestList.began.After(asked) {
		return latestList.processes
	}
	latestList.began = time.Now()
	latestList.processes = nil
	entries, _ := os.ReadDir("/proc") // Without /proc, signals reach only the program's process group.
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		if p, isAlive := readProcess(pid); isAlive {
			latestList.processes = append(latestList.processes, p)
		}
	}
	return latestList.processes
}

// These are indexes of fields in /proc/PID/stat, counted from the first field
// after the name.
const (
	stateField     = 0
	parentField    = 1
	groupField     = 2
	threadsField   = 17
	startTimeField = 19
)

func readProcess(pid int) (p listedProcess, isAlive bool) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)) // The process may have ended.
	// The name is in parentheses, and may itself hold spaces and parentheses.
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	if len(fields) <= startTimeField {
		return p, false
	}
	p.pid = pid
	p.parent, _ = strconv.Atoi(fields[parentField])
	p.group, _ = strconv.Atoi(fields[groupField])
	p.born, _ = strconv.ParseUint(fields[startTimeField], 10, 64)
	p.marks = sync.OnceValue(func() []string { return readMarks(pid) })
	// A process whose first thread has ended also shows as a zombie, though its
	// other threads are alive.
	isZombie := fields[stateField] == "Z" && fields[threadsField] == "1"
	return p, !isZombie
}

// birthOf returns when a child started. It works until the child has been waited for.
func birthOf(pid int) uint64 {
	p, _ := readProcess(pid)
	return p.born
}

// readMarks returns the environment of a process, and the name of its stderr.
// Neither can be read for another user's process.
func readMarks(pid int) []string {
	variables, _ := os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid))
	stderr, _ := os.Readlink(fmt.Sprintf("/proc/%d/fd/2", pid))
	return append(strings.Split(string(variables), "\x00"), stderr)
}

// pipeMark returns the name that /proc gives to a pipe.
func pipeMark(pipe *os.File) string {
	var stat syscall.Stat_t
	_ = syscall.Fstat(int(pipe.Fd()), &stat) // If this fails, the number is 0, which no pipe has.
	return fmt.Sprintf("pipe:[%d]", stat.Ino)
}
