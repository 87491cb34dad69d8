package program

import "syscall"

// dieWithParent ends a busy program even after kill -9 of the sweep.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
