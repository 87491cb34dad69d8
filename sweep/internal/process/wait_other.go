//go:build !linux

package process

// awaitExit leaves all waiting to Wait on these systems.
func awaitExit(int) {}
