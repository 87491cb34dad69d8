//go:build !unix

package process

import (
	"os"
	"os/exec"
)

// On these systems the janitor only removes the scratch folder. Windows ends the processes itself, with their job
// objects.

func detach(*exec.Cmd)            {}
func lockScratch(string) *os.File { return nil }
func isAbandoned(string) bool     { return false }
func killStrays(string, []int)    {}

func (f *family) seemsGone() bool { return f.isGone() }
