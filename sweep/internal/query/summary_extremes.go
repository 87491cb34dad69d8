package query

import (
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// KeepExtremes makes the summarizer keep the extreme runs of each point. They are there once its table has been read.
func (s *Summarizer) KeepExtremes() *output.Extremes {
	s.extremes = &output.Extremes{}
	for _, m := range s.reader.Measures {
		s.extremes.Measures = append(s.extremes.Measures, m.Name)
	}
	return s.extremes
}

func (s *Summarizer) addExtremes(points []stored.ListedPoint, tallies [][]tally) {
	if s.extremes == nil {
		return
	}
	for i, own := range tallies {
		point := output.PointExtremes{
			Arguments: usererr.Shell(pointArguments(points[i].Study.Name, points[i].Settings("null"))...),
			Ranges:    make([]output.RunRange, len(own)),
		}
		for k := range own {
			point.Ranges[k] = own[k].runs
		}
		s.extremes.Points = append(s.extremes.Points, point)
	}
}
