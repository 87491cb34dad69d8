package sweep

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
	"time"
)

// piped is a model whose simulators look ahead as a program's do. They fail a run that was not announced.
type piped struct {
	toy
	stalled, forgotten *atomic.Int64
}

func (m piped) NewSimulator() Simulator { return &pipe{piped: m} }

type pipe struct {
	piped
	expected []*Point
}

func (s *pipe) Expect(p *Point, _ uint64) { s.expected = append(s.expected, p) }

func (s *pipe) Forget() {
	s.forgotten.Add(int64(len(s.expected)))
	s.expected = nil
}

func (s *pipe) Run(ctx context.Context, p *Point, seed uint64, metrics []float64) error {
	if len(s.expected) == 0 || s.expected[0] != p {
		return fmt.Errorf("%v was not the next run", p)
	}
	s.expected = s.expected[1:]
	// Once, a run with others behind it takes longer than a worker may keep them waiting.
	if len(s.expected) > 10 && s.stalled.Add(1) == 1 {
		time.Sleep(1500 * time.Millisecond)
	}
	return s.toy.Run(ctx, p, seed, metrics)
}

func TestRunsBehindASlowOneAreShared(t *testing.T) {
	t.Parallel()
	const spec = "params: {size: {from: 100, to: 400, step: 1}}"
	model, dir, clean := piped{stalled: new(atomic.Int64), forgotten: new(atomic.Int64)}, t.TempDir(), t.TempDir()
	complete(t, parse(t, model, spec), dir, Options{Workers: 2})
	if model.forgotten.Load() <= 10 {
		t.Errorf("%d runs were given back", model.forgotten.Load())
	}
	complete(t, parse(t, toy{}, spec), clean, Options{})
	rows, summary := contents(t, clean)
	checkSame(t, dir, rows, summary)
}
