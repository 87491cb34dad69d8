package tasktable_test

import (
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

func TestHeadingsByTheirWords(t *testing.T) {
	const ms = taskset.Millisecond
	// Each heading stands over a 4, beside a period and a WCET if it is neither.
	for want, headings := range map[taskset.Task]string{
		{Period: 20 * ms, WCETMs: 4}: "Execution|Execution Time|Computation Time|cost|runtime|WCET max|" +
			"Worst-Case Execution Time|exec_time|" +
			"executionTime|C_i|Cᵢ|Burst Time|Execution time (C)|Max. execution time [ms]|e|Task WCET|" +
			"WCET (milliseconds)|Cmax",
		{Period: 20 * ms, WCETMs: 0.004}: "exec_us|ExecTimeUs|Execution time in microseconds|wcetµs|WCET/µs",
		{Period: 4 * ms, WCETMs: 5}: "Task Period (ms)|Periods|Period T|P|" +
			"Minimum inter-arrival time|min_interarrival|periodms",
		{Period: 4000 * ms, WCETMs: 5000}: "Period (s)|period_sec",
		{Period: 20 * ms, WCETMs: 5, Deadline: 4 * ms}: "Task Deadline|Rel. Deadline|Deadline (relative)|" +
			"Deadlines|DeadlineMs|Deadline D",
		{Period: 20 * ms, WCETMs: 5, Offset: 4 * ms}: "Release Offset|First Release|Phase|" +
			"Arrival Time|Task offset",
		{Period: 20 * ms, WCETMs: 5, BCETMs: 4}:              "WCET min|Best-case execution time|Cmin",
		{Period: 20 * ms, WCETMs: 5, ACETMs: 4}:              "Average Execution Time|mean_runtime",
		{Period: 20 * ms, WCETMs: 5, Jitter: 4 * ms}:         "Release jitter",
		{Period: 20 * ms, WCETMs: 5, Core: 4, HasCore: true}: "CPU ID|PE|Processor",
		{Period: 20 * ms, WCETMs: 5}: "Deadline Type|Absolute deadline|Response Time|Task ID|Max|" +
			"Execution Time|P|Fixed Start",
	} {
		header, row := "period,wcet,", "20,5,4"
		if want.Period != 20*ms {
			header, row = "wcet,", "5,4"
		} else if want.WCETMs != 5 {
			header, row = "period,", "20,4"
		}
		for heading := range strings.SplitSeq(headings, "|") {
			if file, err := taskset.Parse("f", []byte(header+heading+"\n"+row)); err != nil || file.Tasks[0] != want {
				t.Errorf("%q: %+v, %v", heading, file, err)
			}
		}
	}
}

func TestStandInsForRequiredColumns(t *testing.T) {
	var readings []formattest.Reading
	for same, headers := range map[string]string{
		"T,C\n10,2": "Period,Budgeted WCET (ms)|Period,Measured WCET|Period, Max Budgeted WCET (ms)|T,measuredWcet|" +
			"Nominal period,Observed execution time|T,WCET (measured)|rate_ms,C",
		"T,C\n10,0.002": "T,WCET on A53 [µs]|T,est_wcet_us|T,\"WCET (measured, us)\"|T,WCET per cycle (us)|" +
			"T,WCET@1.2GHz (us)|T,WCET at 600 MHz [us]|T,wcet_600mhz_us|T,\"WCET (core 0, us)\"",
		"T,C\n100,0.002": "rate_hz,max_time_us|Rate (Hz),max_time_micros|Frequency,wcet_us|Period (Hz),C (us)|" +
			"loopRateHz,maxTimeUs|Hz,wcet_us|fps,wcet_us|rate (1/s),wcet_us",
		"T,C\n0.1,2": "f [kHz],C",
	} {
		for header := range strings.SplitSeq(headers, "|") {
			readings = append(readings, formattest.Reading{Text: header + "\n10,2", Same: same, Note: "is taken for"})
		}
	}
	formattest.CheckReadings(t, append(readings, []formattest.Reading{
		{Text: "rate,C\n400 Hz,1\n3,1\n20 ms,1", Same: "T,C\n2.5,1\n333.333333,1\n20,1"},
		{Text: "T,rate_hz,C,Measured WCET,U\n10,1,2,3,0.9", Same: "T,C\n10,2"},
		{Text: "Measured WCET,nominal period\nby me\nT,C\n10,2", Same: "T,C\n10,2"},
		{Text: "T,Measured WCET,WCET source,utilization\n10,2,aiT,0.9", Same: "T,C\n10,2"},
		{Text: "Period (min),WCET (max)\n10,2", Same: "T,C\n10,2"},
	}...))
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		"T,Measured WCET,Budgeted WCET\n10,2,3": `"Measured WCET" and "Budgeted WCET" both give the wcet`,
		"T,WCET at 1 GHz,WCET at 2 GHz\n10,2,1": "both give the wcet",
		"T,Min measured WCET\n10,2":             "no wcet column",
		"T,WCET x10 us\n10,2":                   "no wcet column",
		"T,Max response time\n10,2":             "no wcet column",
		"T,Critical section WCET\n10,2":         "no wcet column",
		"CPU clock (Hz),C\n10,2":                "no period column",
		"T,Measured WCET (furlongs)\n10,2":      `unknown unit "furlongs"`,
		"T,measured_wcet_ps\n10,2":              `unknown unit "ps"`,
		"rate (MHz),C\n10,2":                    `unknown unit "mhz"`,
		"rate (rpm),C\n10,2":                    `unknown unit "rpm"; use one of fps, Hz, kHz for a rate`,
		"rate,C\n10 rpm,2":                      `unknown unit "rpm"; use one of fps, Hz, kHz for a rate`,
		"rate_hz,C\n0,2":                        `f:2: the period is given by the rate "0", which must be above 0`,
		"Period (min),C\n10,2":                  "a minimum, or in minutes",
		"T,C\n1000000000,2000000":               "past the limit of 1e+08 ms; if the times are in a smaller unit",
	})
}

func TestUnreadDeadlinesAndJittersGetAWarning(t *testing.T) {
	const same = "T,C\n10,2"
	var readings []formattest.Reading
	for label, headings := range map[string]string{
		"deadline": "D/T|D/P|d / t|T/D|$D_i/T_i$|D/T (%)|d_over_t|DT ratio|Dmax|deadline ratio|deadlineFactor",
		"jitter": "release jitter max|max release jitter|outputJitter|J/T|J_max|" +
			strings.Repeat("long ", 30) + "jitter",
	} {
		for heading := range strings.SplitSeq(headings, "|") {
			for _, cell := range []string{"0.5", "T/2"} {
				text := "T,C," + heading + "\n10,2," + cell
				readings = append(readings,
					formattest.Reading{Text: text, Same: same, Note: "is NOT read; if it should set the " + label})
			}
		}
	}
	formattest.CheckReadings(t, append(readings, []formattest.Reading{
		{Text: "- {T: 10, C: 2, D/T: 0.5}", Same: same, Note: "WARNING: what stands under D/T is NOT read"},
		{Text: "T,C,D/T\n10,2,-", Same: same, Note: "ignored columns: D/T"},
		{
			Text: "T,C,C/T,load factor,admin,D/A\n10,2,0.2,0.2,1,1", Same: same,
			Note: "columns: C/T, load factor, admin, D/A",
		},
	}...))
}
