package experiments

import (
	"maps"

	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

var heatParams = []string{
	"core_resistance_k_per_w", "core_time_constant_ms", "package_resistance_k_per_w", "package_time_constant_ms",
	"ambient_c", "reference_c", "leakage_doubling_k", "heat_step_ms", "throttle_c",
}

// drawHeat turns heat on.
func (d *drawing) drawHeat() { maps.Copy(d.values, d.heatValues()) }

// heatValues always has the times, since their defaults would not stretch.
func (d *drawing) heatValues() map[string]text {
	values := map[string]text{}
	values["heat_step_ms"] = text{stretchy(max(1e-6, d.shortestMs*oneOf(d, 0.1, 0.25, 1, 3, d.logUniform(0.05, 5))))}
	values["core_time_constant_ms"] = text{stretchy(d.shortestMs * oneOf(d, 0, 1, d.logUniform(0.1, 20)))}
	values["package_time_constant_ms"] = text{stretchy(d.shortestMs * d.logUniform(1, 100))}
	// A slice and not a map, so that a seed always draws the same.
	for _, c := range []struct {
		name        string
		least, most float64
	}{
		{"core_resistance_k_per_w", 1, 100}, {"package_resistance_k_per_w", 1, 30},
		{"ambient_c", 20, 70}, {"reference_c", 20, 70}, {"leakage_doubling_k", 8, 50}, {"throttle_c", 45, 100},
	} {
		if d.chance(0.6) {
			values[c.name] = text{d.logUniform(c.least, c.most)}
		}
	}
	return values
}

// heatOfChip returns the lines of heat at the top of a chip file.
func (d *drawing) heatOfChip() text { return linesOf(d.heatValues(), heatParams, "") }

// heatOfCluster returns lines that may give a cluster's cores a cooling of their own.
func (d *drawing) heatOfCluster() text {
	return linesOf(d.heatValues(), heatParams[:d.IntN(3)], "    ")
}

func linesOf(values map[string]text, keys []string, indent string) (lines text) {
	for _, key := range keys {
		if value, isSet := values[key]; isSet {
			lines = append(lines, indent, key, ": ", value[0], "\n")
		}
	}
	return lines
}

func (c *checker) tallyHeat(run *trial) {
	if run.result.Temperatures.ThrottledMs > 0 {
		c.tally["throttled runs"]++
		c.tally["throttled runs under "+run.point.Text(param.Scheduler)]++
	}
	if run.result.Temperatures.Overheated {
		c.tally["overheated runs"]++
	}
	if heat := run.platform.Heat; heat != nil && heat.CoolingOf(0) != heat.CoolingOf(1) {
		c.tally["runs with a cooling for each cluster"]++
	}
}
