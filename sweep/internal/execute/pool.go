package execute

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// A pool simulates blocks of runs on several goroutines, and hands their rows to one writer:
//
//	blocks ─► supply ─► workers ─► deliveries ─► recorder ─► parts
type pool struct {
	*Job
	deliver func(*delivery)
	// failed is called as soon as a worker stops with an error, while other workers may still be busy.
	failed func(error)
	spares sync.Pool

	supply *supply
	scout  *scout
}

// run returns when all blocks are delivered, a worker fails, or ctx ends. In every case it delivers the runs that
// finished.
func (p *pool) run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	var stop func()
	p.supply, stop = newSupply(p.Schema.Plan, p.Blocks)
	defer stop()
	p.scout = newScout(ctx, p.Job)
	for range p.Workers {
		group.Go(func() error {
			err := p.work(ctx)
			if err != nil {
				p.failed(err)
			}
			return err
		})
	}
	return group.Wait()
}

func (p *pool) work(ctx context.Context) error {
	w := &Worker{Plan: p.Schema.Plan, Tolerance: p.Tolerance, Folder: &p.Earlier.Folder}
	var blocks []Block
	for most := 1; ; {
		if blocks = p.supply.take(ctx, blocks[:0], most); len(blocks) == 0 {
			return ctx.Err()
		}
		began := time.Now()
		done, err := p.perform(ctx, w, blocks)
		p.supply.finish(blocks[:done], blocks[done:], time.Since(began))
		if err == nil {
			err = p.scout.check()
		}
		if err != nil {
			return err
		}
		// A pipeline is quick only if it knows many runs ahead. In a grid with one rep, that takes many blocks.
		if _, isPipeline := w.Simulator.(model.Pipeline); isPipeline {
			most = min(4*done, maxBlockRuns)
		}
	}
}

// overdueTime is how long a worker may take for blocks that were meant to take blockTime, before it shares them.
const overdueTime = time.Second

// perform runs some blocks and delivers their results. It returns how many it has done.
//
// The blocks may prove far slower than those before them. Their results are then delivered as they come, and if
// another worker has run out of work, the rest are left for all to share.
func (p *pool) perform(ctx context.Context, w *Worker, blocks []Block) (done int, err error) {
	if err := w.takeOn(blocks); err != nil {
		return 0, err
	}
	began := time.Now()
	d := p.newDelivery()
	for done < len(blocks) && err == nil {
		err = w.perform(ctx, done, d)
		done++
		if done == len(blocks) || err != nil || time.Since(began) < overdueTime {
			continue
		}
		if p.supply.idle.Load() > 0 {
			w.Simulator.(model.Pipeline).Forget()
			break
		}
		p.send(d)
		d = p.newDelivery()
	}
	p.send(d)
	return done, err
}

func (p *pool) newDelivery() *delivery {
	d, isSpare := p.spares.Get().(*delivery)
	if !isSpare {
		return new(delivery)
	}
	d.reset()
	return d
}

func (p *pool) send(d *delivery) {
	p.scout.count(d)
	p.deliver(d)
}
