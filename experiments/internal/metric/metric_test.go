package metric

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
)

// columns returns the values that are neither 0 nor null, and then the names of the null columns.
func columns(o *Outcome) (filled, null string) {
	values := make([]float64, len(metrics))
	o.Fill(values)
	for i, m := range Declare() {
		if math.IsNaN(values[i]) {
			null += " " + m.Name
		} else if values[i] != 0 {
			filled += fmt.Sprintf(" %s=%g", m.Name, values[i])
		}
	}
	return strings.TrimSpace(filled), strings.TrimSpace(null)
}

// noHeat lists the columns that are null in a run without heat.
const noHeat = " peak_temperature_c mean_temperature_c throttled_ms overheated"

func TestAnUntimedRunHasNoTimingColumns(t *testing.T) {
	result := engine.Result{EnergyMJ: 3, IdleMJ: 1, SleepMJ: 2, JobsCompleted: 4}
	filled, null := columns(&Outcome{Result: result, Tasks: 5, Simulated: true})
	if filled != "energy_mj=3 energy_idle_mj=1 energy_sleep_mj=2 jobs_completed=4 task_count=5 no_miss_seen=1" {
		t.Errorf("the values are %s", filled)
	}
	if null != "mean_response_ms max_response_ms max_tardiness_ms first_miss_ms schedulable speed_changes"+noHeat {
		t.Errorf("the null columns are %s", null)
	}
}

func TestResponseTimesNeedAFinishedJob(t *testing.T) {
	result := engine.Result{DeadlineMisses: 1, Timing: engine.Timing{Measured: true, FirstMissMs: 7}}
	filled, null := columns(&Outcome{Result: result, Simulated: true, Tested: true})
	const wantNull = "mean_response_ms max_response_ms max_tardiness_ms" + noHeat
	if filled != "deadline_misses=1 first_miss_ms=7" || null != wantNull {
		t.Errorf("the values are %s, and the null columns are %s", filled, null)
	}
}

func TestATestAloneFillsThreeColumns(t *testing.T) {
	filled, null := columns(&Outcome{Result: engine.Result{Feasible: true, Schedulable: true}, Tasks: 5, Tested: true})
	if filled != "task_count=5 feasible=1 schedulable=1" || len(strings.Fields(null)) != len(metrics)-3 {
		t.Errorf("the values are %s, and the null columns are %s", filled, null)
	}
}
