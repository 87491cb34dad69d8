package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/words"
)

// With exec the program is the batch shell, which B: sends the warning to. A
// requeue would truncate the log without --open-mode.
const shardScript = `#!/bin/sh
#SBATCH --job-name=%s
#SBATCH --ntasks=1
%s#SBATCH --requeue
#SBATCH --open-mode=append
%s --shard "$((${1:-0} + SLURM_ARRAY_TASK_ID))/%d"
`

// Slurm may send the warning up to a minute early. A task with no more time than that
// does without, and saves its runs on the SIGTERM at its limit.
const warning = "#SBATCH --signal=B:USR1@30\n"

const finishScript = `#!/bin/sh
#SBATCH --job-name=%s-finish
#SBATCH --ntasks=1
#SBATCH --open-mode=append
%s
`

type script struct{ path, text string }

var notForJobNames = regexp.MustCompile(`[^\w.-]+`)

func (s *Submission) scripts() [2]script {
	name := notForJobNames.ReplaceAllString(s.plan.Name(), "_")
	name = name[:min(len(name), 64)]
	run := "exec " + words.Shell(append([]string{s.copied, "run", s.Dir, "-o", s.results, "--no-report"}, s.plan.ProgramFlags()...)...)
	if s.plan.ProgramFlags() != nil {
		run = words.Shell("cd", s.workDir) + " || exit 1\n" + run // the command may name files here
	}
	finish := "exec " + words.Shell(s.copied, "summary", s.results, "--require-complete")
	if s.plan.Rounds() > 1 {
		finish = run // what the rounds have left, and then the summary
	}
	signal := warning
	if s.request.brief {
		signal = ""
	}
	return [2]script{
		{filepath.Join(s.Dir, "shard.sh"), fmt.Sprintf(shardScript, name, signal, run, s.options.Shards)},
		{filepath.Join(s.Dir, "finish.sh"), fmt.Sprintf(finishScript, name, finish)},
	}
}

// args puts paths on the command line, where they need no quoting.
func (s *Submission) args(log string, last ...string) []string {
	output := "--output=" + filepath.Join(strings.ReplaceAll(s.Dir, "%", "%%"), log)
	return slices.Concat([]string{"--parsable", output}, s.request.args, last)
}

// An array is shards, whose indexes are less an offset. The script adds that again.
type array struct {
	shards []int
	offset int
	// It waits for those of the round before.
	round int
}

// arrays makes one for each stretch of shards that the cluster's limits allow, in each round of a precision.
func (s *Submission) arrays() (all []array) {
	for round := range s.plan.Rounds() {
		for rest := s.Shards; len(rest) > 0; {
			offset := rest[0] - rest[0]%s.maxArrayElements
			count, _ := slices.BinarySearch(rest, offset+s.maxArrayElements)
			all = append(all, array{rest[:count], offset, round})
			rest = rest[count:]
		}
	}
	return all
}

// arrayArgs is for the array after those whose ids it is given. Slurm caps the running tasks of one
// array, so under a cap each waits for the one before.
func (s *Submission) arrayArgs(arrays []array, earlier []string) []string {
	a := arrays[len(earlier)]
	options := []string{"--array=" + indexList(a.shards, a.offset)}
	if s.options.MaxRunning > 0 {
		options[0] += "%" + strconv.Itoa(s.options.MaxRunning)
	}
	var awaited []string
	for i, id := range earlier {
		if arrays[i].round == a.round-1 || s.options.MaxRunning > 0 && i == len(earlier)-1 {
			awaited = append(awaited, id)
		}
	}
	if awaited != nil {
		options = append(options, "--dependency=afterany:"+strings.Join(awaited, ":"))
	}
	return s.args("shard-%A_%a.log", append(options, s.scripts()[0].path, strconv.Itoa(a.offset))...)
}

// finishArgs uses afterany: after one failed task, afterok would wait for ever.
func (s *Submission) finishArgs(arrays []string) []string {
	return s.args("finish.log", "--dependency=afterany:"+strings.Join(arrays, ":"), s.scripts()[1].path)
}

// indexList writes sorted numbers, less an offset, as "0-3,7".
func indexList(shards []int, offset int) string {
	var ranges []string
	for len(shards) > 0 {
		count := 1
		for count < len(shards) && shards[count] == shards[0]+count {
			count++
		}
		text := strconv.Itoa(shards[0] - offset)
		if count > 1 {
			text += "-" + strconv.Itoa(shards[count-1]-offset)
		}
		ranges, shards = append(ranges, text), shards[count:]
	}
	return strings.Join(ranges, ",")
}

// String returns the scripts, and the sbatch commands that [Submission.Submit] would run.
func (s *Submission) String() string {
	var text strings.Builder
	for _, script := range s.scripts() {
		fmt.Fprintf(&text, "# %s\n%s\n", script.path, script.text)
	}
	for _, name := range hiddenVariables {
		if _, isSet := os.LookupEnv(name); isSet {
			fmt.Fprintf(&text, "unset %s\n", name)
		}
	}
	var arrays []string
	all := s.arrays()
	for i := range all {
		args := s.arrayArgs(all, arrays)
		arrays = append(arrays, fmt.Sprintf("ARRAY%d", i+1))
		fmt.Fprintf(&text, "sbatch %s  # %s\n", words.Shell(args...), arrays[i])
	}
	fmt.Fprintf(&text, "sbatch %s\n", words.Shell(s.finishArgs(arrays)...))
	return text.String()
}
