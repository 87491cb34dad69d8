// Package slurm submits a sweep as a Slurm job array, with a last job that checks
// that it is complete and writes the summary. The rounds of a precision are queued one at a time.
//
// The jobs use copies of the spec, the input files and the program, kept in the
// results folder, so nothing done after the submission can change them. A model
// that is another process is not copied.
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
	Shards int
	// SbatchArgs go to sbatch for every job.
	SbatchArgs []string
	// Warn, if not nil, is told of each part that is set aside.
	Warn func(message string)
	// MaxRunning, if above 0, is the most tasks that run at once.
	MaxRunning int
}

// A Submission is the jobs that would complete a results folder.
type Submission struct {
	// Dir will hold the scripts, the fixed spec and the logs.
	Dir string
	// Shards lists those with missing runs. If there are none, there is nothing to submit.
	Shards []int
	// Runs is the number of missing runs.
	Runs int64
	// RelayJob, with a precision, is the id of the job that will queue the second round. [Submission.Submit] sets it.
	RelayJob string

	plan             *sweep.Plan
	options          Options
	request          *request
	results, workDir string
	program, copied  string
	maxArrayElements int
}

// New checks a plan against a results folder, and works out the jobs. It writes nothing.
func New(ctx context.Context, plan *sweep.Plan, dir string, options Options) (*Submission, error) {
	results, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	// Slurm takes a backslash in a log's path as an order not to fill in the job's number.
	if strings.ContainsFunc(results, func(r rune) bool { return unicode.IsControl(r) || r == '\\' }) {
		return nil, fmt.Errorf("%w: %q has a backslash or a control character, which Slurm cannot take in a path", sweep.ErrBadInput, results)
	}
	request, err := newRequest(options.SbatchArgs)
	if err != nil {
		return nil, err
	}
	missing, err := plan.Missing(ctx, dir, options.Shards)
	if err != nil {
		return nil, err
	}
	s := &Submission{plan: plan, options: options, request: request, results: results, maxArrayElements: maxArrayElements(ctx, request.cluster)}
	s.Dir = filepath.Join(results, "slurm", time.Now().UTC().Format("20060102-150405-")+strings.ToLower(rand.Text()[:4]))
	for shard, runs := range missing {
		if runs > 0 {
			s.Shards = append(s.Shards, shard)
			s.Runs += runs
		}
	}
	if s.workDir, err = os.Getwd(); err != nil {
		return nil, err
	}
	// A copy, because "go run" deletes its program, and a rebuild would change it.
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

// Submit writes the submission's files and sends its jobs. It returns the ids of
// the arrays, then that of the finishing job.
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

// queueRound sends the arrays, and with a precision then their relay. It stops at a job that sbatch refuses.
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
		return nil // an array that fails under --wait is for the finishing job to report
	}
	for _, a := range s.arrays() {
		if err := queue(s.arrayArgs(a, ids)); err != nil {
			return ids, err
		}
	}
	if s.hasRounds() {
		err = queue(s.relayArgs(ids, round))
	}
	return ids, err
}

// stage also makes the logs' folder: without it sbatch succeeds and the jobs fail.
func (s *Submission) stage(ctx context.Context) error {
	if err := s.plan.Prepare(ctx, s.results, sweep.Options{Warn: s.options.Warn}); err != nil {
		return err
	}
	if err := s.plan.Snapshot(s.Dir); err != nil {
		return err
	}
	for _, script := range s.scripts() {
		if err := output.WriteFile(script.path, func(w io.Writer) error { _, err := io.WriteString(w, script.text); return err }); err != nil {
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
