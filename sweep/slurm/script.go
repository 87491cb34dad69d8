package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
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

func (s *Submission) scripts() []script {
	name := notForJobNames.ReplaceAllString(s.plan.Name(), "_")
	name = name[:min(len(name), 64)]
	run := "exec " + usererr.Shell(append([]string{s.copied, "run", s.Dir, "-o", s.results, "--no-report"}, s.plan.ProgramFlags()...)...)
	if s.plan.ProgramFlags() != nil {
		run = usererr.Shell("cd", s.workDir) + " || exit 1\n" + run // the command may name files here
	}
	finish := "exec " + usererr.Shell(s.copied, "summary", s.results, "--require-complete")
	if s.hasRounds() {
		finish = run // what the rounds have left, and then the summary
	}
	signal := warning
	if s.request.brief {
		signal = ""
	}
	scripts := []script{
		{s.shardPath(), fmt.Sprintf(shardScript, name, signal, run, s.options.Shards)},
		{s.finishPath(), fmt.Sprintf(finishScript, name, finish)},
	}
	if s.hasRounds() {
		scripts = append(scripts, script{s.relayPath(), fmt.Sprintf(relayScript, name, s.relayCommands())})
	}
	return scripts
}

func (s *Submission) shardPath() string  { return filepath.Join(s.Dir, "shard.sh") }
func (s *Submission) finishPath() string { return filepath.Join(s.Dir, "finish.sh") }

// args puts paths on the command line, where they need no quoting.
func (s *Submission) args(usersArgs []string, log string, last ...string) []string {
	output := "--output=" + filepath.Join(strings.ReplaceAll(s.Dir, "%", "%%"), log)
	return slices.Concat([]string{"--parsable", output}, usersArgs, last)
}

// An array is shards, whose indexes are less an offset. The script adds that again.
type array struct {
	shards []int
	offset int
}

// arrays makes one for each stretch of shards that the cluster's limits allow.
func (s *Submission) arrays() (all []array) {
	for rest := s.Shards; len(rest) > 0; {
		offset := rest[0] - rest[0]%s.maxArrayElements
		count, _ := slices.BinarySearch(rest, offset+s.maxArrayElements)
		all = append(all, array{rest[:count], offset})
		rest = rest[count:]
	}
	return all
}

// arrayArgs is for the array after those whose ids it is given. Slurm caps the running tasks of one
// array, so under a cap each waits for the one before.
func (s *Submission) arrayArgs(a array, earlier []string) []string {
	options := []string{"--array=" + indexList(a.shards, a.offset)}
	if s.options.MaxRunning > 0 {
		options[0] += "%" + strconv.Itoa(s.options.MaxRunning)
		if len(earlier) > 0 {
			options = append(options, afterAny(earlier[len(earlier)-1:]))
		}
	}
	usersArgs := s.request.args
	if s.hasRounds() {
		usersArgs = s.request.without("wait") // see hiddenFromRounds
	}
	return s.args(usersArgs, "shard-%A_%a.log", append(options, s.shardPath(), strconv.Itoa(a.offset))...)
}

// finishArgs is given the ids of a round. If that has a relay, which comes last, it is enough to wait for that.
func (s *Submission) finishArgs(ids []string) []string {
	if s.hasRounds() {
		ids = ids[len(ids)-1:]
	}
	return s.args(s.request.args, "finish.log", afterAny(ids), s.finishPath())
}

// afterAny is the only dependency that will do: after one failed task, afterok would wait for ever.
func afterAny(ids []string) string { return "--dependency=afterany:" + strings.Join(ids, ":") }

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
	var ids []string
	for i, a := range s.arrays() {
		args := s.arrayArgs(a, ids)
		ids = append(ids, fmt.Sprintf("ARRAY%d", i+1))
		fmt.Fprintf(&text, "sbatch %s  # %s\n", usererr.Shell(args...), ids[i])
	}
	if s.hasRounds() {
		fmt.Fprintf(&text, "sbatch %s  # RELAY\n", usererr.Shell(s.relayArgs(ids, 1)...))
		ids = append(ids, "RELAY")
	}
	fmt.Fprintf(&text, "sbatch %s\n", usererr.Shell(s.finishArgs(ids)...))
	return text.String()
}
