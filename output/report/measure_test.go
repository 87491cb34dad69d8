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
