package experiments

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/sweep"
)

// planWith plans a spec in a folder that has some files.
func planWith(t *testing.T, files map[string]string, spec string, set ...string) (*sweep.Plan, error) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
	return sweep.Parse(t.Context(), New(), filepath.Join(dir, "s.yaml"), []byte(spec), sweep.Overrides{Set: set})
}

// numbersOfRun performs the first rep of a spec's one point, and returns its columns of numbers by name.
func numbersOfRun(t *testing.T, files map[string]string, spec string, set ...string) map[string]float64 {
	t.Helper()
	plan, err := planWith(t, files, spec, set...)
	must(t, err)
	run, err := plan.Find("", nil, 0)
	must(t, err)
	row, err := run.Run(t.Context(), nil)
	must(t, err)
	numbers := map[string]float64{}
	for i, column := range row.Columns {
		numbers[column.Name] = row.Cell(0, i).Number
	}
	return numbers
}

var oneWarmTask = map[string]string{"one.csv": "period,wcet\n10,4\n", "power.csv": "speed,active_w,idle_w\n1,2,0.5\n"}

const oneWarmCore = "params: {task_file: one.csv, power_model: power.csv, cores: 1, exec_ratio: 1, horizon_ms: 995}"

func TestWorkedValuesOfHeat(t *testing.T) {
	const core, both = " core_resistance_k_per_w=10", " core_resistance_k_per_w=10 package_resistance_k_per_w=5"
	for set, want := range map[string][2]float64{
		"policy=full-speed":          {1097.5, math.NaN()},
		"policy=full-speed" + core:   {1340.9777, 59.4183},
		"policy=full-speed" + both:   {1421.4538, 65.4342},
		"policy=race-to-idle":        {849.5, math.NaN()},
		"policy=race-to-idle" + core: {909.5391, 55.4600},
		"policy=race-to-idle" + both: {924.4382, 58.6990},
	} {
		row := numbersOfRun(t, oneWarmTask, oneWarmCore, strings.Fields(set)...)
		peakC := row["peak_temperature_c"]
		if math.Abs(row["energy_mj"]-want[0]) > 6e-5 || math.Abs(peakC-want[1]) > 6e-5 || math.IsNaN(peakC) != math.IsNaN(want[1]) {
			t.Errorf("%s: %v mJ and %v °C, want %v", set, row["energy_mj"], peakC, want)
		}
	}
}

func TestRunawayIsAResult(t *testing.T) {
	row := numbersOfRun(t, oneWarmTask, oneWarmCore, "core_resistance_k_per_w=1e9", "package_resistance_k_per_w=1e9",
		"reference_c=-273.15", "leakage_doubling_k=1", "always_on_w=1e9", "core_time_constant_ms=0")
	if row["overheated"] != 1 || !(row["energy_mj"] > 0) || !(row["mean_temperature_c"] > 150) {
		t.Errorf("the row is %v", row) // a number that is not finite would be stored as null
	}
}

const warmChip = `
package_resistance_k_per_w: 5
ambient_c: -10
core_time_constant_ms: 5
clusters:
  - {cores: 1, core_resistance_k_per_w: 10, points: {speed: 1, active_w: 2, idle_w: 0.5, cluster_w: 0}}
  - {cores: 1, core_resistance_k_per_w: 30, points: {speed: 1, active_w: 2, idle_w: 0.5, cluster_w: 0}}
`

func TestChipFileGivesTheDefaultsOfHeat(t *testing.T) {
	files := map[string]string{"chip.yaml": warmChip}
	const spec = "params: {chip: chip.yaml, policy: full-speed, horizon_ms: 500}"
	own := numbersOfRun(t, files, spec)
	if own["ambient_c"] != -10 || own["core_time_constant_ms"] != 5 || !math.IsNaN(own["core_resistance_k_per_w"]) {
		t.Errorf("the parameters are %v", own)
	}
	cool := numbersOfRun(t, files, spec, "core_resistance_k_per_w=10")["peak_temperature_c"]
	hot := numbersOfRun(t, files, spec, "core_resistance_k_per_w=30")["peak_temperature_c"]
	if peakC := own["peak_temperature_c"]; !(cool < peakC && peakC < hot) {
		t.Errorf("with one core of each kind the peak is %v, and with two it is %v or %v", peakC, cool, hot)
	}
	plan, err := planWith(t, files, spec, "core_resistance_k_per_w=default,0")
	if must(t, err); plan.Points() != 2 {
		t.Errorf("the chip's own resistances and none make %d points", plan.Points())
	}
}

func TestBadHeatIsRefused(t *testing.T) {
	for set, want := range map[string]string{
		"core_resistance_k_per_w=-1": "out of range",
		"heat_step_ms=0":             "out of range",
		"throttle_c=85000":           "out of range",
		"heat_step_ms=0.000001":      "10^10 steps × cores",
		"chip=chip.yaml":             "chip.yaml:2: package_resistance_k_per_w is -5",
	} {
		files := map[string]string{"chip.yaml": strings.Replace(warmChip, "5", "-5", 1)}
		text := "params: {" + strings.Replace(set, "=", ": ", 1) + "}"
		if _, err := planWith(t, files, text); !errors.Is(err, sweep.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", set, err, want)
		}
	}
}

func TestSettingsThatMisleadGetANote(t *testing.T) {
	const point = "clusters: [{name: a, cores: 1, points: [{speed: 1, active_w: 1%s}]}]\n"
	files := map[string]string{
		"no-idle.csv": "speed,active_w\n1,2\n", "idle.csv": oneWarmTask["power.csv"],
		"no-idle.yaml": fmt.Sprintf(point, ""), "limit.yaml": fmt.Sprintf(point, ", idle_w: 0.1") + "throttle_c: 60\n",
	}
	const warm = "core_resistance_k_per_w: 10, "
	for _, c := range []struct {
		params, note string
		isDue        bool
	}{
		{warm + "power_model: no-idle.csv", "the power table has no idle power", true},
		{warm + "power_model: idle.csv", "the power table has no idle power", false},
		{"power_model: no-idle.csv", "the power table has no idle power", false},
		{warm + "chip: no-idle.yaml", "counts as leakage", true},
		{"power_spread: 0.5, chip: no-idle.yaml", "counts as leakage", true},
		{"chip: no-idle.yaml", "counts as leakage", false},
		{warm + "chip: limit.yaml", "counts as leakage", false},
		{"chip: limit.yaml, throttle_c: null", "the chip file throttles above 60 °C", true},
		{"leakage_doubling_k: 10", "no part has a thermal resistance", true},
		{"leakage_doubling_k: 10, core_resistance_k_per_w: [0, 5]", "no part has a thermal resistance", false},
		{"package_resistance_k_per_w: 5, horizon_ms: 100", "Near runaway, that takes far more", true},
		{warm + "heat_step_ms: 50", "longer than a time constant", true},
		{warm + "heat_step_ms: 5", "longer than a time constant", false},
	} {
		plan, err := planWith(t, files, "params: {"+c.params+"}")
		must(t, err)
		if notes := strings.Join(plan.Notes(), "\n"); strings.Contains(notes, c.note) != c.isDue {
			t.Errorf("%s: the note %q should be there: %v; the notes are:\n%s", c.params, c.note, c.isDue, notes)
		}
	}
}
