//go:build unix && !linux

package process

import (
	"os"
	"syscall"
)

// dieWithParent can do nothing on these systems. After kill -9 of the sweep, a
// program ends when it finds its pipes closed.
func dieWithParent(*syscall.SysProcAttr) {}

func listProcesses() []listedProcess { return listWithPS() }

// birthOf returns 0. The time serves only to skip the marks of older processes,
// and no marks are read on these systems.
func birthOf(int) uint64 { return 0 }

func pipeMark(*os.File) string { return "" }
