package sweep

import "context"

// A Narrowing says how some results were chosen from their folder.
type Narrowing struct {
	// Expression chose them. After several choices, it has them all, joined by and.
	Expression string
	// Points counts the points that are kept, and AllPoints those of the folder.
	Points, AllPoints int64
	// Notes count the points and the runs that are left out because the expression is null for them.
	Notes []string
}

// Where returns results that have only the points for which an expression is true, such as
//
//	policy in ["a", "b"] and cores >= 4
//
// The expression has the language of a spec's where. It sees study, and the stored values of the parameters. A
// comparison with a null keeps nothing. An expression that keeps no point, or names a metric, is bad input. The empty
// expression returns r itself.
//
// Every method of the new results answers for those points alone, and none writes to the folder. Their manifest lacks
// the studies with no point left, and does not count a parameter with one value left as varied. A ratio still
// divides by its baseline's runs, even if those are left out.
func (r *Results) Where(ctx context.Context, expression string) (*Results, error) {
	return r.narrow(ctx, expression, false)
}

// WhereRuns is [Results.Where] for an expression that may also name metrics, derived metrics, ratios and rep. If it
// does, [Results.Runs], [Results.PairedRuns], [Results.RunsWithCosts] and [Results.Worst] see only the runs for which
// it is true, and a summary is refused. The status then counts all runs of the points that are not ruled out by
// their parameters alone.
//
// It reads the named columns once, and remembers one bit for each run.
func (r *Results) WhereRuns(ctx context.Context, expression string) (*Results, error) {
	return r.narrow(ctx, expression, true)
}

func (r *Results) narrow(ctx context.Context, expression string, takesRuns bool) (*Results, error) {
	if expression == "" {
		return r, nil
	}
	if err := r.Sound(); err != nil {
		return nil, err
	}
	folder, err := r.folder.Where(ctx, expression, takesRuns)
	if err != nil {
		return nil, err
	}
	narrowing := &Narrowing{
		Expression: folder.Narrowing.Expression, Notes: folder.Narrowing.Notes,
		Points: folder.CountPoints(), AllPoints: folder.Whole().CountPoints(),
	}
	return &Results{Manifest: folder.Manifest, Status: statusOf(folder), Narrowing: narrowing, folder: folder}, nil
}
