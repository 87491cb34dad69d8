//go:build !unix && !windows

package process

import (
	"os"
	"os/exec"
)

// A family is only the program itself on these systems. Its children are not
// ended, but they find their pipes closed.
type family struct{ leader *os.Process }

func startFamily(command *exec.Cmd, _ *os.File) (*family, error) {
	err := command.Start()
	return &family{command.Process}, err
}

func (f *family) remember()    {}
func (f *family) isGone() bool { return true }
func (f *family) askToEnd()    { f.kill() }
func (f *family) kill()        { _ = f.leader.Kill() } // It may be gone already.
func (f *family) release()     {}
