package sweep

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/detail"
)

var noteColumn = []output.Column{{Name: "note", Type: output.Text}}

// notes returns a Detailer that gives each run a row for each text.
func notes(texts ...string) Detailer {
	return func(_ *Replay, yield func(*output.Batch) error) error {
		rows := output.NewBatch(noteColumn)
		rows.Texts[0] = texts
		return yield(rows)
	}
}

func TestWalkLabelsRowsAndSkipsRepeats(t *testing.T) {
	shapesWorkload := func(p output.Param) bool { return !p.Treatment }
	for _, c := range []struct {
		spec    string
		matters func(output.Param) bool
		want    string
	}{
		{"{reps: 1, params: {method: [a, b], size: 3}}", nil, "study,rep,method,note main,0,a,x main,0,b,x"},
		{"{reps: 2, params: {method: [a, b], size: [1, 2]}}", shapesWorkload,
			"study,rep,size,note main,0,1,x main,1,1,x main,0,2,x main,1,2,x"},
		{"{reps: 1, studies: {one: {params: {method: [a, b]}}, two: {params: {method: c}}}}", shapesWorkload,
			"study,rep,note one,0,x two,0,x"},
		// Under method a the gain does not apply, and so counts as the default of 1.
		{"{reps: 1, params: {method: [a, b], gain: [1, 2]}}", func(p output.Param) bool { return p.Name == "gain" },
			"study,rep,gain,note main,0,,x main,0,2.0,x"},
	} {
		walk, err := parse(t, toy{}, c.spec).Walk(t.Context(), c.matters)
		must(t, err)
		var text strings.Builder
		must(t, walk.Table(t.Context(), noteColumn, notes("x")).WriteCSV(&text))
		if got := strings.Join(strings.Fields(text.String()), " "); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.spec, got, c.want)
		}
	}
}

func TestWalkHoldsLittleAtOnce(t *testing.T) {
	walk, err := parse(t, toy{}, "reps: 1000000000").Walk(t.Context(), nil)
	must(t, err)
	for _, c := range []struct {
		rowsOf   Detailer
		wantRows int
	}{
		{notes(make([]string, 1024)...), detail.BatchRows},
		{notes(strings.Repeat("x", detail.BatchTextBytes/16)), 16},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		err := walk.Table(ctx, noteColumn, c.rowsOf).Batches(func(b *output.Batch) error {
			if b.Rows() != c.wantRows {
				t.Errorf("a batch has %d rows, want %d", b.Rows(), c.wantRows)
			}
			cancel()
			return nil
		})
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("after an interruption: %v", err)
		}
	}
}
