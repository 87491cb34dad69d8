package output

import "slices"

// builtInModel is the name of the scheduling simulator in a manifest.
const builtInModel = "rtsweep"

// builtInVerdicts are those of its metrics whose true is the better value, though their false is no trouble. They are
// known by name, so that folders of every release are read alike.
var builtInVerdicts = []string{"schedulable", "no_miss_seen"}

// TrueIsBetter reports whether a metric is known to be better when it is true than when it is false.
func (m *Manifest) TrueIsBetter(metric Metric) bool {
	isBuiltIn := m.Model == builtInModel && !m.IsProgram
	return metric.FalseIsTrouble() || isBuiltIn && metric.Type == Bool && slices.Contains(builtInVerdicts, metric.Name)
}
