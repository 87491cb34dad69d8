package hardware

import (
	"reflect"
	"regexp"
	"strings"
	"testing"
)

// The starter has its keys of heat in comments.
var warmStarter = regexp.MustCompile(`# (\w+: \d)`).ReplaceAllString(Starter, "$1")

func TestTheStarterShowsEveryKeyOfHeat(t *testing.T) {
	if chip, _, err := Parse("c", []byte(Starter)); err != nil || chip.Heat != nil {
		t.Fatalf("the starter has heat as it stands, or %v", err)
	}
	chip, notes, err := Parse("c", []byte(warmStarter))
	if err != nil || notes != nil {
		t.Fatal(notes, err)
	}
	want := &Heat{
		Cores: []Cooling{{12, 20}, {8, 20}}, Package: Cooling{5, 1000},
		AmbientC: 25, ReferenceC: 45, LeakageDoublingK: 23, StepMs: 1, ThrottleC: 85,
	}
	if !reflect.DeepEqual(chip.Heat, want) {
		t.Errorf("the heat is %+v", chip.Heat)
	}
}

func TestFaultsOfHeatAreRefused(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"ambient_c: 25", "ambient_c: 298.15", "ambient_c is 298.15; it must be from -273.15 to 150"},
		{"ambient_c: 25", "ambient_c: 25 °C", "it must be a bare number, in °C"},
		{"ambient_c: 25", "ambient_k: 298", "ambient_c"},
		{"throttle_c: 85", "throttle_c: 85000", "throttle_c is 85000"},
		{"heat_step_ms: 1", "heat_step_ms: 0", "heat_step_ms is 0"},
		{"package_time_constant_ms", "package_time_constant_s", "write package_time_constant_ms, in ms"},
		{"core_resistance_k_per_w: 8", "core_resistance_k_per_w: 8 K/W", "it must be a bare number, in K/W"},
		{"core_resistance_k_per_w: 8", "package_resistance_k_per_w: 8", `unknown key "package_resistance_k_per_w"`},
	} {
		_, _, err := Parse("c", []byte(strings.Replace(warmStarter, c.old, c.new, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.new, err, c.want)
		}
	}
}
