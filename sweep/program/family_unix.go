//go:build unix

package program

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives a program a process group, so that its children can be ended with it,
// and so that Ctrl-C reaches only the sweep.
func isolate(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(command.SysProcAttr)
}

func killAll(leader *os.Process) {
	_ = syscall.Kill(-leader.Pid, syscall.SIGKILL) // they may be gone
	_ = leader.Kill()                              // it may have left its group
}
