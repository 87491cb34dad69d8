package app

import (
	"os"
	"syscall"
	"time"
)

// stopFileVariable is an environment variable that names a file. When that file
// appears, the command acts as if it had got SIGTERM. The Python package stops
// the command this way on Windows, where one process can kill another but
// cannot send it a signal.
const stopFileVariable = "RTSWEEP_STOP_FILE"

const stopFileInterval = 100 * time.Millisecond

// watchStopFile interrupts the command when the stop file appears. It then
// removes the file, which tells the sender that the request has arrived.
func watchStopFile(interrupt func(syscall.Signal)) {
	path := os.Getenv(stopFileVariable)
	if path == "" {
		return
	}
	// A --program may start a sweep of its own, which must not take the request
	// for itself.
	_ = os.Unsetenv(stopFileVariable)
	go func() {
		for range time.Tick(stopFileInterval) {
			// Only an empty file is a request, so that a mistaken path cannot delete anything of value.
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() == 0 {
				interrupt(syscall.SIGTERM)
				if os.Remove(path) == nil {
					return
				}
			}
		}
	}()
}
