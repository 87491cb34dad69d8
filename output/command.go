package output

import (
	"strconv"
	"time"
)

// RunLimits say what each run of another process may take. The zero value is one CPU, for any time.
type RunLimits struct {
	Timeout time.Duration `json:"run_timeout_ns,omitempty"`
	CPUs    int           `json:"cpus_per_run,omitempty"`
}

// Flags returns the flags that set the limits on a command line.
func (l RunLimits) Flags() (flags []string) {
	if l.Timeout > 0 {
		flags = append(flags, "--run-timeout", l.Timeout.String())
	}
	if l.CPUs > 1 {
		flags = append(flags, "--cpus-per-run", strconv.Itoa(l.CPUs))
	}
	return flags
}

// A Command records how the runs of an unchanged command were started. It is only ever shown to the user. A sweep
// takes the command that it runs from its own command line.
type Command struct {
	// Text is the latest value of --command, and Earlier has the other values that the folder was run with.
	Text     string   `json:"text"`
	Earlier  []string `json:"earlier,omitempty"`
	InRunDir bool     `json:"in_run_dir,omitempty"`
	RunLimits
}

// Flags returns the flags that give the command on a command line.
func (c *Command) Flags() []string {
	flags := []string{"--command", c.Text}
	if c.InRunDir {
		flags = append(flags, "--in-run-dir")
	}
	return append(flags, c.RunLimits.Flags()...)
}
