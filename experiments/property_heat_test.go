package experiments

var heatParams = []string{
	"core_resistance_k_per_w", "core_time_constant_ms", "package_resistance_k_per_w", "package_time_constant_ms",
	"ambient_c", "reference_c", "leakage_doubling_k", "heat_step_ms", "throttle_c",
}

// drawHeat turns heat on. It always sets the times, since their defaults would not stretch.
func (d *drawing) drawHeat() {
	d.values["heat_step_ms"] = text{stretchy(max(1e-6, d.shortestMs*oneOf(d, 0.1, 0.25, 1, 3, d.logUniform(0.05, 5))))}
	d.values["core_time_constant_ms"] = text{stretchy(d.shortestMs * oneOf(d, 0, 1, d.logUniform(0.1, 20)))}
	d.values["package_time_constant_ms"] = text{stretchy(d.shortestMs * d.logUniform(1, 100))}
	// A slice and not a map, so that a seed always draws the same.
	for _, c := range []struct {
		name        string
		least, most float64
	}{
		{"core_resistance_k_per_w", 1, 100}, {"package_resistance_k_per_w", 1, 30},
		{"ambient_c", 20, 70}, {"reference_c", 20, 70}, {"leakage_doubling_k", 8, 50}, {"throttle_c", 45, 100},
	} {
		if d.chance(0.6) {
			d.values[c.name] = text{d.logUniform(c.least, c.most)}
		}
	}
}
