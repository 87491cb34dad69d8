package spec

import (
	"maps"
	"slices"

	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// maxStoredBytes limits the size of a spec as a folder stores it, where each study repeats all that it inherits.
const maxStoredBytes = 64 << 20

// check finds the faults of whole studies, such as too many points, before any point is made.
func (s *Spec) check() error {
	points := 0
	storedBytes := 0
	runs := 0.0
	for _, study := range s.Studies {
		size, err := s.sizeOf(study)
		if err != nil {
			return err
		}
		points += size
		runs += float64(float64(size) * float64(study.Reps))
		storedBytes += study.storedBytes()
		switch {
		case points > MaxPoints:
			return study.At.Errorf("the spec is past the limit of 10^7 points")
		case runs > MaxRuns:
			return study.At.Errorf("the spec is past the limit of 10^12 runs")
		case storedBytes > maxStoredBytes:
			return study.At.Errorf("with what its studies inherit written out, the spec is past the limit of 64 MiB")
		}
	}
	for _, study := range s.Studies {
		if err := s.checkFilter(study, points); err != nil {
			return err
		}
	}
	return nil
}

// sizeOf returns the number of points in a study's grid, before its filter drops any.
func (s *Spec) sizeOf(study *Study) (int, error) {
	dimensions := maps.Clone(study.Params)
	for _, z := range study.Zips {
		if err := s.checkZip(study, z); err != nil {
			return 0, err
		}
		for _, follower := range z.Params[1:] {
			delete(dimensions, follower)
		}
	}
	size := 1
	if study.Sample != nil {
		size = study.Sample.Draws()
	}
	for _, param := range slices.Sorted(maps.Keys(dimensions)) {
		a := dimensions[param]
		if a.Size() > MaxPoints/size {
			return 0, a.At.Errorf("study %s is past the limit of 10^7 points", study.Name)
		}
		size *= a.Size()
	}
	return size, nil
}

func (s *Spec) checkZip(study *Study, z Zip) error {
	names := s.Catalog.Names
	first := study.Params[z.Params[0]]
	for _, param := range z.Params {
		a := study.Params[param]
		if a == nil {
			return z.At.Errorf("zip names %s, which has no values under params in study %s", names[param], study.Name)
		}
		if a.Size() != first.Size() {
			return z.At.Errorf("zip needs equal lengths, but %s has %d values and %s has %d",
				names[first.Param], first.Size(), names[param], a.Size())
		}
	}
	return nil
}

// checkFilter refuses a filter that costs too much, and notes a file name in it that the spec does not use.
func (s *Spec) checkFilter(study *Study, points int) error {
	f := study.Where
	if f == nil {
		return nil
	}
	for _, name := range f.Files {
		if s.Inputs[name] == nil {
			s.Notes = append(s.Notes,
				f.At.Notef("in where, %s", usererr.Unknown("file", name, slices.Sorted(maps.Keys(s.Inputs)))))
			break
		}
	}
	return f.CheckCost(points)
}

// storedBytes estimates the size of the study as JSON.
func (s *Study) storedBytes() (bytes int) {
	const perValue = 8
	axes := slices.Collect(maps.Values(s.Params))
	if s.Sample != nil {
		for _, p := range s.Sample.Params {
			if p.Choices != nil {
				axes = append(axes, p.Choices)
			}
		}
	}
	for _, a := range axes {
		for _, v := range a.List {
			bytes += perValue + len(v.Text)
		}
	}
	for _, v := range s.Baseline {
		bytes += len(v.Text)
	}
	if s.Where != nil {
		bytes += len(s.Where.Text)
	}
	return bytes
}
