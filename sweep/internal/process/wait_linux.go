package process

import (
	"os"

	"golang.org/x/sys/unix"
)

// awaitExit returns when a process has exited, or at once if the kernel is too old for this.
//
// Wait alone would block a thread, and Go takes some milliseconds to give that thread's share of the CPUs to another.
// With as many processes as CPUs, nothing else would run meanwhile: no pipe would be read, and no timer would fire.
func awaitExit(pid int) {
	descriptor, err := unix.PidfdOpen(pid, unix.PIDFD_NONBLOCK)
	if err != nil {
		return
	}
	file := os.NewFile(uintptr(descriptor), "pidfd")
	defer func() { _ = file.Close() }() // Nothing was written.
	if raw, err := file.SyscallConn(); err == nil {
		_ = raw.Read(func(uintptr) bool { // After an error, Wait does the waiting.
			ready, err := unix.Poll([]unix.PollFd{{Fd: int32(descriptor), Events: unix.POLLIN}}, 0)
			return ready > 0 || err != nil
		})
	}
}
