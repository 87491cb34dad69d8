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
	// arrayLimits bound an array's indexes, and its number of tasks.
	arrayLimits = regexp.MustCompile(`(?mi)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)
	// jobID is what --parsable prints: "id" or "id;cluster".
	jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)
)

// defaultArrayElements is allowed by Slurm's defaults.
const defaultArrayElements = 1000

// maxArrayElements returns the lesser of a cluster's limits, or the default if it does not answer.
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
		return errors.New("sbatch is not on the PATH; submit from a Slurm login node, or see the scripts with --dry-run")
	}
	return nil
}

// hiddenVariables would make the finishing job an array, and replace the warning signal.
var hiddenVariables = []string{"SBATCH_ARRAY_INX", "SBATCH_SIGNAL"}

// hiddenFromRounds leaves it to the finishing job to be waited for. It must be queued before a round has ended.
var hiddenFromRounds = append([]string{"SBATCH_WAIT"}, hiddenVariables...)

func sbatchEnvironment(hidden []string) []string {
	return slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(hidden, name)
	})
}

// runClient returns what one of Slurm's commands prints. The user's own filters for them are left out.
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

// sbatch returns the id of the job, if one was queued. With --wait there may be an error too.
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
