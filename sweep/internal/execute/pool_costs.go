package execute

import (
	"os"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A costLog holds the costs of the runs in the open part, and stores them in costs/.
//
// Their file is named like the part, and is stored just before it. So after a kill at any moment each row has its
// costs, and a file with no part is known to be left over.
type costLog struct {
	schema *plan.Schema
	folder output.Folder
	groups []costGroup
}

// A costGroup is one row group of the open part. The metrics of its chunks are no longer valid.
type costGroup struct {
	chunks []chunk
	spans  []output.Span
}

func (l *costLog) add(chunks []chunk, spans []output.Span) {
	if l.schema.Manifest.Command != nil {
		l.groups = append(l.groups, costGroup{slices.Clone(chunks), slices.Clone(spans)})
	}
}

// seal stores the costs of the part with the given name.
func (l *costLog) seal(partName string) error {
	groups := l.groups
	if l.groups = nil; len(groups) == 0 {
		return nil
	}
	host, _ := os.Hostname() // without a name, the column is null
	rows := output.NewBatch(l.schema.Manifest.CostColumns())
	return l.folder.WriteAnnex(output.Costs, partName, rows.Columns, func(write output.GroupWriter) error {
		for _, group := range groups {
			rows.Reset()
			for _, c := range group.chunks {
				column := l.schema.AppendRuns(rows, c.point, c.firstRep, c.reps)
				for _, cost := range c.costs {
					for i, number := range []float64{cost.WallSeconds, cost.CPUSeconds, cost.PeakMemoryMB} {
						rows.Numbers[column+i] = append(rows.Numbers[column+i], number)
					}
				}
				rows.Append(len(rows.Columns)-1, output.Cell{Text: host}, c.reps)
			}
			if err := write(rows, group.spans); err != nil {
				return err
			}
		}
		return nil
	})
}
