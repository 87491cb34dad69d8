package ledger

import (
	"testing"

	"github.com/rtsweep/rtsweep/engine/power"
)

func TestEverySegmentIsBookedOnce(t *testing.T) {
	model, err := power.FromTable([]power.OperatingPoint{
		{Frequency: 0.5, ActiveW: 1, IdleW: 0.25, HasIdle: true},
		{Frequency: 1, ActiveW: 4, IdleW: 0.5, HasIdle: true},
	})
	if err != nil {
		t.Fatal(err)
	}
	var l Ledger
	l.Open(model)
	for range 300 { // enough to fill the ledger twice
		for _, s := range []Segment{{Speed: 0.5, BusyMs: 2, IdleMs: 4}, {Speed: 1, BusyMs: 1, IdleMs: 2}} {
			if l.Add(s) {
				l.BookFull()
			}
		}
	}
	got := l.Close()
	if got.WorkMs != 600 || got.BusyMs != 900 || got.IdleMs != 1800 ||
		got.DynamicMJ+got.StaticMJ != 300*(2*1+1*4) || got.IdleMJ != 300*(4*0.25+2*0.5) {
		t.Errorf("got %+v", got)
	}

	l.Open(model)
	l.Add(Segment{Speed: 1, IdleMs: -1e-15})
	if got := l.Close(); *got != (Totals{}) {
		t.Errorf("a second run, with only rounding in it, has %+v", got)
	}
}

func TestTimingSumsTheTasks(t *testing.T) {
	var a, b Tally
	a.Finish(5)
	a.Finish(1)
	b.Finish(3)
	var all Timing
	all.Add(a)
	all.Add(b)
	all.NoteMiss(9)
	all.NoteMiss(4)
	all.NoteMiss(6)
	if all.Finished != 3 || all.MeanResponseMs() != 3 || all.MaxResponseMs != 5 || all.FirstMiss != 4 {
		t.Errorf("got %+v", all)
	}
}
