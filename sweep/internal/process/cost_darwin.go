package process

import (
	"os"
	"syscall"
)

func peakBytes(state *os.ProcessState, _ int64) float64 {
	return float64(state.SysUsage().(*syscall.Rusage).Maxrss)
}

func lookAtMemory(int) int64 { return 0 }
