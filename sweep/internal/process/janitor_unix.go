//go:build unix

package process

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"

	"golang.org/x/sys/unix"
)

// detach gives a command a session of its own, so that it outlives a signal to the sweep's process group.
func detach(command *exec.Cmd) { command.SysProcAttr = &syscall.SysProcAttr{Setsid: true} }

// A sweep holds a lock on this file in its scratch folder. The system releases the lock when the sweep dies.
const lockName = "lock"

// lockScratch returns the locked file, or nil if the file system has no locks. The file gets its name only once it
// is locked, so a new folder never looks abandoned.
func lockScratch(scratch string) *os.File {
	file, err := os.CreateTemp(scratch, "")
	if err != nil {
		return nil
	}
	if !tryLock(file) || os.Rename(file.Name(), filepath.Join(scratch, lockName)) != nil {
		_ = file.Close() // Nothing was written.
		return nil
	}
	return file
}

func tryLock(file *os.File) bool { return unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB) == nil }

func isAbandoned(scratch string) bool {
	file, err := os.OpenFile(filepath.Join(scratch, lockName), os.O_RDWR|unix.O_NOFOLLOW, 0)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	return tryLock(file)
}

// killStrays kills the members of some process groups, the processes that carry a mark, and their descendants. It
// returns once they are gone.
func killStrays(mark string, groups []int) {
	strays := &family{marks: []string{mark}, groups: groups, known: map[identity]bool{}}
	waitUntil(func() bool { return strays.signal(syscall.SIGKILL) == 0 }, killPatience, nil)
}

// seemsGone reports whether the family's process groups are empty.
func (f *family) seemsGone() bool {
	return !slices.ContainsFunc(f.groups, func(group int) bool { return syscall.Kill(-group, 0) != syscall.ESRCH })
}
