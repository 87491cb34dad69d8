package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	// arrayLimits matches the two settings of a cluster that limit an array:
	// its indexes, and its number of tasks.
	arrayLimits = regexp.MustCompile(`(?mi)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)
	// jobID matches what sbatch --parsable prints: "id" or "id;cluster".
	jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)
)

// defaultArrayElements is a size of array that Slurm's default settings allow.
const defaultArrayElements = 1000

// maxArrayElements returns the lesser of a cluster's two limits on arrays. If
// the cluster does not answer, it returns the default.
func maxArrayElements(ctx context.Context, cluster string) int {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	args := []string{"show", "config"}
	if cluster != "" {
		args = append([]string{"--clusters=" + cluster}, args...)
	}
	config, _ := exec.CommandContext(ctx, "scontrol", args...).Output()
	var limits []int
	for _, match := range arrayLimits.FindAllSubmatch(config, -1) {
		if limit, _ := strconv.Atoi(string(match[1])); limit > 0 {
			limits = append(limits, limit)
		}
	}
	if limits == nil {
		return defaultArrayElements
	}
	return slices.Min(limits)
}

func checkSbatch() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; " +
			"submit from a Slurm login node, or see the scripts with --dry-run")
	}
	return nil
}

// hiddenVariables are kept from sbatch. The first would make the finishing job
// an array, and the second would replace the warning signal.
var hiddenVariables = []string{"SBATCH_ARRAY_INX", "SBATCH_SIGNAL"}

// hiddenFromRounds also keeps sbatch from waiting for a round. The finishing
// job must be queued before the round ends, so only that job may be waited for.
var hiddenFromRounds = append([]string{"SBATCH_WAIT"}, hiddenVariables...)

// sbatchEnvironment returns this process's environment without the hidden
// variables.
func sbatchEnvironment(hidden []string) []string {
	return slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(hidden, name)
	})
}

// runClient runs one of Slurm's commands, and returns what it prints. It leaves
// out the user's variables for that command, such as SQUEUE_PARTITION, because
// they would filter the reply.
func runClient(ctx context.Context, name string, args ...string) (string, error) {
	var complaint strings.Builder
	command := exec.CommandContext(ctx, name, args...)
	command.Stderr = &complaint
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, strings.ToUpper(name)+"_")
	})
	reply, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(complaint.String()))
	}
	return string(reply), nil
}

// sbatch queues a job, and returns its id if it was queued. With --wait there
// may be both an id and an error, since the job itself may fail.
func sbatch(ctx context.Context, args, hidden []string) (id string, err error) {
	var complaint strings.Builder
	command := exec.CommandContext(ctx, "sbatch", args...)
	command.Stderr = &complaint
	command.Env = sbatchEnvironment(hidden)
	reply, err := command.Output()
	if match := jobID.FindSubmatch(reply); match != nil {
		id = string(match[1])
	} else if err == nil {
		err = errors.New("it printed no job id")
	}
	if err != nil {
		err = fmt.Errorf("sbatch failed (%w): %s", err, strings.TrimSpace(complaint.String()+string(reply)))
	}
	return id, err
}
