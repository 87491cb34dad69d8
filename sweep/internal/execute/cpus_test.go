package execute

import (
	"testing"
	"testing/fstest"
)

func TestUsable(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		slurm string
		want  int
	}{
		"affinity":   {nil, "", 16},
		"Slurm":      {nil, "4", 4},
		"Slurm junk": {nil, "4(x2)", 16},
		"no quota": {map[string]string{"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "max 100000\n"}, "32",
			16},
		"half a CPU": {map[string]string{"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "50000 100000\n"}, "4",
			1},
		"parent": {map[string]string{"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/cpu.max": "300000 100000\n",
			"sys/fs/cgroup/a/b/cpu.max": "max 100000\n"}, "", 3},
		"version 1": {map[string]string{"proc/self/cgroup": "3:cpu,cpuacct:/docker/x\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us":  "200000\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n"}, "", 2},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := UsableCPUs(16, root, c.slurm); got != c.want {
			t.Errorf("%s: %d, want %d", name, got, c.want)
		}
	}
}
