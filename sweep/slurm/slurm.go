// Package slurm submits a sweep to a Slurm cluster.
//
// [New] works out which shards of the sweep have missing runs.
// [Submission.Submit] then queues a job array with one task for each such
// shard, followed by the finishing job. That job checks that the sweep is
// complete, and writes the summary. [Submission.String] shows the scripts and
// the commands without queuing anything.
//
// The jobs use copies of the spec, the input files and the sweep executable,
// which are kept in the results folder. Nothing that is done after the
// submission can therefore change them. A model that is another process is not
// copied.
//
// request.go checks the user's options for sbatch. script.go writes the scripts
// and sbatch's arguments, and client.go calls Slurm's commands. relay.go queues
// the rounds of a sweep with a precision, one at a time.
package slurm

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// Options say how to submit a plan.
type Options struct {
	// Shards is the number of shares that the sweep is split into.
	Shards int
	// SbatchArgs go to sbatch for every job.
	SbatchArgs []string
	// Warn, if not nil, is told of each part that is set aside.
	Warn func(message string)
	// MaxRunning, if above 0, is the most tasks that run at once.
	MaxRunning int
	// CPUsPerRun, if above 1, divides the workers of each job. A job asks for that many CPUs, unless SbatchArgs ask
	// for another number.
	CPUsPerRun int
	// These say what the jobs do about failed runs, as in [sweep.Options].
	KeepGoing, SkipFailed bool
	Retries               int
}

// A Submission describes the jobs that would complete a results folder.
type Submission struct {
	// Dir will hold the scripts, the fixed spec and the logs.
	Dir string
	// Shards lists the shards that have missing runs. If there are none, there
	// is nothing to submit.
	Shards []int
	// Runs is the number of missing runs.
	Runs int64
	// RelayJob is the id of the job that will queue the second round, if the
	// sweep has a precision. [Submission.Submit] sets it.
	RelayJob string

	plan    *sweep.Plan
	options Options
	request *request
	// results is the results folder, and workDir is the folder that the user
	// submitted from. Both paths are absolute.
	results, workDir string
	// program is the path of this executable, and copied is the path of the
	// copy that the jobs run.
	program, copied  string
	maxArrayElements int
}

// New checks a plan against a results folder, and works out the jobs. It writes nothing.
func New(ctx context.Context, plan *sweep.Plan, dir string, options Options) (*Submission, error) {
	results, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	// If a log's path has a backslash, Slurm does not fill in the job's number.
	if strings.ContainsFunc(results, func(r rune) bool { return unicode.IsControl(r) || r == '\\' }) {
		return nil, fmt.Errorf("%w: %q has a backslash or a control character, which Slurm cannot take in a path",
			sweep.ErrBadInput, results)
	}
	request, err := newRequest(options.SbatchArgs)
	if err != nil {
		return nil, err
	}
	missing, err := plan.MissingWith(ctx, dir, options.Shards, sweep.Options{SkipFailed: options.SkipFailed})
	if err != nil {
		return nil, err
	}
	s := &Submission{plan: plan, options: options, request: request, results: results}
	s.maxArrayElements = maxArrayElements(ctx, request.cluster)
	name := time.Now().UTC().Format("20060102-150405-") + strings.ToLower(rand.Text()[:4])
	s.Dir = filepath.Join(results, "slurm", name)
	for shard, runs := range missing {
		if runs > 0 {
			s.Shards = append(s.Shards, shard)
			s.Runs += runs
		}
	}
	if s.workDir, err = os.Getwd(); err != nil {
		return nil, err
	}
	// The jobs run a copy of this executable, because "go run" deletes the
	// original, and a rebuild would change it.
	if s.program, err = os.Executable(); err != nil {
		return nil, err
	}
	hash := sha256.New()
	if err := copyFile(hash, s.program); err != nil {
		return nil, err
	}
	s.copied = filepath.Join(results, "slurm", fmt.Sprintf("program-%.6x", hash.Sum(nil)), filepath.Base(s.program))
	return s, nil
}

func copyFile(to io.Writer, path string) error {
	from, err := os.Open(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, from.Close())
}

// Submit writes the submission's files and queues its jobs. It returns the ids
// of the arrays, followed by the id of the finishing job.
func (s *Submission) Submit(ctx context.Context) (ids []string, err error) {
	if err := checkSbatch(); err != nil {
		return nil, err
	}
	if err := s.stage(ctx); err != nil {
		return nil, err
	}
	ids, err = s.queueRound(ctx, 1)
	var finish string
	if err == nil {
		finish, err = sbatch(ctx, s.finishArgs(ids), hiddenVariables)
	}
	if finish == "" {
		if len(ids) > 0 {
			queued := strings.Join(ids, " ")
			err = fmt.Errorf("%w\nthese jobs are queued, and nothing will write their summary: %s", err, queued)
		}
		return ids, err
	}
	if s.hasRounds() {
		s.RelayJob = ids[len(ids)-1]
		ids = ids[:len(ids)-1]
	}
	return append(ids, finish), err
}

// queueRound queues the arrays of one round, and then their relay if the sweep
// has a precision. It stops at the first job that sbatch refuses.
func (s *Submission) queueRound(ctx context.Context, round int) (ids []string, err error) {
	hidden := hiddenVariables
	if s.hasRounds() {
		hidden = hiddenFromRounds
	}
	queue := func(args []string) error {
		id, err := sbatch(ctx, args, hidden)
		if id == "" {
			return err
		}
		ids = append(ids, id)
		return nil // If an array fails under --wait, the finishing job reports that.
	}
	for _, a := range s.arrays() {
		if err := queue(s.arrayArgs(a, ids, round)); err != nil {
			return ids, err
		}
	}
	if s.hasRounds() {
		err = queue(s.relayArgs(ids, round))
	}
	return ids, err
}

// stage writes all the files that the jobs need. That also makes the folder for
// the logs. Without that folder, sbatch would succeed and the jobs would fail.
func (s *Submission) stage(ctx context.Context) error {
	if err := s.plan.Prepare(ctx, s.results, sweep.Options{Warn: s.options.Warn}); err != nil {
		return err
	}
	if err := s.plan.Snapshot(s.Dir); err != nil {
		return err
	}
	for _, script := range s.scripts() {
		write := func(w io.Writer) error { _, err := io.WriteString(w, script.text); return err }
		if err := output.WriteFile(script.path, write); err != nil {
			return err
		}
	}
	if _, err := os.Stat(s.copied); err != nil {
		if err := os.MkdirAll(filepath.Dir(s.copied), 0o777); err != nil {
			return err
		}
		if err := output.WriteFile(s.copied, func(w io.Writer) error { return copyFile(w, s.program) }); err != nil {
			return err
		}
	}
	return os.Chmod(s.copied, 0o755)
}
