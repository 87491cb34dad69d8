package taskset

import (
	"reflect"
	"slices"
	"strings"
	"testing"
)

// A reading is a file, and a plain table that says the same.
type reading struct {
	text, same string
	// correction is "" if release 0.2.0 refused the file, or read the same tasks from it.
	correction string
	// note is a part of one of the notes.
	note    string
	options ReadOptions
}

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, r := range readings {
		want, err := Parse("plain", []byte(r.same))
		if err != nil {
			t.Fatal(err)
		}
		got, err := ParseWith("f", []byte(r.text), r.options)
		switch {
		case err != nil:
			t.Errorf("%.200q: %v", r.text, err)
		case !reflect.DeepEqual(got.Tasks, want.Tasks):
			t.Errorf("%.200q:\ngot  %+v\nwant %+v", r.text, got.Tasks, want.Tasks)
		case !slices.Equal(got.Corrections, strings.Fields(r.correction)):
			t.Errorf("%.200q: got the corrections %q, want %q", r.text, got.Corrections, r.correction)
		case !strings.Contains(strings.Join(got.Notes, "\n"), r.note):
			t.Errorf("%.200q: got the notes %q, want %s", r.text, got.Notes, r.note)
		}
	}
}

// checkRefusals takes a part of the error for each file.
func checkRefusals(t *testing.T, options ReadOptions, refusals map[string]string) {
	t.Helper()
	for text, want := range refusals {
		if _, err := ParseWith("f", []byte(text), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200q: got %v, want %s", text, err, want)
		}
	}
}

func TestAFileHasOneSeparator(t *testing.T) {
	const same = "T,C\n1000,0.8\n2000,0.15"
	const split = "Period\tWCET measured (us)\tNote\n1000\t800\tmain loop\n2000\t150\tslow loop\n"
	var readings []reading
	for _, separator := range []string{"\t", "\t\t", " , ", " ; ", " | "} {
		text := strings.ReplaceAll(split, "\t", separator)
		readings = append(readings, reading{text: text, same: same, correction: OneSeparator})
	}
	checkReadings(t, append(readings, []reading{
		{text: "Period\tWCET measured (us)\tNote\n1000\t800\n2000\t150\tslow", same: same},
		{text: "Period\tWCET measured\tNote\n1000\t0.8\tmain loop\n2000\t0.15\tslow loop", same: same},
		{text: "id T\tC\n1 1000\t0.8\n2 2000 0.15", same: same},
		{text: "id T\tC D\n1\t1000 0.8 5", same: "T,C,D\n1000,0.8,5"},
		{text: "T note\tC\n1000 x\t0.8\n2000 y\t0.15", same: same},
		{text: "id T\tC\n1\t1000 0.8\n2\t2000 0.15", same: same},
		{text: "T C\tD\n1000\t0.8 5", same: "T,C,D\n1000,0.8,5"},
	}...))
	checkRefusals(t, ReadOptions{}, map[string]string{
		"Period\tC measured (us)\tNote\n1000\t800\tmain loop": "f:1: the header has no wcet column",
	})
}

func TestStandInsForRequiredColumns(t *testing.T) {
	var readings []reading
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
			readings = append(readings, reading{text: header + "\n10,2", same: same, note: "is taken for"})
		}
	}
	checkReadings(t, append(readings, []reading{
		{text: "rate,C\n400 Hz,1\n3,1\n20 ms,1", same: "T,C\n2.5,1\n333.333333,1\n20,1"},
		{text: "T,rate_hz,C,Measured WCET,U\n10,1,2,3,0.9", same: "T,C\n10,2"},
		{text: "Measured WCET,nominal period\nby me\nT,C\n10,2", same: "T,C\n10,2"},
		{text: "T,Measured WCET,WCET source,utilization\n10,2,aiT,0.9", same: "T,C\n10,2"},
		{text: "Period (min),WCET (max)\n10,2", same: "T,C\n10,2"},
	}...))
	checkRefusals(t, ReadOptions{}, map[string]string{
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

func TestSharesOfThePeriod(t *testing.T) {
	const same = "T,C\n10,2\n100,7"
	checkReadings(t, []reading{
		{text: "T,WCET (%)\n10,20\n100,7", same: same, correction: PercentHeading, note: "as a share of the period"},
		{text: "period_us,wcet %\n10000,20\n100000,7", same: same, correction: PercentHeading},
		{text: "T,WCET (%)\n100,7", same: "T,C\n100,7"},
		{text: "T,WCET (% of period)\n10,20\n100,7", same: same},
		{text: "T,wcet_pct\n10,20\n100,7", same: same},
		{text: "T,C\n,%\n10,20\n100,7", same: same},
		{text: "T;C\n10;20,0 %\n100;7", same: same},
		{text: "T,utilization\n10,0.2\n100,0.07", same: same, note: "as a share of the period"},
		{text: "rate_hz,U\n100,20%\n10,7%", same: same},
		{text: "T,CPU (%)\n10,20\n100,7", same: same},
		{text: "T,WCET (%),WCET (ms)\n10,1,2\n100,1,7", same: same},
		{text: "T,C,CPU (%)\n10,2,20\n100,7,7", same: same, correction: PercentHeading},
		{text: "$T_i$,$C_i$\n10,2\n100,7", same: same},
		{text: "T,utilization\n10,1", same: "T,C\n10,10"},
		{text: "T,C,D,offset,jitter\n10,20%,80%,30%,5%", same: "T,C,D,offset,jitter\n10,2,8,3,0.5"},
		{text: "T,C,Deadline (%)\n10,2,80", same: "T,C,D\n10,2,8", correction: PercentHeading},
	})
	checkRefusals(t, ReadOptions{}, map[string]string{
		"T,utilization\n10,20":         "add (%) to the heading",
		"Period (%),C\n10,2":           `unknown unit "%"`,
		"T,C,BCET (%)\n10,2,1":         `unknown unit "%"`,
		"T,C,BCET\n10,2,1%":            "is a percentage",
		"T,WCET (‰)\n10,2":             `unknown unit "‰"`,
		"T,WCET (% of deadline)\n10,2": "unknown unit",
	})
}

func TestTheLetterJ(t *testing.T) {
	checkReadings(t, []reading{
		{text: "T,C,D,J\n10,2,10,9\n20,9,20,0", same: "T,C,D,jitter\n10,2,10,9\n20,9,20,0", correction: JitterLetter},
		{text: "T C J_i (us)\n10 2 500", same: "T,C,jitter\n10,2,0.5", correction: JitterLetter, note: "for the jitter"},
		{text: "T,10,20\nC,2,9\nJ,9,", same: "T,C,jitter\n10,2,9\n20,9,", correction: JitterLetter},
		{text: "T,C,RJ\n10,2,3", same: "T,C,jitter\n10,2,3", correction: JitterLetter},
		{text: "T,C,J\n10,2,0", same: "T,C\n10,2"},
		{text: "T,C,J,jitter\n10,2,5,1", same: "T,C,jitter\n10,2,1"},
		{text: "J,T,C\nJ1,10,2", same: "T,C\n10,2"},
		{text: "J,T,C\n0,10,2\n1,20,2", same: "T,C\n10,2\n20,2", note: "taken to number the rows"},
		{text: "J,T,C\n2,10,2\n3,20,2", same: "T,C,jitter\n10,2,2\n20,2,3", correction: JitterLetter},
		{text: "T,C,J\n10,2,1\n20,2,2", same: "T,C,jitter\n10,2,1\n20,2,2", correction: JitterLetter},
		{text: "j,T,C\n1,10,2\n2,20,2", same: "T,C\n10,2\n20,2", note: "WARNING"},
	})
	checkRefusals(t, ReadOptions{}, map[string]string{"T,C,J\n10,2,1\n10,2,l": `f:3: the jitter "l" is not a number`})
}

func TestUnreadDeadlinesAndJittersGetAWarning(t *testing.T) {
	const same = "T,C\n10,2"
	var readings []reading
	for label, headings := range map[string]string{
		"deadline": "D/T|D/P|d / t|T/D|$D_i/T_i$|D/T (%)|d_over_t|DT ratio|Dmax|deadline ratio|deadlineFactor",
		"jitter":   "release jitter max|max release jitter|outputJitter|J/T|J_max|" + strings.Repeat("long ", 30) + "jitter",
	} {
		for heading := range strings.SplitSeq(headings, "|") {
			for _, cell := range []string{"0.5", "T/2"} {
				text := "T,C," + heading + "\n10,2," + cell
				readings = append(readings, reading{text: text, same: same, note: "is NOT read; if it should set the " + label})
			}
		}
	}
	checkReadings(t, append(readings, []reading{
		{text: "- {T: 10, C: 2, D/T: 0.5}", same: same, note: "WARNING: what stands under D/T is NOT read"},
		{text: "T,C,D/T\n10,2,-", same: same, note: "ignored columns: D/T"},
		{text: "T,C,C/T,load factor,admin,D/A\n10,2,0.2,0.2,1,1", same: same, note: "columns: C/T, load factor, admin, D/A"},
	}...))
}

func TestFilesCopiedFromMarkdown(t *testing.T) {
	const same = "name,T,C\na,10,2"
	const table = "| name | T | C |\n|---|---|---|\n| a | 10 | 2 |\n"
	const threads = `{"tasks": {"a": {"dl-runtime": 2000, "dl-period": 10000}}}`
	checkReadings(t, []reading{
		{text: "# Tasks\n\n" + table + "\nMeasured in 2024, at rest.", same: same, note: "not as rows: line 7"},
		{text: "```json\n" + threads + "\n```\n", same: same, correction: RTAppGlobal},
		{text: "```yaml\n- {name: a, T: 10, C: 2}\n```", same: same},
		{text: "a: {dl-runtime: 2, dl-period: 10}", same: same, note: "WARNING: it has rt-app's keys"},
	})
	checkRefusals(t, ReadOptions{}, map[string]string{
		table + "\nb 20 4":        "f:5: the period is missing",
		table + "b 20 4":          "f:4: the period is missing",
		"\n```\nT,C\n10,l\n```\n": "f:4: the wcet",
	})
}
