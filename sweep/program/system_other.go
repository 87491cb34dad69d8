//go:build unix && !linux

package program

import (
	"os"
	"syscall"
)

// dieWithParent can do nothing here: after kill -9 of the sweep, a program ends when it finds its pipes closed.
func dieWithParent(*syscall.SysProcAttr) {}

func listProcesses() []listedProcess { return listWithPS() }

// birthOf only spares Linux from reading the marks of older processes, and no marks are read here.
func birthOf(int) uint64 { return 0 }

func pipeMark(*os.File) string { return "" }
