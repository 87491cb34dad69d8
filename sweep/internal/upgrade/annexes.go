package upgrade

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// copyAnnexes copies the failures, the costs and the kept files.
func (w *widening) copyAnnexes(ctx context.Context, to output.Folder) error {
	from := w.original.Inventory
	costs, err := from.Costs()
	if err != nil {
		return err
	}
	if err := w.copyAnnex(ctx, costs, output.Costs, w.manifest.CostColumns(), to); err != nil {
		return err
	}
	// Only the failures of the spec's present points are copied, since the new columns come from those.
	present := new(stored.Inventory)
	present.Folder, present.Parts = from.Folder, from.Failures.Parts
	err = w.original.EachPoint(ctx, func(point *stored.ListedPoint) error {
		present.Spans = append(present.Spans, from.FailedOf(point)...)
		return nil
	})
	if err != nil {
		return err
	}
	if err := w.copyAnnex(ctx, present, output.Failures, w.manifest.FailureColumns(), to); err != nil {
		return err
	}
	if _, err := os.Stat(from.Folder.AllKeptFiles()); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return os.CopyFS(to.AllKeptFiles(), os.DirFS(from.Folder.AllKeptFiles()))
}

func (w *widening) copyAnnex(ctx context.Context, from *stored.Inventory, annex output.Annex, columns []output.Column,
	to output.Folder) error {
	wide := output.NewBatch(columns)
	for _, e := range excerptsOf(from) {
		err := to.WriteAnnex(annex, filepath.Base(e.part.Path), columns, func(write output.GroupWriter) error {
			return e.read(ctx, func(narrow *output.Batch, spans []output.Span) error {
				w.widen(narrow, wide, spans)
				return write(wide, spans)
			})
		})
		if err != nil {
			return err
		}
	}
	return nil
}
