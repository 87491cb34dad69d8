//go:build unix

package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/command"
)

const (
	// The command has what a shell would act on, if a script quoted it badly.
	awkwardCommand = `echo "it's" '$HOME %s' {load}`
	plainSpec      = "params: {load: [1, 2]}\noutputs: {y: {pattern: '(\\d+)$'}}\nreps: 40\n"
	preciseSpec    = plainSpec + "precision: {metric: y, ci95: 0.1}"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// submissionOf returns a submission of four shards. In place of sweep, its jobs start a script that prints its
// arguments.
func submissionOf(t *testing.T, spec string, model command.Options, options Options, studies ...string) *Submission {
	m, err := command.New(awkwardCommand, model)
	must(t, err)
	t.Cleanup(func() { must(t, m.Close()) })
	plan, err := sweep.Parse(t.Context(), m, "spec.yaml", []byte(spec), sweep.Overrides{})
	must(t, err)
	plan, err = plan.Only(studies...)
	must(t, err)
	options.Shards = 4
	s := &Submission{plan: plan, options: options, request: new(request), Shards: []int{2, 3}, maxArrayElements: 2}
	s.Dir, s.results, s.workDir = t.TempDir(), "RESULTS", t.TempDir()
	s.copied = filepath.Join(s.Dir, "sweep")
	must(t, os.WriteFile(s.copied, []byte("#!/bin/sh\nprintf '%s\\n' \"$@\""), 0o777))
	for _, script := range s.scripts() {
		must(t, os.WriteFile(script.path, []byte(script.text), 0o666))
	}
	return s
}

// startJob does what Slurm would do with some arguments of sbatch, as task 1 of an array. It returns the arguments
// that sweep gets, with a bar between them.
func startJob(t *testing.T, s *Submission, sbatchArgs []string) string {
	script := slices.IndexFunc(sbatchArgs, func(arg string) bool { return !strings.HasPrefix(arg, "-") })
	job := exec.CommandContext(t.Context(), "sh", sbatchArgs[script:]...)
	job.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=1")
	out, err := job.Output()
	must(t, err)
	return strings.NewReplacer(s.Dir, "DIR", awkwardCommand, "COMMAND", "\n", "|").Replace(strings.TrimSpace(string(out)))
}

func checkJob(t *testing.T, s *Submission, name string, sbatchArgs []string, want string) {
	t.Helper()
	if got := startJob(t, s, sbatchArgs); got != want {
		t.Errorf("%s starts sweep with\n%s, want\n%s", name, got, want)
	}
}

func TestTasksGetTheCommandAndTheTolerance(t *testing.T) {
	model := command.Options{InRunDir: true, RunTimeout: 90 * time.Second}
	s := submissionOf(t, plainSpec, model, Options{KeepGoing: true, Retries: 2})
	checkJob(t, s, "a task", s.arrayArgs(s.arrays()[0], nil, 1),
		"run|DIR|-o|RESULTS|--no-report|--command|COMMAND|--in-run-dir|--run-timeout|1m30s|"+
			"--keep-going|--retries|2|--shard|3/4")
	checkJob(t, s, "the finishing job", s.finishArgs([]string{"7"}), "summary|RESULTS|--require-complete")
}

func TestOnlyTheFirstRoundTriesFailedRunsAgain(t *testing.T) {
	const run = "run|DIR|-o|RESULTS|--no-report|--command|COMMAND|--keep-going"
	s := submissionOf(t, preciseSpec, command.Options{}, Options{KeepGoing: true})
	checkJob(t, s, "round 1", s.arrayArgs(s.arrays()[0], nil, 1), run+"|--shard|3/4")
	checkJob(t, s, "round 2", s.arrayArgs(s.arrays()[0], nil, 2), run+"|--shard|3/4|--skip-failed")
	checkJob(t, s, "the finishing job", s.finishArgs([]string{"7"}), run+"|--skip-failed")
	checkJob(t, s, "the relay", s.relayArgs([]string{"7"}, 1),
		"submit|DIR|-o|RESULTS|--shards|4|--command|COMMAND|--keep-going|--after-round|1|--")
}

func TestEveryJobKeepsToTheChosenStudy(t *testing.T) {
	const spec = plainSpec + "studies: {plain: {reps: 3}, precise: {precision: {metric: y, ci95: 0.1}}}"
	const run = "run|DIR|-o|RESULTS|--no-report|--command|COMMAND|--study|"
	s := submissionOf(t, spec, command.Options{}, Options{}, "plain")
	checkJob(t, s, "a task", s.arrayArgs(s.arrays()[0], nil, 1), run+"plain|--shard|3/4")
	checkJob(t, s, "the finishing job", s.finishArgs([]string{"7"}),
		`summary|RESULTS|--require-complete|--where|study == "plain"`)

	s = submissionOf(t, spec, command.Options{}, Options{}, "precise")
	checkJob(t, s, "the finishing job of rounds", s.finishArgs([]string{"7"}), run+"precise")
	checkJob(t, s, "the relay", s.relayArgs([]string{"7"}, 1),
		"submit|DIR|-o|RESULTS|--shards|4|--command|COMMAND|--study|precise|--after-round|1|--")

	const large = plainSpec + "studies: {small: {reps: 3}, large: {params: {load: {from: 0, to: 20000, step: 1}}}}"
	s = submissionOf(t, large, command.Options{}, Options{}, "large")
	checkJob(t, s, "the finishing job of a large study", s.finishArgs([]string{"7"}), run+"large")
}

func TestWithoutKeepGoingNoRoundSkipsAFailedRun(t *testing.T) {
	const run = "run|DIR|-o|RESULTS|--no-report|--command|COMMAND"
	s := submissionOf(t, preciseSpec, command.Options{}, Options{})
	checkJob(t, s, "round 2", s.arrayArgs(s.arrays()[0], nil, 2), run+"|--shard|3/4")
	checkJob(t, s, "the finishing job", s.finishArgs([]string{"7"}), run)
}

func TestOnlyJobsThatSimulateAskForTheCPUsOfARun(t *testing.T) {
	for spec, want := range map[string]string{plainSpec: "shard.sh", preciseSpec: "shard.sh finish.sh"} {
		s := submissionOf(t, spec, command.Options{CPUsPerRun: 3}, Options{CPUsPerRun: 3})
		var asking []string
		for _, script := range s.scripts() {
			if strings.Contains(script.text, "\n#SBATCH --cpus-per-task=3\n") {
				asking = append(asking, filepath.Base(script.path))
			}
		}
		if got := strings.Join(asking, " "); got != want {
			t.Errorf("%s ask for three CPUs, want %s", got, want)
		}
		checkJob(t, s, "a task", s.arrayArgs(s.arrays()[0], nil, 1),
			"run|DIR|-o|RESULTS|--no-report|--command|COMMAND|--cpus-per-run|3|--shard|3/4")
	}
}
