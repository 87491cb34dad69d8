// Package cpus finds how many CPUs this process may keep busy.
package execute

import (
	"io/fs"
	"math"
	"path"
	"strconv"
	"strings"
)

// UsableCPUs returns the least of the CPUs in the affinity mask, the quota of the
// process's cgroups under root, and those grants of a batch system that are numbers.
//
// GOMAXPROCS would not do: it never follows a quota below 2.
func UsableCPUs(affinity int, root fs.FS, grants ...string) int {
	usable := float64(affinity)
	for _, grant := range grants {
		if granted, err := strconv.Atoi(grant); err == nil && granted > 0 {
			usable = min(usable, float64(granted))
		}
	}
	for line := range strings.Lines(readIfThere(root, "proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // id, controllers, path
		if len(fields) != 3 {
			continue
		}
		// A cgroupQuota binds the groups below it too.
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			usable = min(usable, cgroupQuota(root, path.Join("sys/fs/cgroup", fields[1], group)))
			if group == "/" {
				break
			}
		}
	}
	return max(1, int(math.Ceil(usable)))
}

func cgroupQuota(root fs.FS, dir string) float64 {
	// Version 2 has both numbers in one file, version 1 in two.
	fields := strings.Fields(readIfThere(root, dir+"/cpu.max") + readIfThere(root, dir+"/cpu.cfs_quota_us") + " " + readIfThere(root, dir+"/cpu.cfs_period_us"))
	if len(fields) == 2 {
		allowed, _ := strconv.ParseFloat(fields[0], 64)
		period, _ := strconv.ParseFloat(fields[1], 64)
		if allowed > 0 && period > 0 {
			return allowed / period
		}
	}
	return math.Inf(1)
}

func readIfThere(root fs.FS, name string) string {
	data, _ := fs.ReadFile(root, name) // a missing file sets no limit
	return string(data)
}
