package workload

// A search for a threshold assumes that it tries one task set under harder and harder conditions. This file deals
// with the searches that would draw another set for each value.

import "github.com/rtsweep/rtsweep/experiments/internal/param"

func checkSearchedCores(p *param.Point) error {
	if p.File != nil || !p.Searched(param.Cores) {
		return nil
	}
	return p.Errorf([]int{param.Cores}, `a generated set grows with cores, so no search finds the fewest cores for it. `+
		`Write the sets to files, and search on those:
  for rep in $(seq 0 99); do sweep sim --set cores=4 --set utilization=0.6 --rep $rep --write-tasks set-$rep.csv; done
  params: {task_file: set-*.csv}`)
}

func noteSearchedSet(p *param.Point) error {
	isRedrawn := p.Searched(param.Utilization) || p.Searched(param.Tasks) || p.Searched(param.MaxTaskUtilization)
	if p.File == nil && isRedrawn {
		p.Note("each value that the threshold tries may draw another task set; to scale one set, search wcet_scale")
	}
	return nil
}
