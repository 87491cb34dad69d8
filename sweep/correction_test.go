package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/upgrade"
)

// mended is a later toy, with two corrections. Method b now costs less, and scatters less. A file that says
// "faster" now makes 2 the default rate, so its points have other ids. A file that says "bad" is refused.
type mended struct {
	toy
	// refusedSize, unless it is 0, is a size that is now refused, though no correction says so.
	refusedSize int
	// asked counts the calls of Concerns.
	asked *atomic.Int64
}

func (m mended) Describe() Description {
	d := m.toy.Describe()
	d.Params[toyFile].Load = func(path string, data []byte) (any, []string, error) {
		if string(data) == "bad" {
			return nil, nil, fmt.Errorf("%s:1: this makes no sense", path)
		}
		return string(data), nil, nil
	}
	d.Corrections = []Correction{
		{Name: "cheap-b", Reason: "Method b cost too much.", Concerns: func(p *Point) bool {
			if m.asked != nil {
				m.asked.Add(1)
			}
			return p.Text(toyMethod) == "b"
		}},
		{Name: "faster-file", Reason: "The rate of a file was ignored.", Concerns: func(p *Point) bool {
			return p.Loaded(toyFile) == "faster"
		}},
	}
	return d
}

func (m mended) Resolve(p *Point) (float64, error) {
	if p.Int(toySize) == m.refusedSize {
		return 0, p.Errorf([]int{toySize}, "that size is no longer allowed")
	}
	if p.Loaded(toyFile) == "faster" && !p.Given(toyRate) {
		p.SetFloat(toyRate, 2)
	}
	return m.toy.Resolve(p)
}

func (m mended) NewSimulator() Simulator { return m }

func (m mended) Run(ctx context.Context, p *Point, seed uint64, metrics []float64) error {
	err := m.toy.Run(ctx, p, seed, metrics)
	if p.Text(toyMethod) == "b" {
		metrics[0] = p.Float(toySize)*p.Float(toyRate) + metrics[0]/16
	}
	return err
}

var unsynced = Options{fs: unsyncedFS{output.OS()}}

// oldFolder returns a folder that the uncorrected toy has made.
func oldFolder(t *testing.T, shard Shard, spec string, set ...string) string {
	t.Helper()
	dir, options := t.TempDir(), unsynced
	options.Shard = shard
	complete(t, parse(t, toy{}, spec, set...), dir, options)
	return dir
}

// inputFiles writes files that are named as their content, and returns the setting that sweeps them.
func inputFiles(t *testing.T, contents ...string) string {
	t.Helper()
	dir := t.TempDir()
	for _, content := range contents {
		must(t, os.WriteFile(filepath.Join(dir, content+".txt"), []byte(content), 0o666))
	}
	return "file=" + filepath.Join(dir, "*.txt")
}

func outdatedOf(t *testing.T, model Model, dir string) *output.Outdated {
	t.Helper()
	results, err := Open(t.Context(), model, dir)
	must(t, err)
	return results.Status.Outdated
}

func snapshotOf(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		files[path] = string(data)
		return err
	}))
	return files
}

func wantRefusal(t *testing.T, err error, says ...string) {
	t.Helper()
	if !errors.Is(err, ErrBadInput) {
		t.Fatalf("got %v, want a refusal", err)
	}
	for _, text := range says {
		if !strings.Contains(err.Error(), text) {
			t.Errorf("the refusal does not say %q: %v", text, err)
		}
	}
}

func TestOutdatedRunsAreNamed(t *testing.T) {
	dir := oldFolder(t, Shard{}, growingSpec("a, b", "1, 2", 3, false), inputFiles(t, "plain", "faster"))
	got := outdatedOf(t, mended{}, dir)
	if got == nil || got.Runs != 18 || got.Points != 6 || len(got.Causes) != 2 || got.Refusal != "" {
		t.Fatalf("got %+v", got)
	}
	for _, cause := range got.Causes {
		says := map[string]string{"cheap-b": "method=b", "faster-file": "faster.txt"}[cause.Name]
		isOther := func(point string) bool { return !strings.Contains(point, says) }
		if cause.Runs != 12 || cause.Points != 4 || len(cause.Named) != 4 || slices.ContainsFunc(cause.Named, isOther) {
			t.Errorf("got %+v", cause)
		}
	}
	for _, other := range []Model{nil, toy{}, mended{toy: toy{version: 2}}} {
		if got := outdatedOf(t, other, dir); got != nil {
			t.Errorf("the model %+v finds %+v", other, got)
		}
	}
	results, err := Open(t.Context(), mended{}, dir)
	must(t, err)
	if count, err := results.Rerun(t.Context(), mended{}, true, 1); count != 6 || err != nil {
		t.Errorf("%d runs were replayed, with %v; want the 6 that are current", count, err)
	}
}

func TestNoticeIsBounded(t *testing.T) {
	dir := oldFolder(t, Shard{}, "reps: 1\nparams: {method: b, size: {from: 100, to: 1599, step: 1}}")
	notice := strings.Join(outdatedOf(t, mended{}, dir).Notice(), "\n")
	if len(notice) > 1000 || !strings.Contains(notice, "size=100;") || !strings.Contains(notice, "and 1492 more") {
		t.Errorf("got %s", notice)
	}
}

func TestCurrentPartsAreNotLookedAt(t *testing.T) {
	model, dir := mended{asked: new(atomic.Int64)}, t.TempDir()
	for _, reps := range []int{2, 4} {
		complete(t, parse(t, model, growingSpec("a, b", "1, 2", reps, false)), dir, unsynced)
	}
	if got := outdatedOf(t, model, dir); got != nil || model.asked.Load() != 0 {
		t.Errorf("Concerns was called %d times, and found %+v", model.asked.Load(), got)
	}
}

// firstMended has only the first of the corrections.
type firstMended struct{ mended }

func (f firstMended) Describe() Description {
	d := f.mended.Describe()
	d.Corrections = d.Corrections[:1]
	return d
}

func TestEachPartAnswersForItsOwnCorrections(t *testing.T) {
	dir, spec := t.TempDir(), "reps: 4\nparams: {method: b, rate: 3}"
	files := inputFiles(t, "plain", "faster")
	complete(t, parse(t, firstMended{}, spec, files), dir, Options{Shard: Shard{0, 2}})
	other := t.TempDir()
	complete(t, parse(t, mended{}, spec, files), other, Options{Shard: Shard{1, 2}})
	copyParts(t, other, dir, "")
	got := outdatedOf(t, mended{}, dir)
	if got == nil || got.Runs != 2 || len(got.Causes) != 1 || got.Causes[0].Name != "faster-file" {
		t.Errorf("got %+v", got)
	}
}

func TestOldAndCorrectedRunsNeverMix(t *testing.T) {
	dir := oldFolder(t, Shard{}, growingSpec("a, b", "1, 2", 3, false))
	before := snapshotOf(t, dir)
	for _, spec := range []string{growingSpec("a, b", "1, 2", 4, false), growingSpec("a, b", "1, 2, 3", 3, false)} {
		plan := parse(t, mended{}, spec)
		_, runErr := plan.Run(t.Context(), dir, Options{})
		_, shardErr := plan.Run(t.Context(), dir, Options{Shard: Shard{0, 50}})
		_, missingErr := plan.Missing(t.Context(), dir, 2)
		for _, err := range []error{runErr, shardErr, missingErr, plan.Prepare(t.Context(), dir, Options{})} {
			wantRefusal(t, err, "Method b cost too much", "upgrade "+dir+" -o NEW")
		}
	}
	if !maps.Equal(snapshotOf(t, dir), before) {
		t.Error("a refusal has changed the folder")
	}
	for methods, want := range map[string]int64{"a, b": 0, "a, b, c": 6} {
		dir, options, warnings := oldFolder(t, Shard{}, growingSpec("a, b", "1, 2", 3, false)), unsynced, 0
		options.Warn = func(string) { warnings++ }
		added := complete(t, parse(t, mended{}, growingSpec(methods, "1, 2", 3, false)), dir, options).New
		if added != want || warnings != 1 || outdatedOf(t, mended{}, dir).Runs != 6 {
			t.Errorf("with %s, %d runs were added with %d warnings", methods, added, warnings)
		}
	}
}

func TestChangedPointsLeadToAnUpgrade(t *testing.T) {
	files := inputFiles(t, "faster")
	dir := oldFolder(t, Shard{}, "reps: 2", files)
	_, err := parse(t, mended{}, "reps: 2", files).Run(t.Context(), dir, Options{})
	wantRefusal(t, err, "The rate of a file was ignored", "upgrade "+dir+" -o NEW")
}

func TestFolderWithoutOutdatedRunsTakesCorrectedOnes(t *testing.T) {
	dir := oldFolder(t, Shard{}, growingSpec("a, c", "1, 2", 3, false))
	for _, reps := range []int{3, 5} {
		options := Options{Warn: func(message string) { t.Error(message) }}
		complete(t, parse(t, mended{}, growingSpec("a, b, c", "1, 2", reps, false)), dir, options)
	}
	if got := outdatedOf(t, mended{}, dir); got != nil {
		t.Errorf("got %+v", got)
	}
}

// edited is mended with a method c that has changed in silence.
type edited struct{ mended }

func (e edited) NewSimulator() Simulator { return e }

func (e edited) Run(ctx context.Context, p *Point, seed uint64, metrics []float64) error {
	err := e.mended.Run(ctx, p, seed, metrics)
	if p.Text(toyMethod) == "c" {
		metrics[1]++
	}
	return err
}

func TestACorrectionExcusesNoOtherChange(t *testing.T) {
	spec := growingSpec("a, b, c", "1", 2, false)
	dir := oldFolder(t, Shard{}, spec)
	_, err := parse(t, edited{}, spec).Run(t.Context(), dir, Options{})
	wantRefusal(t, err, "method=c no longer come out the same")
	_, err = Upgrade(t.Context(), edited{}, dir, filepath.Join(t.TempDir(), "new"))
	wantRefusal(t, err, "method=c no longer come out the same")
	results, err := Open(t.Context(), edited{}, dir)
	must(t, err)
	if _, err := results.Rerun(t.Context(), edited{}, true, 1); err == nil {
		t.Error("the edit passes verification")
	}
}

func upgradeOf(t *testing.T, dir string, leaveMissing bool) (copyDir string, done *upgrade.Outcome) {
	t.Helper()
	copyDir = filepath.Join(t.TempDir(), "new")
	options := upgrade.Options{Workers: 2, LeaveMissing: leaveMissing}
	options.Progress = func(_, _ int64) {}
	options.Warn = func(string) {}
	done, err := upgrade.Copy(t.Context(), adapt(mended{}), output.Folder{FS: unsynced.fs, Dir: dir}, copyDir, options)
	must(t, err)
	return copyDir, done
}

func TestUpgradeEqualsAFreshSweep(t *testing.T) {
	t.Parallel()
	const precise = "reps: 4\nparams: {method: [a, b, c]}\nprecision: {ci95: 0.1, max_reps: 400, metric: "
	files := inputFiles(t, "plain", "faster")
	for name, c := range map[string]struct {
		spec string
		set  []string
		// simulated and copied are for the complete folder. A precision makes its own numbers.
		simulated, copied int64
	}{
		"a policy":             {growingSpec("a, b, c", "1, 2", 6, true), nil, 36, 72},
		"every run":            {"reps: 4\nparams: {method: b}", nil, 4, 0},
		"the baseline":         {"reps: 4\nbaseline: {method: b}\nparams: {method: [a, b]}", nil, 4, 4},
		"a reader":             {growingSpec("a, c", "1, 2", 4, false), []string{files}, 16, 16},
		"points that split":    {"reps: 4\nparams: {rate: [default, 0.5]}", []string{files}, 8, 4},
		"points that merge":    {"reps: 4\nparams: {rate: [default, 2]}", []string{files}, 4, 8},
		"a precision":          {precise + "cost}", nil, -1, -1},
		"a precise ratio":      {precise + "cost_ratio}\nbaseline: {method: a}", nil, -1, -1},
		"a precise baseline":   {precise + "cost_ratio}\nbaseline: {method: b}", nil, -1, -1},
		"a precise reader too": {precise + "cost}\nbaseline: {method: a}", []string{files}, -1, -1},
	} {
		t.Run(name, func(t *testing.T) {
			plan, fresh := parse(t, mended{}, c.spec, c.set...), t.TempDir()
			complete(t, plan, fresh, unsynced)
			wantRows, wantSummary := contents(t, fresh)

			dir := oldFolder(t, Shard{}, c.spec, c.set...)
			before := snapshotOf(t, dir)
			whole, done := upgradeOf(t, dir, false)
			if c.simulated >= 0 && (done.Simulated != c.simulated || done.Copied != c.copied) {
				t.Errorf("got %+v", done)
			}
			checkSame(t, whole, wantRows, wantSummary)
			unfinished, _ := upgradeOf(t, dir, true)
			if !maps.Equal(snapshotOf(t, dir), before) {
				t.Error("the original has changed")
			}

			half, done := upgradeOf(t, oldFolder(t, Shard{1, 2}, c.spec, c.set...), false)
			if c.simulated >= 0 && !strings.Contains(name, "split") && done.Simulated != c.simulated/2 {
				t.Errorf("half done, got %+v", done)
			}
			for _, copyDir := range []string{whole, unfinished, half} {
				if got := outdatedOf(t, mended{}, copyDir); got != nil {
					t.Fatalf("the copy has %+v", got)
				}
				complete(t, plan, copyDir, unsynced)
				checkSame(t, copyDir, wantRows, wantSummary)
			}
		})
	}
}

func TestUpgradeDropsRepsThatOnlyWrongRowsCalledFor(t *testing.T) {
	spec := "reps: 4\nbaseline: {method: a}\nparams: {method: [a, b]}\nprecision: {metric: cost, ci95: 0.05, " +
		"max_reps: 400}"
	fresh := t.TempDir()
	complete(t, parse(t, mended{}, spec), fresh, unsynced)
	wantRows, wantSummary := contents(t, fresh)
	copyDir, done := upgradeOf(t, oldFolder(t, Shard{}, spec), false)
	if done.Surplus == 0 || done.Simulated >= done.Outdated {
		t.Errorf("got %+v", done)
	}
	checkSame(t, copyDir, wantRows, wantSummary)
}

func TestCopiedPartsClaimNoCorrection(t *testing.T) {
	copyDir, _ := upgradeOf(t, oldFolder(t, Shard{}, growingSpec("a, b", "1", 2, false)), false)
	parts, _, err := osFolder(copyDir).Parts()
	must(t, err)
	var lists []string
	for _, part := range parts {
		lists = append(lists, strings.Join(part.Corrections, " "))
	}
	if slices.Sort(lists); !slices.Equal(lists, []string{"", "cheap-b faster-file"}) {
		t.Errorf("the parts list %q", lists)
	}
}

func TestRefusedInputOpensAndDoesNotUpgrade(t *testing.T) {
	for says, c := range map[string]struct {
		model mended
		set   string
	}{
		"bad.txt:1: this makes no sense": {mended{}, inputFiles(t, "plain", "bad")},
		"that size is no longer allowed": {mended{refusedSize: 2}, "size=1,2"},
	} {
		dir, parent := oldFolder(t, Shard{}, "reps: 3", c.set), t.TempDir()
		results, err := Open(t.Context(), c.model, dir)
		must(t, err)
		got := results.Status.Outdated
		if got == nil || got.Runs != 3 || !strings.Contains(got.Remedy(), says) || !results.Status.Complete {
			t.Fatalf("got %+v", got)
		}
		if count, err := results.Rerun(t.Context(), c.model, true, 1); count != 3 || err != nil {
			t.Errorf("%d runs were replayed, with %v", count, err)
		}
		_, err = Upgrade(t.Context(), c.model, dir, filepath.Join(parent, "below", "new"))
		wantRefusal(t, err, says, "nothing was written")
		if left, _ := os.ReadDir(parent); len(left) > 0 {
			t.Errorf("the upgrade has left %v", left)
		}
	}
}

func TestRefusedInputWithNoRunsDoesNotUpgrade(t *testing.T) {
	dir := oldFolder(t, Shard{1, 2}, "reps: 1", inputFiles(t, "bad", "plain"))
	if got := outdatedOf(t, mended{}, dir); got != nil {
		t.Fatalf("the shard was to have only the plain file, and has %+v", got)
	}
	_, err := Upgrade(t.Context(), mended{}, dir, filepath.Join(t.TempDir(), "new"))
	wantRefusal(t, err, "this makes no sense")
}

// A run would refuse to redo the damaged part, so the upgrade must not send the user there.
func TestDamagedAndOutdatedFolderUpgrades(t *testing.T) {
	spec := growingSpec("a, b", "1", 4, false)
	dir := oldFolder(t, Shard{0, 2}, spec)
	complete(t, parse(t, toy{}, spec), dir, unsynced)
	must(t, os.Truncate(partsOf(t, dir)[0], 100))
	copyDir, done := upgradeOf(t, dir, false)
	if added := complete(t, parse(t, mended{}, spec), copyDir, unsynced).New; added != 4 || done.Simulated != 2 {
		t.Errorf("got %+v, and then %d runs", done, added)
	}
}

// declaring is a toy with the given corrections.
type declaring struct {
	toy
	corrections []Correction
}

func (d declaring) Describe() Description {
	description := d.toy.Describe()
	description.Corrections = d.corrections
	return description
}

func TestBadCorrectionsAreRefused(t *testing.T) {
	all := func(*Point) bool { return true }
	for _, corrections := range [][]Correction{
		{{"two words", "Why.", all}}, {{"a", "Why.", all}, {"a", "Why.", all}}, {{"a", "", all}}, {{"a", "Why.", nil}},
	} {
		_, err := Parse(t.Context(), declaring{corrections: corrections}, "s.yaml", []byte("{}"), Overrides{})
		if err == nil || !strings.Contains(err.Error(), "correction") {
			t.Errorf("%+v: got %v", corrections, err)
		}
	}
}

func TestConcernsSeesTheStoredValues(t *testing.T) {
	dir := oldFolder(t, Shard{}, "reps: 1\nparams: {size: 4, rate: auto, menu: [1, 2.5]}")
	concerns := func(p *Point) bool {
		return p.Float(toyRate) == 0.25 && p.IsNull(toyGain) && slices.Equal(p.Floats(toyMenu), []float64{1, 2.5})
	}
	if outdatedOf(t, declaring{corrections: []Correction{{"a", "Why.", concerns}}}, dir) == nil {
		t.Error("Concerns saw other values")
	}
}
