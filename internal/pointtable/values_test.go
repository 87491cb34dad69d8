package pointtable

import "testing"

func TestHeadings(t *testing.T) {
	var readings []reading
	for heading, want := range map[string]string{
		"HORIZON-MS":        "horizon_ms / 0.07",
		"horizonMs":         "horizon_ms / 0.07",
		"horizon_ms (ms)":   "horizon_ms / 0.07",
		"Horizon (s)":       "horizon_ms / 70",
		"Horizon in s":      "horizon_ms / 70",
		"horizon [µs]":      "horizon_ms / 0.00007",
		"HORIZON [µS]":      "horizon_ms / 0.00007",
		"horizon_us":        "horizon_ms / 0.00007",
		"Period (min) (s)":  "period_min_ms / 70",
		"Speed change (J)":  "speed_change_mj / 70",
		"SPEED CHANGE (MJ)": "speed_change_mj / 0.07",
		"Utilization (%)":   "utilization / 0.0007",
		"utilization %":     "utilization / 0.0007",
		"utilization_pct":   "utilization / 0.0007",
		"Core(s)":           "cores / 0.07",
		"cores (count)":     "cores / 0.07",
		"cores_ms":          "cores_ms / 0.07",
		"cores_ratio":       "cores_ratio / 0.07",
		"My Knob (s)":       "My Knob (s) / 0.07",
		"Horizon (min)":     `f:1: the column "Horizon (min)" has the unknown unit "min"`,
		"Speed change (MJ)": `f:1: the column "Speed change (MJ)" has the unknown unit "MJ"`,
		"utilization (‰)":   `f:1: the column "utilization (‰)" has the unknown unit`,
		"horizon_ms (s)":    `f:1: the column "horizon_ms (s)" names two units`,
		"speed change":      `f:1: the column "speed change" may be speed_change_ms or speed_change_mj`,
	} {
		readings = append(readings, reading{heading + ",\n0.07,", want, ""})
	}
	check(t, model, append(readings,
		reading{"Horizon\n5", "horizon_ms / 5", `"Horizon" names no unit, and is read in ms`},
		reading{"Horizon\n5 s", "horizon_ms / 5000", ""},
		reading{"Horizon (s),horizon_ms\n1,2", `f:1: the columns "Horizon (s)" and "horizon_ms" both give`, ""},
	))
	check(t, []Param{{Name: "n"}, {Name: "N"}}, []reading{{"N,n\n1,2", "N|n / 1|2", ""}})
}

func TestHeadingsWithUnitsOfHeat(t *testing.T) {
	check(t, []Param{{Name: "core_resistance_k_per_w", Unit: "K/W"}, {Name: "ambient_c", Unit: "°C"}}, []reading{
		{"Core resistance (K/W),Ambient (°C)\n4,30", "core_resistance_k_per_w|ambient_c / 4|30", ""},
		{"CORE RESISTANCE [°C/W],Ambient (C)\n4,30", "core_resistance_k_per_w|ambient_c / 4|30", ""},
		{"Core resistance,ambient_c\n4,30", "core_resistance_k_per_w|ambient_c / 4|30", "is read in K/W"},
		{"Core resistance (K/mW),ambient_c\n4,30", `f:1: the column "Core resistance (K/mW)" has the unknown unit`, ""},
		{"Ambient (K),core_resistance_k_per_w\n300,4", `f:1: the column "Ambient (K)" has the unknown unit`, ""},
	})
}

func TestRowsOfUnits(t *testing.T) {
	check(t, model, []reading{
		{"cores,Horizon,utilization\n-,[s],%\n2,1,30", "cores|horizon_ms|utilization / 2|1000|0.3", ""},
		{"cores,horizon_ms\n,s\n2,1", `f:2: the unit s is not that of the heading "horizon_ms"`, ""},
		{"cores,time_unit\n,s\n2,ms", "cores|time_unit / |s / 2|ms", ""},
	})
	check(t, nil, []reading{{"n,delay\n,ms\n2,1", "n|delay / 2|1", "the unit ms of delay is not applied"}})
}

func TestLabels(t *testing.T) {
	const want, leftOut = "cores|gain / 2|5 / 4|6", "only label the rows"
	checkBoth(t, []reading{
		{",cores,gain\n0,2,5\n1,4,6", want, leftOut + ": column 1 (no heading)"},
		{"Unnamed: 0,cores,gain\n0,2,5\n1,4,6", want, leftOut},
		{"#;cores;gain\n1;2;5\n2;4;6", want, leftOut + ": #"},
		{"\"cores\",\"gain\"\n\"1\",2,5\n\"2\",4,6", want, leftOut},
		{"   cores  gain\n0      2     5\n1      4     6", want, leftOut},
		{"cores,gain,\n2,5,the best\n4,6", want, leftOut},
		{"cores,,gain\n2,1,5", `f:2: "1" is in a column with no heading`, ""},
	})
	check(t, model, []reading{
		{"Design,cores,gain,Notes\na,2,5,#REF!\nb,4,6", want, leftOut + ": Design, Notes"},
		{"name,cores\nbase,\nbig,4", "cores /  / 4", "give no parameter a value: line 2"},
		{"utilization,note\n0,5", "f:2: 0,5 may be one number, or a number and the note", ""},
		{"design,cores\n#1,2\n#2,4", "cores / 2 / 4", leftOut},
		{"design,cores\n1,2\n#2,4", "cores / 2", "though they look like rows"},
		{"name,note\na,b", "f:1: no column names a parameter", ""},
	})
	check(t, nil, []reading{{"name,id\na,1", "name|id / a|1", ""}})
	check(t, []Param{{Name: "id"}}, []reading{{"ID\n1", "id / 1", ""}})
}

// checkCells reads each cell alone under a heading. An error is given from its cause on.
func checkCells(t *testing.T, name string, cells map[string]string) {
	t.Helper()
	for cell, want := range cells {
		r := reading{file: name + "\tz\n" + cell + "\t1", want: name + "|z / " + want + "|1"}
		if len(want) > 0 && want[0] == '!' {
			r.want = "f:2: " + name + `: "` + cell + `" ` + want[1:]
		}
		check(t, model, []reading{r})
	}
}

func TestKnownValues(t *testing.T) {
	checkCells(t, "horizon_ms", map[string]string{
		"4.0": "4", "4,0": "4", "007": "7", "+.5": "0.5", "−0": "0", "1E+03": "1000", "1.5e-9": "1.5e-9", "'-2": "-2",
		"10 ms": "10", "1,1s": "1100", "600µs": "0.6", "1 000": "1000", "1,000.5": "1000.5", "1.000.000": "1000000",
		"1.500": "1.5", "-": "", "Default": "default", "9007199254740993": "9007199254740993",
		"1,500": "!is ambiguous", "-1,500": "!is ambiguous", "1.5.2024": "!is not a number", "1 2": "!is not a number",
		"--1": "!is not a number", "inf": "!is not a number", "NaN": "!is not a number", "1e999": "!is too large",
		"5%": "!has the unknown unit", "2 min": "!has the unknown unit", "#DIV/0!": "!is a spreadsheet's error",
	})
	checkCells(t, "critical_speed", map[string]string{
		"AUTO": "auto", "7%": "0.07", "top": "!is not a number, nor auto",
	})
	checkCells(t, "policy", map[string]string{"LA-DVS": "la-dvs", "Mine.star": "Mine.star", "none": "none", "–": ""})
	checkCells(t, "preemption", map[string]string{"None": "none"})
	checkCells(t, "response_times", map[string]string{"TRUE": "on", "no": "off", "ON": "on"})
	checkCells(t, "task_file", map[string]string{"'=a.csv": "=a.csv", "'-x 'y'": "-x 'y'", "1,50": "1,50", "NA": "NA"})
	checkCells(t, "warm", map[string]string{
		"TRUE": "true", "Yes": "true", "FALSCH": "false", "0": "false", "1.0": "true", "2": "!is neither",
	})
	checkCells(t, "period_menu_ms", map[string]string{
		"1,2,5": "1,2,5", "[1, 2.50, 5]": "1,2.5,5", "1 2": "1,2", "0,5; 1,5": "0.5,1.5", "500 us 2 s": "0.5,2000",
		"10,20": "10,20", "5": "5", "1, 2 ms": "1,2", "0.5,1": "0.5,1",
		"0,5": "!is ambiguous", "1 000": "!is ambiguous", "1,5 2,5": "!is ambiguous", "1, 2 s": "!has a unit on only",
		"1,,2": "!is not a list", "[]": "!is an empty list",
	})
	check(t, model, []reading{
		{"cores;gain\n1,500;0,5", "cores|gain / 1.5|0.5", ""},
		{"cores;gain\n1.500;0,5", `f:2: cores: "1.500" is ambiguous`, ""},
		{"period_menu_ms;gain\n1,5;0,5", `f:2: period_menu_ms: "1,5" is ambiguous`, ""},
		{"period_menu_ms;gain\n1,5;1", "period_menu_ms|gain / 1,5|1", "a list of two numbers"},
		{"cores,gain\nn/a,1", "cores|gain / |1", `"n/a" is read as a blank cell`},
		{"cores,gain\n#N/A,1", `f:2: cores: "#N/A" is a spreadsheet's error`, ""},
	})
}

func TestUnknownValues(t *testing.T) {
	checkBoth(t, []reading{
		{"a;b\n0,5;TRUE\n4,0;False\n;", "a|b / 0.5|true / 4|false", ""},
		{"a;b\n007;1e5\n1,50;12e345", "a|b / 007|1e5 / 1,50|12e345", `b: it has numbers, and also "12e345"`},
		{"a,b\nyes,on\nNo,off", "a|b / true|on / false|off", `a: "yes" is read as true`},
		{"a,b\n'yes,=\"1.10\"\nno,1.20", "a|b / yes|1.10 / no|1.20", ""},
		{"a,b\n30%,192.168.100.200\n1,10 ms", "a|b / 0.3|192.168.100.200 / 1|10 ms", `"30%" is read as 0.3`},
		{"a;b\n1 000;NA\n-;DE", "a|b / 1000|NA / |DE", `"1 000" is read as 1000`},
		{"a,b\n12345678901234567890,1e20\ndefault,1e6", "a|b / 12345678901234567890|1e20 / default|1000000", ""},
		{"a,b\n5,1\nnone,1", "a|b / 5|1 / none|1", "read as text"},
		{"a;b\n1,500;x", `f:2: a: "1,500" is ambiguous`, ""},
		{"a,b\n1,2\n3,nan", `f:3: b: "nan" is not a number`, ""},
		{"a,b\n1,2\n3,#DIV/0!", `f:3: b: "#DIV/0!" is a spreadsheet's error`, ""},
	})
}
