package experiments

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// hashColumns adds a hash for each column of a table, so that a new column does not change the hashes of the others.
func hashColumns(t *testing.T, into map[string]string, prefix string, table output.Table) {
	t.Helper()
	texts := make([][]byte, len(table.Columns))
	must(t, table.Batches(func(b *output.Batch) error {
		for column := range texts {
			for row := range b.Rows() {
				texts[column] = fmt.Appendln(texts[column], b.Format(row, column))
			}
		}
		return nil
	}))
	for i, column := range table.Columns {
		into[prefix+column.Name] = fmt.Sprintf("%.8x", sha256.Sum256(texts[i]))
	}
}

// checkGolden compares a spec's rows and summary with a file of hashes. With
// -update it adds the columns that the file lacks, and changes none that it has.
func checkGolden(t *testing.T, spec, path string) {
	results := runSpec(t, spec, sweep.Overrides{})
	runs, err := results.Runs(t.Context())
	must(t, err)
	summary, err := results.SummaryTable(t.Context())
	must(t, err)
	// The ids of the points must stay too, since they decide the points' seeds and their places in old folders.
	folder := output.Folder{FS: output.OS(), Dir: results.Dir()}
	ids, err := folder.Plan(results.Manifest, []output.Column{{Name: "point-id", Type: output.Text}})
	must(t, err)
	got := map[string]string{}
	hashColumns(t, got, "runs.", runs)
	hashColumns(t, got, "summary.", summary)
	hashColumns(t, got, "plan.", ids)

	golden, err := os.ReadFile(path)
	must(t, err)
	for line := range strings.Lines(string(golden)) {
		column, want, _ := strings.Cut(strings.TrimSpace(line), " ")
		if got[column] != want {
			t.Errorf("%s has changed; released runs must keep their bits", column)
		}
		delete(got, column)
	}
	for _, column := range slices.Sorted(maps.Keys(got)) {
		golden = fmt.Appendln(golden, column, got[column])
	}
	if *update {
		must(t, os.WriteFile(path, golden, 0o666))
	} else if len(got) > 0 {
		t.Logf("%s lacks %d columns; add them with -update", path, len(got))
	}
}

// The spec reaches every feature of 0.1.0. CI compares its rows across architectures too.
func TestGoldenRows(t *testing.T) {
	checkGolden(t, "testdata/everything.yaml", "testdata/everything.golden")
}

func TestGoldenRowsOfRelease020(t *testing.T) {
	checkGolden(t, "testdata/everything-0.2.0.yaml", "testdata/everything-0.2.0.golden")
}
