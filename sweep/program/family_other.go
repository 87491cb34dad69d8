//go:build !unix

package program

import (
	"os"
	"os/exec"
)

func isolate(*exec.Cmd) {}

// killAll cannot reach the program's own children here. They find their stdin closed.
func killAll(leader *os.Process) {
	_ = leader.Kill() // it may be gone
}
