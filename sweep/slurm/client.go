package slurm

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	maxArraySize = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)
	// jobID is what --parsable prints: "id" or "id;cluster".
	jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)
)

// maxArrayElements returns MaxArraySize, or a size that Slurm's default allows if no cluster answers.
func maxArrayElements(ctx context.Context) int {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	config, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output()
	if match := maxArraySize.FindSubmatch(config); match != nil {
		if size, _ := strconv.Atoi(string(match[1])); size > 0 {
			return size
		}
	}
	return 1000
}

func checkSbatch() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; submit from a Slurm login node, or see the scripts with --dry-run")
	}
	return nil
}

// submit runs sbatch, and adds the new job to those queued so far.
func submit(ctx context.Context, queued, args []string) ([]string, error) {
	var complaint strings.Builder
	command := exec.CommandContext(ctx, "sbatch", args...)
	command.Stderr = &complaint
	reply, err := command.Output()
	id := jobID.FindSubmatch(reply)
	if err == nil && id != nil {
		return append(queued, string(id[1])), nil
	}
	if err == nil {
		err = errors.New("it printed no job id")
	}
	err = fmt.Errorf("sbatch failed (%w): %s", err, strings.TrimSpace(complaint.String()+string(reply)))
	if len(queued) > 0 {
		err = fmt.Errorf("%w\nthese jobs are queued, and nothing will write their summary: %s", err, strings.Join(queued, " "))
	}
	return queued, err
}
