package param

import (
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/sweep"
)

// A tableModel has the parameters of a table, and cannot simulate.
type tableModel struct{ table *Table }

func (m tableModel) Describe() sweep.Description {
	return sweep.Description{Name: "toy", Params: m.table.Params(), Metrics: []sweep.Metric{{Name: "y"}}}
}

func (m tableModel) Resolve(p *sweep.Point) (float64, error) { return m.table.Resolve(p) }

func (tableModel) NewSimulator() sweep.Simulator { return nil }

// newToy has a drink whose size follows the day, and whose milk follows its size. A voucher replaces the price.
func newToy() tableModel {
	const milk, size, day, price, voucher = 0, 1, 2, 3, 4
	declared := []*Declaration{
		Choice(milk, "milk", "some", "lots").
			DependsOn("the size", func(p *Point) {
				if p.Text(size) == "large" {
					p.SetDefault(milk, "lots")
				}
			}, size).
			Applies(&Condition{"on weekdays", func(p *Point) bool { return p.Text(day) != "sunday" }}),
		Choice(size, "size", "small", "large").
			DependsOn("the day", func(p *Point) {
				p.SetDefault(size, map[string]string{"monday": "large"}[p.Text(day)])
			}),
		Choice(day, "day", "friday", "monday", "sunday").
			Check(func(p *Point) error {
				if p.IsNull(milk) && p.Text(size) == "large" {
					return p.Errorf([]int{size}, "too strong")
				}
				return nil
			}),
		Share(price, "price", 9).ExcludedBy(&Exclusion{By: voucher, Refusal: "is on the voucher"}),
		CoreCount(voucher, "voucher", ""),
	}
	// The resolver looks for a task file at its usual place.
	for place := len(declared); place <= TaskFile; place++ {
		declared = append(declared, CoreCount(place, "unused_"+string(rune('a'+place)), ""))
	}
	estimate := func(*Point) (float64, error) { return 1, nil }
	return tableModel{NewTable(new(plugin.Plugins), estimate, Stage{Params: declared})}
}

func TestRulesAreAppliedInTheirOrder(t *testing.T) {
	for settings, want := range map[string]string{
		"day=monday":            "milk=lots size=large day=monday",
		"day=monday size=small": "day=monday",
		"day=monday milk=some":  "size=large day=monday",
		"day=sunday milk=lots":  "day=sunday",
		"day=sunday size=large": "too strong",
		"price=2":               "price=2",
		"price=0 voucher=1":     "price is on the voucher",
	} {
		overrides := sweep.Overrides{Set: strings.Fields(settings)}
		plan, err := sweep.Parse(t.Context(), newToy(), "", []byte("{}"), overrides)
		if err != nil {
			if !strings.HasSuffix(err.Error(), ": "+want) {
				t.Errorf("%s: got %v, want %s", settings, err, want)
			}
			continue
		}
		run, err := plan.Find("", nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		if got := run.Point().String(); got != want {
			t.Errorf("%s resolves to %s, want %s", settings, got, want)
		}
	}
}

func TestTheManualsTableComesFromTheRules(t *testing.T) {
	const want = "| `milk` | on weekdays |  | the size |\n| `size` |  |  | the day |\n| `price` |  | `voucher` |  |\n"
	if got := newToy().table.RulesMarkdown(); !strings.HasSuffix(got, "---|\n"+want) {
		t.Errorf("got\n%s", got)
	}
}
