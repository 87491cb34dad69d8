package sweep

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
)

// A run's size tells its study.
const threeStudies = `
reps: 6
params: {method: [a, b]}
studies:
  small: {params: {size: [1, 2]}}
  precise: {params: {size: 3}, precision: {metric: cost, ci95: 0.3}}
  large: {params: {size: 4}, reps: 8}`

func only(t *testing.T, model Model, studies ...string) *Plan {
	t.Helper()
	plan, err := parse(t, model, threeStudies).Only(studies...)
	must(t, err)
	return plan
}

func TestStudyByStudyGivesTheRowsOfOneRun(t *testing.T) {
	plain, dir := t.TempDir(), t.TempDir()
	complete(t, only(t, toy{}), plain, Options{})
	rows, summary := contents(t, plain)
	final := openDir(t, plain).Status.Studies

	for i, study := range final {
		plan := only(t, toy{}, study.Name)
		for shard := range 3 {
			progress := complete(t, plan, dir, Options{Shard: Shard{shard, 3}})
			if study.Name == "small" && (progress.Total != 8 || progress.New != 8) {
				t.Errorf("shard %d has %+v, want a third of 24 runs", shard, progress)
			}
		}
		if progress := complete(t, plan, dir, Options{}); progress.Total != study.Total ||
			progress.Found+progress.New != study.Total {
			t.Errorf("study %s has %+v, want %d runs", study.Name, progress, study.Total)
		}
		for k, now := range openDir(t, dir).Status.Studies {
			if k <= i && now != final[k] || k > i && now.Done > 0 {
				t.Errorf("after study %s: %+v", study.Name, now)
			}
		}
	}
	checkSame(t, dir, rows, summary)
}

func TestOnlyCountsItsOwnStudies(t *testing.T) {
	plan := only(t, toy{}, "large", "small", "large")
	if plan.Points() != 6 || plan.Runs() != 40 || plan.Rounds() != 1 || len(plan.Manifest().Studies) != 3 ||
		plan.OnlyWhere() != `study == "small" or study == "large"` {
		t.Errorf("%d points, %d runs, %d rounds, where %s", plan.Points(), plan.Runs(), plan.Rounds(), plan.OnlyWhere())
	}
	if names := only(t, toy{}, "large", "small", "precise").OnlyStudies(); names != nil {
		t.Errorf("all studies count as only %v", names)
	}
	if _, err := plan.Only("smal"); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), `nearest is "small"`) {
		t.Errorf("an unknown study gives %v", err)
	}
}

func TestTheFailuresOfAnotherStudyStayButDoNotCount(t *testing.T) {
	failing := toy{hook: func(_ context.Context, p *Point, _ uint64) error {
		if p.Int(toySize) == 4 {
			return errors.New("too large")
		}
		return nil
	}}
	dir := t.TempDir()
	progress, err := only(t, failing, "large").Run(t.Context(), dir, Options{KeepGoing: true})
	if !errors.Is(err, ErrFailedRuns) || progress.Failed != 16 || progress.Total != 16 {
		t.Fatalf("%+v: %v", progress, err)
	}
	complete(t, only(t, failing, "small"), dir, Options{KeepGoing: true})
	if status := openDir(t, dir).Status; status.Failed != 16 || status.Done != 24 {
		t.Errorf("%+v", status)
	}
}

// The spare reps are dealt out over the whole scope, so shard 1/2 of one study has runs of shard 0/2 of all.
func TestAShardOfAStudyAndOneOfTheWholeStoreNoRunTwice(t *testing.T) {
	const spec = "studies: {a: {params: {size: [1, 2, 3, 4]}}, b: {params: {size: 100}}}"
	dir := t.TempDir()
	var once sync.Once
	overtaken := toy{hook: func(ctx context.Context, _ *Point, _ uint64) (err error) {
		once.Do(func() { _, err = parse(t, toy{}, spec).Run(ctx, dir, Options{Shard: Shard{0, 2}}) })
		return err
	}}
	plan, err := parse(t, overtaken, spec).Only("a")
	must(t, err)
	if progress := complete(t, plan, dir, Options{Shard: Shard{1, 2}}); progress.Found == 0 {
		t.Errorf("the shards had no run in common: %+v", progress)
	}
	must(t, openDir(t, dir).Sound())
}
