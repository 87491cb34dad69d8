//go:build !invariants

package kernel

// Without the build tag "invariants", the checks of invariants.go compile to nothing.

type checker struct{}

func (*Kernel) checkSchedule() {}
func (*Kernel) checkStack()    {}
func (*Kernel) checkAccounts() {}
