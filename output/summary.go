package output

import "fmt"

// RunCountColumn is the column of a summary that counts the runs of a point. The study and the parameters come
// before it, and the measures after it.
const RunCountColumn = "n"

// A measure is a metric, or a metric's ratio to the baseline. A summary has several columns for each measure, and
// these suffixes make their names. For the metric wait they are:
//
//	              mean         interval          greatest value   runs with a value
//	the metric    wait_mean    wait_ci95         wait_max         wait_n
//	its ratio     wait_ratio   wait_ratio_ci95   wait_ratio_max   wait_ratio_n
//
// The mean of a Bool is a share, so a Bool also has the two ends of its Wilson interval.
const (
	RatioSuffix      = "_ratio"
	MeanSuffix       = "_mean"
	CI95Suffix       = "_ci95"
	MaxSuffix        = "_max"
	CountSuffix      = "_n"
	WilsonInfix      = "_wilson_"
	WilsonLowSuffix  = WilsonInfix + "low"
	WilsonHighSuffix = WilsonInfix + "high"
)

// FailedBaselineColumn returns the name of the column that counts the failed runs of a point's baseline. A summary
// has it only if it was narrowed, and so may lack the baseline's own row, and if some run has failed.
func (m *Manifest) FailedBaselineColumn() string {
	return m.freeName("n_failed_baseline", m.AllMetrics())
}

// UnknownMetric returns the error for a name that [Manifest.FindMeasure] does not find.
func (m *Manifest) UnknownMetric(name string) error {
	if err := m.misusedPercentile(name); err != nil {
		return err
	}
	return fmt.Errorf("unknown metric %q (valid: %s)", name, m.MetricNames())
}
