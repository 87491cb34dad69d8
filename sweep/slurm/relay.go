package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A sweep with a precision has many rounds, and sites limit how many jobs a
// user may have queued. So only one round is queued at a time. A small job, the
// relay, waits for that round and queues the next:
//
//	at first          round 1 ─► relay 1 ─► finishing job
//	after relay 1     round 2 ─► relay 2 ─► finishing job
//	after relay 2     finishing job          (nothing was missing)
//
// Each relay makes the finishing job wait for the next relay. The finishing job
// thus keeps its id, so the user can wait for it or cancel it. If a relay
// fails, the finishing job starts and runs whatever is missing by itself.

// RelayFlag is the flag of the submit command that makes it call [Submission.Relay]. Its value is the round that ended.
const RelayFlag = "after-round"

const relayScript = `#!/bin/sh
#SBATCH --job-name=%s-relay
#SBATCH --ntasks=1
#SBATCH --open-mode=append
%s
`

var sbatchVariable = regexp.MustCompile(`^SBATCH_\w+=`)

func (s *Submission) hasRounds() bool { return s.plan.Rounds() > 1 }

// relayCommands returns the body of the relay's script, which calls the submit
// command again. The script first restores the working directory, the path to
// sbatch and the SBATCH_ variables, because --export may have kept the job from
// inheriting them.
func (s *Submission) relayCommands() string {
	lines := []string{usererr.Shell("cd", s.workDir)}
	if path, err := exec.LookPath("sbatch"); err == nil {
		lines = append(lines, `export PATH="$PATH":`+usererr.Shell(filepath.Dir(path)))
	}
	for _, variable := range sbatchEnvironment(hiddenFromRounds) {
		if sbatchVariable.MatchString(variable) {
			lines = append(lines, usererr.Shell("export", variable))
		}
	}
	submit := []string{s.copied, "submit", s.Dir, "-o", s.results, "--shards", strconv.Itoa(s.options.Shards)}
	if s.options.MaxRunning > 0 {
		submit = append(submit, "--max-running", strconv.Itoa(s.options.MaxRunning))
	}
	submit = append(submit, s.runFlags()...)
	// These options say when the sweep starts, and would hold up each later round again.
	sbatchArgs := append([]string{"--"}, s.request.without("hold", "begin", "dependency", "wait")...)
	last := fmt.Sprintf(`exec %s --%s "$1" %s`, usererr.Shell(submit...), RelayFlag, usererr.Shell(sbatchArgs...))
	return strings.Join(append(lines, last), "\n")
}

// relayArgs returns sbatch's arguments for the relay that waits for the arrays
// of a round.
func (s *Submission) relayArgs(arrays []string, round int) []string {
	return s.args(s.request.without("wait"), "relay.log", afterAny(arrays), s.relayPath(), strconv.Itoa(round))
}

func (s *Submission) relayPath() string { return filepath.Join(s.Dir, "relay.sh") }

// Relay does the work of the job that follows a round. It queues the next round
// with the scripts of the first submission, whose Dir was dir. It returns the
// ids of the new jobs. It returns none if whatever remains is left to the
// finishing job.
func (s *Submission) Relay(ctx context.Context, dir string, endedRound int) (ids []string, err error) {
	if s.Runs == 0 || endedRound >= s.plan.Rounds() {
		return nil, nil
	}
	s.Dir = dir
	followers, err := findFollowers(ctx, os.Getenv("SLURM_JOB_ID"))
	if err != nil {
		return nil, err
	}
	// If sbatch refuses a job, the finishing job must still wait for the jobs
	// that were queued before that one.
	ids, queueErr := s.queueRound(ctx, endedRound+1)
	if len(ids) == 0 {
		return nil, queueErr
	}
	dependency := "Dependency=afterany:" + strings.Join(ids, ":")
	for _, follower := range followers {
		if _, err := runClient(ctx, "scontrol", "update", "JobId="+follower, dependency); err != nil {
			// The finishing job will not wait, and is about to do the same
			// runs. So cancel the new jobs.
			_, cancelErr := runClient(context.WithoutCancel(ctx), "scancel", ids...)
			return nil, errors.Join(queueErr, err, cancelErr)
		}
	}
	return ids, queueErr
}

// followerPatience is how long a relay waits for the finishing job to appear. A
// quick round may end before that job is queued.
const followerPatience = 20 * time.Second

// findFollowers returns the jobs that wait for the job with the given id. That
// is the finishing job, unless it was cancelled.
func findFollowers(ctx context.Context, ownID string) ([]string, error) {
	for began := time.Now(); time.Since(began) < followerPatience; {
		user := "--user=" + strconv.Itoa(os.Getuid())
		queue, err := runClient(ctx, "squeue", "--noheader", "--all", "--states=PENDING", user, "--format=%i %E")
		if err != nil {
			return nil, err
		}
		if followers := followersIn(queue, ownID); len(followers) > 0 {
			return followers, nil
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(followerPatience / 10):
		}
	}
	return nil, errors.New("no job waits for this one, so the sweep seems to have been cancelled")
}

// followersIn returns the jobs in a reply of squeue that wait for a job. For
// example, the line "43 afterany:42(unfulfilled)" says that 43 waits for 42.
func followersIn(queue, id string) (followers []string) {
	for line := range strings.Lines(queue) {
		job, dependencies, _ := strings.Cut(strings.TrimSpace(line), " ")
		for dependency := range strings.SplitSeq(dependencies, ",") {
			if strings.TrimSuffix(dependency, "(unfulfilled)") == "afterany:"+id {
				followers = append(followers, job)
			}
		}
	}
	return followers
}
