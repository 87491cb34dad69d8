//go:build !linux && !darwin

package process

import (
	"math"
	"os"
)

// The peak memory of a process is not known on these systems.
func peakBytes(*os.ProcessState, int64) float64 { return math.NaN() }

func lookAtMemory(int) int64 { return 0 }
