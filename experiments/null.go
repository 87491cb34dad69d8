package experiments

import "github.com/rtsweep/rtsweep/output"

// AdviceOnNull says what gives a metric values, for one that is null in every run. It returns "" if the metric needs
// no setting.
func AdviceOnNull(m *output.Manifest, metric string) string {
	if m.Model != modelName || m.IsProgram {
		return ""
	}
	switch metric {
	case "mean_response_ms", "max_response_ms", "max_tardiness_ms", "speed_changes":
		return "it needs a simulation with response_times: on"
	case "peak_temperature_c", "mean_temperature_c", "throttled_ms", "overheated":
		return "it needs a simulation with heat, such as core_resistance_k_per_w gives"
	case "schedulable":
		return "it needs the parameter test"
	}
	return ""
}
