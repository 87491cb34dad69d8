package app

import "testing"

func TestPlanRefusesAFigureThatDoesNotSuitItsStudy(t *testing.T) {
	t.Chdir(t.TempDir())
	const study = "params: {policy: [la-dvs, la-realloc], cores: [1, 2], " +
		"utilization: {from: 0.02, to: 0.5, step: 0.02}}\n"
	for _, c := range []struct{ figure, want string }{
		{"kind: pie", "line, bar, box, cdf, heat"},
		{"kind: cdf, x: cores", "s.yaml:2: figure f: a cdf has no key x"},
		{"kind: box, y: wakeups_p99", "figure f: a box shows all the runs, and wakeups_p99 is one number"},
		{"kind: cdf, y: feasible", "figure f: feasible is true or false"},
		{"kind: box, over: cores, weight: cores", "figure f: a weight is for a mean"},
		{"x: wakeups", "figure f: x is the metric wakeups"},
		{"kind: pareto, y: wakeups", "figure f: a pareto needs both x and y"},
		{"kind: pareto, x: cores, y: wakeups", "figure f: x is the parameter cores"},
		{"kind: pareto, x: wakeups, y: wakeups", "figure f: wakeups cannot be both x and y"},
		{
			"kind: pareto, x: wakeups_ratio, y: jobs_released",
			"figure f: x is wakeups_ratio, and study main has no baseline",
		},
		{"highest: y", "figure f: highest says what is better in a Pareto front"},
		{"weight: cores", "figure f: weight needs over"},
		{"over: cores, x: cores", "figure f: over pools the values of cores"},
		{"over: tasks", "figure f has tasks, which study main does not vary"},
		{"over: cores, weight: corse", `figure f: weight "corse"`},
		{"where: cores > 2", `s.yaml: figure f: where "cores > 2": it keeps none of the 100 points`},
		{"where: wakeups > 2", `figure f: where "wakeups > 2": wakeups is a metric`},
		{"where: cores == 2, x: cores", "figure f: its x is cores, which its where or its over leaves with one"},
		{"kind: cdf, series: policy", "figure f: a panel for each value of utilization, cores makes 50"},
		{"kind: cdf, series: utilization", "figure f: a curve for each value of utilization makes 25"},
		{"kind: line, x: cores", "figure f: a panel for each value of utilization makes 25"},
		{
			"kind: heat, over: cores, where: utilization == 0.5",
			"a heat map needs two parameters for its axes, and the figure has only policy",
		},
	} {
		writeFile(t, "s.yaml", study+"figures: {f: {"+c.figure+"}}\n")
		new(variant).wants(t, 2, words("plan", "s.yaml"), c.want)
	}
}
