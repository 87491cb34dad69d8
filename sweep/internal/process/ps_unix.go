//go:build unix

package process

import (
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// listWithPS returns the processes that are alive, on a system without Linux's /proc. It reads lines such as
//
//	412     1   412 Ss   Mon Mar  2 09:15:07 2026
func listWithPS() (processes []listedProcess) {
	command := exec.Command("/bin/ps", strings.Fields("-A -o pid= -o ppid= -o pgid= -o state= -o lstart=")...)
	command.Env = []string{"LC_ALL=C"}
	table, _ := command.Output() // Without the table, signals reach only the program's process group.
	for line := range strings.Lines(string(table)) {
		fields := strings.Fields(line)
		if len(fields) < 5 || strings.HasPrefix(fields[3], "Z") {
			continue
		}
		pid, err := strconv.Atoi(fields[0])
		if err != nil {
			continue
		}
		p := listedProcess{identity: identity{pid: pid}, marks: func() []string { return nil }}
		p.parent, _ = strconv.Atoi(fields[1])
		p.group, _ = strconv.Atoi(fields[2])
		if started, err := time.Parse(time.ANSIC, strings.Join(fields[4:], " ")); err == nil {
			p.born = uint64(started.Unix())
		}
		processes = append(processes, p)
	}
	return processes
}
