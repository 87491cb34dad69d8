// Package experiments makes the engine a sweep.Model. It holds the built-in specs,
// judges the paper's claims from a summary, and turns a run's events into traces
// and Gantt charts.
//
// Under internal/, param and metric declare the columns, workload and platform make
// a run from a point, and claims has the paper's.
package experiments

import (
	"embed"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/experiments/internal/claims"
	"github.com/rtsweep/rtsweep/experiments/internal/metric"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
	"github.com/rtsweep/rtsweep/experiments/internal/workload"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

const (
	modelName = "rtsweep"
	// modelVersion stays as long as every released run keeps its bits, which
	// TestGoldenRows holds it to. To improve a policy, give it a new name.
	modelVersion = 2
)

// A Policy is a value of the parameter policy.
type Policy struct {
	Name string
	// New is called once for each worker, and once to see if the policy is [engine.Versioned].
	New func() engine.Policy
}

var builtInPolicies = []Policy{
	{"pure-dvs", policy.PureDVS},
	{"la-dvs", policy.LADVS},
	{"la-realloc", policy.Realloc},
	{"la-realloc-listing", policy.ReallocListing},
	{"la-procrastinate", policy.Procrastinate},
	{"la-hybrid", policy.Hybrid},
}

// Model is the engine as a sweep.Model.
type Model struct {
	policies    []Policy
	policyWords param.Plugins
}

// New returns the model with the built-in policies and any more. It panics if
// two have the same name.
func New(more ...Policy) *Model {
	m := &Model{policies: slices.Concat(builtInPolicies, more)}
	for _, p := range m.policies {
		register(&m.policyWords, "policy", p.Name, p.New())
	}
	return m
}

// register adds a plug-in's name, and its version if it declares one.
func register(words *param.Plugins, kind, name string, plugin any) {
	if name == "" || slices.Contains(words.Names, name) {
		panic(fmt.Sprintf("experiments: the %s name %q is empty or taken", kind, name))
	}
	words.Names = append(words.Names, name)
	if versioned, ok := plugin.(engine.Versioned); ok {
		if words.Versions == nil {
			words.Versions = map[string]int{}
		}
		words.Versions[name] = versioned.Version()
	}
}

//go:embed specs
var specs embed.FS

func spec(name string) string {
	text, err := specs.ReadFile("specs/" + name + ".yaml")
	if err != nil {
		panic(err)
	}
	return string(text)
}

// Describe implements sweep.Model.
func (m *Model) Describe() sweep.Description {
	return sweep.Description{
		Name: modelName, Version: modelVersion, Params: param.Declare(m.policyWords), Metrics: metric.Declare(), Starter: spec("starter"),
		Specs: map[string]string{"paper": spec("paper"), "sensitivity": spec("sensitivity"), "beyond": spec("beyond")},
	}
}

// Resolve implements sweep.Model.
func (m *Model) Resolve(p *sweep.Point) (seconds float64, err error) {
	size, err := workload.Resolve(p)
	if err != nil {
		return 0, err
	}
	platform.Resolve(p)
	nsPerJob := 45.0
	if p.Text(param.Policy) == "la-hybrid" {
		nsPerJob *= 10
	}
	if !platform.SharesSpeed(p) {
		nsPerJob += float64(8 * p.Float(param.Cores))
	}
	return (2000 + float64(size.Tasks*(500+p.Float(param.Cores))) + float64(size.Jobs*nsPerJob)) / 1e9, nil
}

// Findings judges the paper's claims from the summary of a complete sweep of the
// spec paper or sensitivity. For any other sweep it returns nothing.
func Findings(m *output.Manifest, summary *output.Batch) []report.Finding {
	if m.Model != modelName || m.Name != "paper" && m.Name != "sensitivity" || summary == nil {
		return nil
	}
	return claims.Judge(m, summary)
}
