package app

import (
	"os"
	"syscall"
	"time"
)

// stopFileVariable names a file whose appearance acts as SIGTERM. The Python package stops the command so on
// Windows, where one process cannot send a signal to another, and can only kill it.
const stopFileVariable = "RTSWEEP_STOP_FILE"

const stopFileInterval = 100 * time.Millisecond

// watchStopFile removes the file when it appears, which tells the sender that it was understood.
func watchStopFile(interrupt func(syscall.Signal)) {
	path := os.Getenv(stopFileVariable)
	if path == "" {
		return
	}
	_ = os.Unsetenv(stopFileVariable) // a sweep that our --program starts must not take the request for its own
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
