//go:build unix && !linux

package program

import "syscall"

// dieWithParent can do nothing here: after kill -9 of the sweep, a program ends when it finds its pipes closed.
func dieWithParent(*syscall.SysProcAttr) {}
