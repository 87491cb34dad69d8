package platform_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/experiments/internal/platform"
	"github.com/rtsweep/rtsweep/experiments/internal/pointtest"
)

func TestDomains(t *testing.T) {
	for settings, want := range map[string]string{
		"cores=4":                     "shared: 0 to 3",
		"cores=2 dvs_domain=per-core": "core 0: 0 to 0, core 1: 1 to 1",
		"cores=4 cores_per_domain=2":  "island 0: 0 to 1, island 1: 2 to 3",
		"chip=juno-r0":                "A53: 0 to 3, A57: 4 to 5",
	} {
		var domains []string
		for _, d := range platform.Domains(pointtest.Resolve(t, settings)) {
			domains = append(domains, fmt.Sprintf("%s: %d to %d", d.Name, d.First, d.First+d.Cores-1))
		}
		if got := strings.Join(domains, ", "); got != want {
			t.Errorf("%s: got %s, want %s", settings, got, want)
		}
	}
}

func TestSleepThresholdIsTheBreakEvenTimeUnlessItIsGiven(t *testing.T) {
	p := platform.Of(pointtest.Resolve(t, "switch_energy_mj=3 sleep_power_w=0"))
	if want := 3 / p.Power.At(p.Power.MinSpeed()).IdleW; p.SleepThresholdMs != want {
		t.Errorf("the threshold is %v ms, want %v", p.SleepThresholdMs, want)
	}
	if p := platform.Of(pointtest.Resolve(t, "switch_energy_mj=3 sleep_threshold_ms=7")); p.SleepThresholdMs != 7 {
		t.Errorf("the threshold is %v ms, want 7", p.SleepThresholdMs)
	}
}
