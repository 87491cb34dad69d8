package experiments

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/correction"
	"github.com/rtsweep/rtsweep/sweep"
)

func TestDocsTablesAreCurrent(t *testing.T) {
	model := New()
	d := model.Describe()
	params := "| name | default | takes | meaning |\n|---|---|---|---|\n"
	for _, p := range d.Params {
		params += fmt.Sprintf("| `%s` | %s | %s | %s |\n", p.Name, p.Default, p.Range(), p.Help)
	}
	types := []string{sweep.Float: "float64", sweep.Int: "int64", sweep.Bool: "bool"}
	columns := "| name | type | meaning |\n|---|---|---|\n"
	for _, m := range d.Metrics {
		columns += fmt.Sprintf("| `%s` | %s | %s |\n", m.Name, types[m.Type], m.Help)
	}
	checkGenerated(t, "../docs/parameters.md", "parameters", params)
	checkGenerated(t, "../docs/parameters.md", "rules", model.params.RulesMarkdown())
	checkGenerated(t, "../docs/parameters.md", "columns", columns)
	checkGenerated(t, "../docs/safety.md", "safe policies", tableOfSafePolicies(model))
	checkGenerated(t, "../docs/results.md", "corrections", correction.Markdown())
}

func tableOfSafePolicies(model *Model) string {
	table := "| `policy` | safe under | sleeps | waking ahead | waking late | slow changes of speed | jitter | " +
		"costs | close arrivals | dense sets |\n|---|---|---|---|---|---|---|---|---|---|\n"
	yesOrNo := map[bool]string{true: " yes |", false: " no |"}
	for _, policy := range model.plugins.Policies.All {
		names, example := whereSafe(model, policy.Sample)
		table += "| `" + policy.Name + "` | " + names + " |" + yesOrNo[!policy.Traits.NeverSleeps]
		for hazard := engine.Hazards(1); hazard < engine.EveryHazard; hazard *= 2 {
			table += yesOrNo[example != nil && policy.Traits.IsSafe(example, hazard)]
		}
		table += "\n"
	}
	return table
}

// whereSafe names the schedulers under which a policy works and is safe, and returns one such scheduling.
func whereSafe(model *Model, policy engine.Policy) (names string, example *engine.Scheduling) {
	traits := engine.TraitsOf(policy)
	var safe []string
	onlyPartitioned := true
	for _, scheduler := range model.plugins.Schedulers.All {
		s := &engine.Scheduling{Scheduler: scheduler.Sample}
		if s.Objection(policy) != "" || !traits.IsSafe(s, 0) {
			continue
		}
		safe, example = append(safe, "`"+scheduler.Name+"`"), s
		global := &engine.Scheduling{Scheduler: scheduler.Sample, GroupCores: 2}
		onlyPartitioned = onlyPartitioned && (global.Objection(policy) != "" || !traits.IsSafe(global, 0))
	}
	switch {
	case example == nil:
		return "none", nil
	case onlyPartitioned:
		return "partitioned " + strings.Join(safe, ", "), example
	case len(safe) == len(model.plugins.Schedulers.All):
		return "any scheduler", example
	}
	return strings.Join(safe, ", "), example
}

// checkGenerated compares a table with the marked part of a page, or with -update writes it there.
func checkGenerated(t *testing.T, path, name, table string) {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	marked := regexp.MustCompile(`(?s)<!-- generated: ` + name + ` -->\n.*?<!-- end -->`)
	if !marked.Match(text) {
		t.Fatalf("%s has no place for the %s", path, name)
	}
	want := marked.ReplaceAllLiteralString(string(text), "<!-- generated: "+name+" -->\n"+table+"<!-- end -->")
	if *update {
		must(t, os.WriteFile(path, []byte(want), 0o666))
	} else if want != string(text) {
		t.Errorf("%s is stale; run: go test ./experiments -run DocsTables -update", path)
	}
}
