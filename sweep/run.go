package sweep

import (
	"cmp"
	"context"
	"os"
	"runtime"
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/execute"
)

// Options say how to run a plan. None of them changes a result.
type Options struct {
	// Workers defaults to [DefaultWorkers].
	Workers int
	Shard   Shard
	// Checkpoint is the time from one part to the next. By default it is a tenth of the time elapsed, but at least
	// 5 s and at most 10 min.
	Checkpoint time.Duration
	// Progress, if not nil, is called a few times a second.
	Progress func(Progress)
	// Warn, if not nil, is told of what the user should know, such as a part set aside.
	Warn func(message string)
	// Retries is how many more times a run is tried if it fails.
	Retries int
	// KeepGoing goes on with the other runs after one has failed. The sweep then stops early only if the folder has no
	// row, and runs from all over the grid have failed.
	KeepGoing bool
	// SkipFailed does not try again the runs that the folder records as failed.
	SkipFailed bool

	// fs replaces the operating system's file system in tests.
	fs output.FS
}

// A Shard is one of Count shares of a sweep, and its Index counts from 0. The zero value is the whole sweep.
type Shard execute.Shard

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	s, err := execute.ParseShard(text)
	return Shard(s), err
}

func (s Shard) String() string { return execute.Shard(s).String() }

// Progress counts the runs of one shard. See [execute.Progress] for its fields.
type Progress execute.Progress

// DefaultWorkers returns the least of the CPU affinity, the cgroup quota,
// Slurm's SLURM_CPUS_PER_TASK and PBS's NCPUS.
func DefaultWorkers() int {
	return execute.UsableCPUs(runtime.NumCPU(), os.DirFS("/"), os.Getenv("SLURM_CPUS_PER_TASK"), os.Getenv("NCPUS"))
}

func (p *Plan) runner(dir string, o Options) *execute.Runner {
	r := &execute.Runner{
		Scope: p.scope(), Folder: output.Folder{FS: cmp.Or(o.fs, output.OS()), Dir: dir},
		Shard:   execute.Shard(cmp.Or(o.Shard, Shard{Count: 1})),
		Workers: o.Workers, Checkpoint: o.Checkpoint, Progress: func(execute.Progress) {}, Warn: func(string) {},
	}
	r.Tolerance = execute.Tolerance{Retries: o.Retries, KeepGoing: o.KeepGoing}
	r.SkipFailed = o.SkipFailed
	if o.Workers < 1 {
		r.Workers = DefaultWorkers()
	}
	if o.Progress != nil {
		r.Progress = func(now execute.Progress) { o.Progress(Progress(now)) }
	}
	if o.Warn != nil {
		r.Warn = o.Warn
	}
	return r
}

// ErrFailedRuns is matched, with errors.Is, by the error of a sweep that went on to its end, though some runs failed.
var ErrFailedRuns = execute.ErrFailedRuns

// ErrFolderTaken is matched, with errors.Is, by the error for a folder that holds another sweep, or other files. The
// error also matches [ErrBadInput], but the same plan would run in a new folder.
var ErrFolderTaken = execute.ErrFolderTaken

// Run simulates the runs of its shard that a folder lacks, and stores them. When
// ctx ends or a run fails, it stores what has finished and returns the error.
// The Progress that it returns counts only what is stored.
//
// A failed run is recorded in the folder; see [Results.Failures]. With [Options].KeepGoing, the
// other runs are done all the same, and the error matches [ErrFailedRuns].
//
// A folder keeps the columns that it began with; see [Upgrade]. If it has runs, a few
// are simulated again first, and it is refused unless they come out the same. If it has
// outdated runs (see [Correction]), it is refused when the plan lacks runs that a correction concerns.
func (p *Plan) Run(ctx context.Context, dir string, options Options) (Progress, error) {
	progress, err := p.runner(dir, options).Run(ctx)
	return Progress(progress), err
}

// Missing checks that the plan may add to a folder, and returns how many runs each
// of count shards would simulate. It writes nothing.
func (p *Plan) Missing(ctx context.Context, dir string, count int) ([]int64, error) {
	return p.MissingWith(ctx, dir, count, Options{})
}

// MissingWith is [Plan.Missing] for shards that run with the given options.
func (p *Plan) MissingWith(ctx context.Context, dir string, count int, options Options) ([]int64, error) {
	r := p.runner(dir, options)
	r.Shard = execute.Shard{Count: count}
	return r.Missing(ctx)
}

// Prepare does what [Plan.Run] does before it simulates: it makes the folder, or
// checks it and sets its damaged parts aside. It replays only runs that are quick.
func (p *Plan) Prepare(ctx context.Context, dir string, options Options) error {
	return p.runner(dir, options).Prepare(ctx)
}
