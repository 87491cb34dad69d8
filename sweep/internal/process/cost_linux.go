package process

import (
	"math"
	"os"
	"strconv"
	"strings"
	"syscall"
)

// Linux reports the peak memory of a child as at least that of its parent, since the two share their memory until
// the child's program is loaded:
//
//	the sweep's peak   the child's true peak   reported   what we store
//	40 MB              700 MB                  700 MB     700 MB
//	40 MB              9 MB                    40 MB      the most that was seen in /proc while it ran
//
// What was seen may be too low. If the child ended before the first look, its peak is not known.
func peakBytes(state *os.ProcessState, seenBytes int64) float64 {
	usage := state.SysUsage().(*syscall.Rusage)
	reported := int64(usage.Maxrss) * 1024 //nolint:unconvert // it has 32 bits on some CPUs
	// The kernel counts pages in batches, so its figures may be a little off.
	own := peakOf("self")
	switch {
	case reported > own+own/16:
		return float64(reported)
	case seenBytes > 0:
		return float64(seenBytes)
	}
	return math.NaN()
}

// lookAtMemory returns the greatest peak so far of a process and its descendants, in bytes.
func lookAtMemory(pid int) (bytes int64) {
	const mostProcesses = 64
	pids := []string{strconv.Itoa(pid)}
	for i := 0; i < min(len(pids), mostProcesses); i++ {
		bytes = max(bytes, peakOf(pids[i]))
		children, _ := os.ReadFile("/proc/" + pids[i] + "/task/" + pids[i] + "/children") // It may have ended.
		pids = append(pids, strings.Fields(string(children))...)
	}
	return bytes
}

// peakOf returns the greatest resident memory that a process has had, in bytes. It is 0 for one that has ended.
func peakOf(pid string) int64 {
	status, _ := os.ReadFile("/proc/" + pid + "/status")
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	number, _, _ := strings.Cut(rest, "kB")
	kibibytes, _ := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
	return kibibytes * 1024
}
