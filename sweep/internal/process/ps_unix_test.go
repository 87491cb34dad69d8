//go:build unix

package process

import (
	"os"
	"os/exec"
	"slices"
	"syscall"
	"testing"
)

func TestPSListsThisProcess(t *testing.T) {
	if _, err := exec.LookPath("/bin/ps"); err != nil {
		t.Skip(err)
	}
	isThis := func(p listedProcess) bool {
		return p.pid == os.Getpid() && p.parent == os.Getppid() && p.group == syscall.Getpgrp() && p.born > 0
	}
	if !slices.ContainsFunc(listWithPS(), isThis) {
		t.Error("it is not listed, with its parent, its group and its start")
	}
}
