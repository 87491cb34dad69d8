package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// shardScript is the script of each array task. It starts the program with
// exec, so that the program replaces the batch shell, which is where "B:" sends
// the warning signal. Without --open-mode=append, a requeue would truncate the
// log.
const shardScript = `#!/bin/sh
#SBATCH --job-name=%s
#SBATCH --ntasks=1
%s#SBATCH --requeue
#SBATCH --open-mode=append
%s --shard "$((${1:-0} + SLURM_ARRAY_TASK_ID))/%d"%s
`

// SkipFailedFlag is the flag of the run command that sets [sweep.Options].SkipFailed.
const SkipFailedFlag = "skip-failed"

// warningDirective asks for a signal before the time limit, on which a task
// saves its runs. Slurm may send it up to a minute early. A task with no more
// time than that goes without the warning, and saves its runs on the SIGTERM at
// its limit.
const warningDirective = "#SBATCH --signal=B:USR1@30\n"

const finishScript = `#!/bin/sh
#SBATCH --job-name=%s-finish
#SBATCH --ntasks=1
%s#SBATCH --open-mode=append
%s
`

type script struct{ path, text string }

var notForJobNames = regexp.MustCompile(`[^\w.-]+`)

// scripts returns the script of each kind of job.
func (s *Submission) scripts() []script {
	name := notForJobNames.ReplaceAllString(s.plan.Name(), "_")
	name = name[:min(len(name), 64)]
	runWords := append([]string{s.copied, "run", s.Dir, "-o", s.results, "--no-report"}, s.runFlags()...)
	run := "exec " + usererr.Shell(runWords...)
	if s.plan.ProgramFlags() != nil {
		run = usererr.Shell("cd", s.workDir) + " || exit 1\n" + run // The program may have relative paths.
	}
	summaryWords := []string{s.copied, "summary", s.results, "--require-complete"}
	if where := s.plan.OnlyWhere(); where != "" {
		summaryWords = append(summaryWords, "--where", where) // The other studies may lack runs.
	}
	finish := "exec " + usererr.Shell(summaryWords...)
	if s.finishesByRunning() {
		finish = run // This runs whatever the shards have left, and then writes the summary.
	}
	laterFlag := ""
	if s.skipsFailedLater() {
		laterFlag = ` ${2:+"$2"}`
		finish += " --" + SkipFailedFlag
	}
	signal := warningDirective
	if s.request.brief {
		signal = ""
	}
	shardCPUs, finishCPUs := "", ""
	if s.options.CPUsPerRun > 1 {
		shardCPUs = fmt.Sprintf("#SBATCH --cpus-per-task=%d\n", s.options.CPUsPerRun)
	}
	if s.finishesByRunning() {
		finishCPUs = shardCPUs
	}
	scripts := []script{
		{s.shardPath(), fmt.Sprintf(shardScript, name, shardCPUs+signal, run, s.options.Shards, laterFlag)},
		{s.finishPath(), fmt.Sprintf(finishScript, name, finishCPUs, finish)},
	}
	if s.hasRounds() {
		scripts = append(scripts, script{s.relayPath(), fmt.Sprintf(relayScript, name, s.relayCommands())})
	}
	return scripts
}

// finishesByRunning reports whether the finishing job is a run, and not just a summary. The rounds of a precision may
// leave runs over. And a summary of some studies is a table in memory, which a large study would not fit.
func (s *Submission) finishesByRunning() bool {
	return s.hasRounds() || s.plan.OnlyStudies() != nil && s.plan.Points() > sweep.MaxTablePoints
}

// runFlags returns the flags that give the jobs their model and their studies, and say what to do about failed runs.
func (s *Submission) runFlags() []string {
	flags := slices.Clone(s.plan.ProgramFlags())
	if flags == nil { // The flags of a program have this one already.
		flags = output.RunLimits{CPUs: s.options.CPUsPerRun}.Flags()
	}
	for _, study := range s.plan.OnlyStudies() {
		flags = append(flags, "--study", study)
	}
	if s.options.KeepGoing {
		flags = append(flags, "--keep-going")
	}
	if s.options.Retries > 0 {
		flags = append(flags, "--retries", strconv.Itoa(s.options.Retries))
	}
	if s.options.SkipFailed {
		flags = append(flags, "--"+SkipFailedFlag)
	}
	return flags
}

// skipsFailedLater reports whether the jobs after the first round pass over the failed runs. Otherwise each round
// of a precision would try them all again. The arrays of those rounds give their script the flag as an argument.
func (s *Submission) skipsFailedLater() bool { return s.hasRounds() && s.options.KeepGoing }

func (s *Submission) shardPath() string  { return filepath.Join(s.Dir, "shard.sh") }
func (s *Submission) finishPath() string { return filepath.Join(s.Dir, "finish.sh") }

// args returns sbatch's arguments for one job. The log's path goes on the
// command line and not into the script, because there it needs no quoting.
func (s *Submission) args(usersArgs []string, log string, last ...string) []string {
	logOption := "--output=" + filepath.Join(strings.ReplaceAll(s.Dir, "%", "%%"), log)
	return slices.Concat([]string{"--parsable", logOption}, usersArgs, last)
}

// An array is one job array. A cluster limits the indexes of an array, so each
// task's index is its shard minus an offset. The script adds the offset back.
type array struct {
	shards []int
	offset int
}

// arrays divides the shards among as many arrays as the cluster's limits
// require. With a limit of 1000, the shards 3, 999 and 1002 become the indexes
// 3 and 999 at offset 0, and the index 2 at offset 1000.
func (s *Submission) arrays() (all []array) {
	for rest := s.Shards; len(rest) > 0; {
		offset := rest[0] - rest[0]%s.maxArrayElements
		count, _ := slices.BinarySearch(rest, offset+s.maxArrayElements)
		all = append(all, array{rest[:count], offset})
		rest = rest[count:]
	}
	return all
}

// arrayArgs returns sbatch's arguments for an array, given the ids of the
// arrays before it. Slurm can cap the running tasks only within one array. So
// if there is a cap, each array waits for the one before.
func (s *Submission) arrayArgs(a array, earlier []string, round int) []string {
	options := []string{"--array=" + indexList(a.shards, a.offset)}
	if s.options.MaxRunning > 0 {
		options[0] += "%" + strconv.Itoa(s.options.MaxRunning)
		if len(earlier) > 0 {
			options = append(options, afterAny(earlier[len(earlier)-1:]))
		}
	}
	usersArgs := s.request.args
	if s.hasRounds() {
		usersArgs = s.request.without("wait") // See hiddenFromRounds.
	}
	options = append(options, s.shardPath(), strconv.Itoa(a.offset))
	if round > 1 && s.skipsFailedLater() {
		options = append(options, "--"+SkipFailedFlag)
	}
	return s.args(usersArgs, "shard-%A_%a.log", options...)
}

// finishArgs returns sbatch's arguments for the finishing job, given the ids of
// the first round. If that round has a relay, its id comes last, and waiting
// for the relay is enough.
func (s *Submission) finishArgs(ids []string) []string {
	if s.hasRounds() {
		ids = ids[len(ids)-1:]
	}
	return s.args(s.request.args, "finish.log", afterAny(ids), s.finishPath())
}

// afterAny makes a job wait until other jobs have ended, however they end. With
// afterok, a single failed task would make it wait for ever.
func afterAny(ids []string) string { return "--dependency=afterany:" + strings.Join(ids, ":") }

// indexList writes sorted shards, minus an offset, in the form "0-3,7".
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
		ranges = append(ranges, text)
		shards = shards[count:]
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
		args := s.arrayArgs(a, ids, 1)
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
