package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"runtime"
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/cpus"
)

// Options say how to run a plan. None of them changes a result.
type Options struct {
	// Workers defaults to [DefaultWorkers].
	Workers int
	Shard   Shard
	// Checkpoint is the time between parts. The default is 5 s, then a tenth of
	// the time elapsed, at most 10 min.
	Checkpoint time.Duration
	// Progress, if not nil, is called a few times a second.
	Progress func(Progress)
	// Warn, if not nil, is told of what the user should know, such as a part set aside.
	Warn func(message string)

	// fs replaces the operating system's, in tests.
	fs output.FS
}

// Progress counts the runs of one shard.
type Progress struct {
	Total int64
	// Found were in the folder already; New were simulated by this call.
	Found, New int64
}

// DefaultWorkers returns the least of the CPU affinity, the cgroup quota and SLURM_CPUS_PER_TASK.
func DefaultWorkers() int {
	return cpus.Usable(runtime.NumCPU(), os.DirFS("/"), os.Getenv("SLURM_CPUS_PER_TASK"))
}

func (o Options) withDefaults() Options {
	if o.Workers < 1 {
		o.Workers = DefaultWorkers()
	}
	if o.Progress == nil {
		o.Progress = func(Progress) {}
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if o.fs == nil {
		o.fs = output.OS()
	}
	o.Shard = cmp.Or(o.Shard, Shard{0, 1})
	return o
}

// Run simulates the runs of its shard that a folder lacks, and stores them. When
// ctx ends or a run fails, it stores what has finished and returns the error.
// The Progress that it returns counts only what is stored.
func (p *Plan) Run(ctx context.Context, dir string, options Options) (Progress, error) {
	o := options.withDefaults()
	if err := o.Shard.check(); err != nil {
		return Progress{}, err
	}
	folder, split := output.Folder{FS: o.fs, Dir: dir}, p.split(o.Shard.Count)
	progress := Progress{Total: countRuns(split.missing(o.Shard.Index, &stock{}))}
	for fruitless := 0; ; fruitless++ {
		stored, err := p.inspect(ctx, folder, split.touches(o.Shard.Index))
		if err == nil {
			err = p.prepare(ctx, stored, o)
		}
		if err != nil {
			return progress, err
		}
		before := progress.Found + progress.New
		missing := split.missing(o.Shard.Index, stored)
		if progress.Found = progress.Total - countRuns(missing) - progress.New; progress.Found+progress.New > before {
			fruitless = 0
		}
		if progress.Found+progress.New < progress.Total {
			writer := folder.NewPartWriter(p.Manifest(), o.Shard.Index, o.Shard.Count, stored.parts)
			// Another sweep may have claimed a new folder at the same moment.
			writer.BeforeSeal = func() error { return p.checkManifest(folder) }
			err = p.record(ctx, missing, writer, o, &progress)
		}
		// After a conflict the folder has some of our runs, or soon will.
		if !errors.Is(err, output.ErrConflict) || fruitless == 20 {
			return progress, err
		}
	}
}

func (p *Plan) prepare(ctx context.Context, stored *stock, o Options) error {
	for _, part := range stored.unsound {
		to, err := stored.folder.SetAside(part.path)
		if err != nil {
			return err
		}
		o.Warn(fmt.Sprintf("%s; it was moved to %s, and its runs count as missing", part.problem, to))
	}
	if o.Shard.Count > 1 && p.wasExtendedIn(ctx, stored.folder) {
		o.Warn("the folder's spec is larger than this shard's, and stays; run that one to complete it")
		return nil
	}
	return stored.folder.Prepare(p.Manifest(), p.inputContents(), p.table(ctx))
}

// Missing checks that the plan may add to a folder, and returns how many runs each
// of count shards would simulate. It writes nothing.
func (p *Plan) Missing(ctx context.Context, dir string, count int) ([]int64, error) {
	if err := (Shard{0, count}).check(); err != nil {
		return nil, err
	}
	stored, err := p.inspect(ctx, output.Folder{FS: output.OS(), Dir: dir}, everyPart)
	if err != nil {
		return nil, err
	}
	split, missing := p.split(count), make([]int64, count)
	for shard := range missing {
		if missing[shard] = countRuns(split.missing(shard, stored)); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return missing, nil
}

// Prepare does what [Plan.Run] does before it simulates: it makes the folder, or
// checks it and sets its damaged parts aside.
func (p *Plan) Prepare(ctx context.Context, dir string, options Options) error {
	o := options.withDefaults()
	stored, err := p.inspect(ctx, output.Folder{FS: o.fs, Dir: dir}, everyPart)
	if err != nil {
		return err
	}
	return p.prepare(ctx, stored, o)
}

func everyPart(*output.Part) bool { return true }

// stopGrace is how long a stopping sweep waits for a model that ignores its context.
const stopGrace = time.Second

// record runs blocks on a pool, and writes the results on this goroutine.
func (p *Plan) record(parent context.Context, blocks iter.Seq[block], writer *output.PartWriter, o Options, progress *Progress) error {
	ctx, cancel := context.WithCancelCause(parent)
	defer cancel(nil)
	deliveries, ended, left := make(chan *delivery, 2*o.Workers), make(chan error, 1), make(chan struct{})
	defer close(left)
	workers := &pool{plan: p, workers: o.Workers, failed: cancel}
	go func() {
		ended <- workers.run(ctx, blocks, func(d *delivery) {
			select {
			case deliveries <- d:
			case <-left:
			}
		})
		close(deliveries)
	}()

	r := &recorder{plan: p, writer: writer, release: workers.spares.Put, batch: output.NewBatch(p.Manifest().RunColumns())}
	defer func() { progress.New += r.sealed }()
	report := func() { o.Progress(Progress{progress.Total, progress.Found, progress.New + r.sealed + r.unsealed}) }
	report()
	began, ticker := time.Now(), time.NewTicker(100*time.Millisecond)
	defer ticker.Stop()
	checkpoint := time.NewTimer(cmp.Or(o.Checkpoint, sealInterval(0)))
	defer checkpoint.Stop()
	var giveUp <-chan time.Time
	for stopping := ctx.Done(); ; {
		var err error
		select {
		case d, open := <-deliveries:
			if !open {
				report()
				if err = <-ended; err != nil {
					err = cmp.Or(context.Cause(ctx), err)
				}
				return cmp.Or(r.seal(), err)
			}
			err = r.add(d)
		case <-checkpoint.C:
			err = r.seal()
			checkpoint.Reset(cmp.Or(o.Checkpoint, sealInterval(time.Since(began))))
		case <-ticker.C:
			report()
		case <-stopping:
			stopping, giveUp = nil, time.After(stopGrace)
		case <-giveUp:
			return cmp.Or(r.seal(), context.Cause(ctx))
		}
		if err != nil {
			return err
		}
	}
}
