package execute

import (
	"io/fs"
	"math"
	"path"
	"strconv"
	"strings"
)

// UsableCPUs returns how many CPUs this process may keep busy. That is the least of the CPUs in its affinity mask,
// the quotas of its cgroups, and what a batch system has granted. The cgroups are read under root, and a grant that
// is not a number is ignored.
//
// GOMAXPROCS would not do, because it never follows a quota below 2.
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
		// The quota of a group also limits the groups below it, so look at every ancestor.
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
	// Version 2 of cgroups has both numbers in one file, and version 1 has a file for each.
	read := func(name string) string { return readIfThere(root, dir+"/"+name) }
	fields := strings.Fields(read("cpu.max") + read("cpu.cfs_quota_us") + " " + read("cpu.cfs_period_us"))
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
