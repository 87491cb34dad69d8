package sweep

import (
	"cmp"
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/sweep/internal/query"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A BestQuestion asks which value of a parameter gives the best mean. See [query.BestQuestion] for its fields.
type BestQuestion query.BestQuestion

// A Best is the answer for one combination of the other parameters. See [query.Best] for its fields.
type Best query.Best

// Best returns the value of a parameter with the best mean, and the values that paired runs do not tell from it. It
// does so for each study that varies the parameter, and each combination of the other parameters. The true best is
// among those values at least 95% of the time, however many compete. The notes say where an answer needs care.
func (r *Results) Best(ctx context.Context, question BestQuestion) (found []Best, notes []string, err error) {
	if err := cmp.Or(r.Sound(), r.checkIsMean(question.Measure), r.checkMeasure(question.Measure)); err != nil {
		return nil, nil, err
	}
	answers, notes, err := query.FindBest(ctx, r.folder, query.BestQuestion(question))
	if err != nil {
		return nil, nil, err
	}
	found = make([]Best, len(answers))
	for i, answer := range answers {
		found[i] = Best(answer)
	}
	// The notes so far tell of the runs in trouble, each at its own combination.
	searches, err := r.folder.SearchCaveats(ctx)
	direction := query.DirectionNotes(r.Manifest, question.Measure, question.Highest, "--highest")
	return found, slices.Concat(direction, notes, searches), err
}

// checkIsMean refuses the greatest value or a percentile of a measure.
func (r *Results) checkIsMean(name string) error {
	measure, suffix := r.Manifest.CutStatistic(name)
	if _, _, isKnown := r.Manifest.FindMeasure(measure); suffix == "" || !isKnown {
		return nil
	}
	return usererr.Place("--y").Errorf("%s is one number for each point, so there are no paired runs to tell a tie "+
		"by; take the mean with --y %s, and set a limit with --subject-to '%[1]s <= LIMIT'", name, measure)
}
