package script

import (
	"testing"

	"github.com/rtsweep/rtsweep/engine/hardware"
)

// At time 0 the core is at the ambient, which is one doubling above the reference.
func TestViewsOfHeat(t *testing.T) {
	b := newBench(t, 1, task(10, 1))
	b.platform.Heat = &hardware.Heat{
		Cores: []hardware.Cooling{{ResistanceKPerW: 3, TimeConstantMs: 4}}, Package: hardware.Cooling{ResistanceKPerW: 5, TimeConstantMs: 6},
		AmbientC: 60, ReferenceC: 40, LeakageDoublingK: 20, StepMs: 0.5, ThrottleC: 90,
	}
	wantValues(b, Policy, `
def start(chip): return {}
def released(chip, task):
    core, heat = task.core, chip.platform.heat
    if core.now_ms == 0:`, `
		core.temperature_c, core.leakage_factor is 60.0 2.0
		heat.core_resistance_k_per_w(core), heat.core_time_constant_ms(core) is 3.0 4.0
		heat.package_resistance_k_per_w, heat.package_time_constant_ms is 5.0 6.0
		heat.ambient_c, heat.reference_c, heat.leakage_doubling_k, heat.step_ms, heat.throttle_c is 60.0 40.0 20.0 0.5 90.0`,
		namesOf(heatClass))
}
