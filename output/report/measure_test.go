package report

import (
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

func TestALabelHasItsUnitOnce(t *testing.T) {
	for want, column := range map[string]output.Column{
		"switch energy (mJ)":    {Name: "switch_energy_mj", Unit: "mJ"},
		"peak temperature (°C)": {Name: "peak_temperature_c", Unit: "°C"},
		"core resistance (K/W)": {Name: "core_resistance_k_per_w", Unit: "K/W"},
		"rate (jobs/s)":         {Name: "rate", Unit: "jobs/s"},
		"plan c":                {Name: "plan_c"},
	} {
		if got := quantity(column); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRoundingHidesNoSpreadAndLeavesNoSign(t *testing.T) {
	m := measure{metric: &output.Metric{}, mean: []float64{1000001.1}, halfWidth: []float64{0.27}}
	if got := m.formatValue(0); got != "1000001 ± 0.3" {
		t.Errorf("got %q", got)
	}
	if got := withoutNegativeZero("-0.0") + withoutNegativeZero("-0.1"); got != "0.0-0.1" {
		t.Errorf("got %q", got)
	}
}
