package execute

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Scope is the studies of a plan whose runs are to be simulated. It changes nothing else: the folder still gets the
// manifest of the whole plan, so that any other scope can add to it later.
type Scope struct {
	Plan *plan.Plan
	// Studies is in the order of the plan.
	Studies []*plan.Study
}

// Whole returns the scope of all studies.
func Whole(p *plan.Plan) Scope { return Scope{p, p.Studies} }

// ScopeOf returns the scope of the named studies. An unknown name is bad input.
func ScopeOf(p *plan.Plan, names []string) (Scope, error) {
	known := p.Spec.StudyNames()
	for _, name := range names {
		if !slices.Contains(known, name) {
			return Scope{}, usererr.Place("--study").Errorf("%s", usererr.Unknown("study", name, known))
		}
	}
	isLeftOut := func(s *plan.Study) bool { return !slices.Contains(names, s.Name) }
	return Scope{p, slices.DeleteFunc(slices.Clone(p.Studies), isLeftOut)}, nil
}

// IsWhole reports whether no study is left out.
func (scope Scope) IsWhole() bool { return len(scope.Studies) == len(scope.Plan.Studies) }

// Names returns the names of the studies.
func (scope Scope) Names() (names []string) {
	for _, study := range scope.Studies {
		names = append(names, study.Name)
	}
	return names
}

// Points returns the number of points.
func (scope Scope) Points() (points int) {
	for _, study := range scope.Studies {
		points += study.End - study.First
	}
	return points
}

// Runs returns the number of runs. With a precision, it counts only the first round.
func (scope Scope) Runs() (runs int64) {
	for _, study := range scope.Studies {
		runs += int64(study.End-study.First) * study.Reps
	}
	return runs
}

// hasRounds reports whether a study asks for a precision.
func (scope Scope) hasRounds() bool {
	return slices.ContainsFunc(scope.Studies, func(study *plan.Study) bool { return study.Precision != nil })
}

// indexAt returns the plan's index of the point that has a given number among those of the scope.
func (scope Scope) indexAt(number int) int {
	studies := scope.Studies
	for len(studies) > 1 && number >= studies[0].End-studies[0].First {
		number -= studies[0].End - studies[0].First
		studies = studies[1:]
	}
	return studies[0].First + number
}

// forPartNames returns the manifest by whose fingerprint the scope's parts are named. A writer takes it that other
// shards with the same fingerprint and count never have its runs. But shard 0/2 of one study does share runs with
// shard 1/2 of the whole plan, so each scope needs a fingerprint of its own.
func (scope Scope) forPartNames(m *output.Manifest) *output.Manifest {
	if scope.IsWhole() {
		return m
	}
	named := *m
	named.Plan = fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%s %q", m.Plan, scope.Names())))
	return &named
}

// storedRuns counts the runs of the scope that an inventory lists.
func (scope Scope) storedRuns(inventory *stored.Inventory) (runs int64) {
	if scope.IsWhole() {
		return inventory.Runs()
	}
	for _, study := range scope.Studies {
		for _, entry := range scope.Plan.Entries[study.First:study.End] {
			for _, span := range inventory.Of(entry.ID) {
				runs += span.Reps
			}
		}
	}
	return runs
}
