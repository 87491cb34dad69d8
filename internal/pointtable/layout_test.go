package pointtable

import "testing"

const two = "policy|cores|utilization / la-dvs|2|0.5 / static|4|0.75"

func TestSeparatorsAndEncodings(t *testing.T) {
	var readings []reading
	for _, file := range []string{
		"policy,cores,utilization\nla-dvs,2,0.5\nstatic,4,0.75",
		"\ufeffpolicy;cores;utilization\r\nla-dvs;2,0;0,5\r\nstatic;4,0;0,75\r\n;;\r\n",
		"policy\tcores\tutilization\rla-dvs\t2\t0.50\rstatic\t4\t.75\r",
		"policy\t\tcores\tutilization\nla-dvs\t2\t\t0.5\nstatic\t\t4\t0.75",
		"policy  cores\tutilization\n------  -----  ---\nla-dvs  2  0.5\nstatic\t4 0.75",
		"```\n| **policy** | cores | utilization |\n|:--|--:|--|\n| `la-dvs` | 2 | 0.5 |\nstatic | 4 | 0.75\n```",
		"sep=;\npolicy;cores;utilization\nla-dvs;2;0.5\nstatic;4;0.75",
		"sep=:\npolicy:cores:utilization\nla-dvs:2:0.5\nstatic:4:0.75",
		`"policy" , "cores" , "utilization"` + "\n'la-dvs', 2.0, \"0.5\"\n“static”, 4, 7.5E-01",
		"policy,cores,utilization,\nla-dvs,2,0.5,\n\nstatic,4,0.75,,,",
		",policy,,cores,utilization\n,la-dvs,,2,0.5\n,static,,4,0.75",
		"# Designs, new\npolicy,cores,utilization # per core\nla-dvs,2,0.5 # slow, safe\n// next\nstatic,4,0.75,# b",
		"\"policy,cores,utilization\"\n\"la-dvs,2,0.5\"\n\"static,4,0.75\"",
	} {
		readings = append(readings, reading{file, two, ""})
	}
	checkBoth(t, append(readings,
		reading{"\xff\xfec\x00o\x00r\x00e\x00s\x00\n\x002\x00", "cores / 2", ""},
		reading{"task_file\nm\xfcde.csv", "task_file / müde.csv", "Windows-1252"},
		reading{"task_file,cores\n\"a, b.csv\",2\nit's 'x',4", "task_file|cores / a, b.csv|2 / it's 'x'|4", ""},
		reading{"task_file\tcores\nmy tasks.csv\t2", "task_file|cores / my tasks.csv|2", ""},
	))
	check(t, model, []reading{
		{"Exec Ratio  Horizon (s)  cores per domain\n50 %  10 ms  2",
			"exec_ratio|horizon_ms|cores_per_domain / 0.5|10|2", ""},
		{"\"Horizon\n(s)\",cores\n1,2", "horizon_ms|cores / 1000|2", ""},
	})
	check(t, nil, []reading{{"n size\n4 s\n8 m", "n|size / 4|s / 8|m", ""}})
}

func TestLinesAroundTheTable(t *testing.T) {
	const table = "policy,cores,utilization\nla-dvs,2,0.5\nstatic,4,0.75\n"
	const aligned = "policy cores utilization\nla-dvs 2 0.5\nstatic 4 0.75\n"
	const title = "taken as a title, and not as a header or a row: line 1"
	checkBoth(t, []reading{
		{"Designs\n" + table, two, title},
		{"Designs,,\n,,\n" + table, two, title},
		{"Cores and policy\n2024-05-01\n" + table, two, title + ", 2"},
		{"Sweep of cores, policy, and more\n" + table, two, title},
		{"Author:,Ann,\nVersion,2,\n" + table, two, title + ", 2"},
		{"Note: a draft\n" + table, two, title},
		{"Designs\n" + aligned, two, title},
		{"Our new designs\n\n" + aligned, two, title},
		{"Designs\npolicy,mode\nstatic,a\nla-dvs,b", "policy|mode / static|a / la-dvs|b", title},
		{"Designs\n\ncores\n2\n4", "cores / 2 / 4", title},
		{"cores,gain\n2,1\ncores,gain\n4,1", "cores|gain / 2|1 / 4|1", "are read as one table: line 3"},
		{table + "#static,8,0.5", two, "though they look like rows: line 4"},
		{table + "-,-,-", two, "taken as rulers"},
		{"|cores|\n|-|\n|2|\n\nAs in table 3.", "cores / 2", "text under the table"},
		{"cores,mode\n2,a # best", "cores|mode / 2|a", "taken as a remark"},
		{"mode,cores\n\"#1\",2", "mode|cores / #1|2", ""},
	})
	check(t, model, []reading{{"# " + aligned, two, ""}, {"# made today\n#" + table, two, ""}})
	check(t, nil, []reading{
		{"# " + aligned, two, "the comment on line 1 is taken for the header"},
		{"policy,speed\nedf,auto\nrm,0.5", "policy|speed / edf|auto / rm|0.5", "read as text"},
		{"Top speed,mode\nauto,a\n0.5,b", "Top speed|mode / auto|a / 0.5|b", "read as text"},
		{"Designs, first round\n\nmode,gain\na,1", "mode|gain / a|1", title},
		{"a,b\nauto,auto\n1,2", "a|b / auto|auto / 1|2", "read as text"},
		{"Design table\ncores gain\n1 2", "f:2: this line has only words", ""},
	})
}

func TestOneColumn(t *testing.T) {
	checkBoth(t, []reading{
		{"cores\n2\n\n4\n", "cores / 2 / 4", "not taken as blank cells: line 3"},
		{"cores\n#DIV/0!\n4", `f:2: cores: "#DIV/0!" is a spreadsheet's error`, ""},
		{"cores mode\n#N/A a\n4 b", `f:2: cores: "#N/A" is a spreadsheet's error`, ""},
		{"utilization;\n0,5;\n0,75;", "utilization / 0.5 / 0.75", ""},
		{"policy\nstatic\nla-dvs", "policy / static / la-dvs", ""},
		{"cores\n2\n4,static", "f:3: the header on line 1 has 1 cell, and this row has 2", ""},
		{"utilization,\n0,5", `f:2: "5" is in a column with no heading`, ""},
	})
	check(t, model, []reading{
		{"Exec ratio\n0,5\n\"0,75\"", "exec_ratio / 0.5 / 0.75", ""},
		{"period_menu_ms\n1,2,5\n\"10, 20\"", "period_menu_ms / 1,2,5 / 10,20", ""},
		{"task_file\nmy tasks 2.csv", "task_file / my tasks 2.csv", ""},
	})
	check(t, nil, []reading{
		{"load\n0,5\n1", "load / 0.5 / 1", `"0,5" is read as 0.5`},
		{"flags\n-O2 -g\n-j 4", "flags / -O2 -g / -j 4", "the one column"},
		{"speed\n0.5\nauto\n0.7", "speed / 0.5 / auto / 0.7", "read as text"},
	})
}

func TestSideways(t *testing.T) {
	const sideways = "read sideways"
	check(t, model, []reading{
		{"policy,la-dvs,static\ncores,2,4\nutilization,0.5,0.75", two, sideways},
		{"Table 1\n| Parameter | A | B |\n|-|-|-|\n| policy | la-dvs | static |\n| cores | 2 | 4 |\n" +
			"| utilization | 0,5 | 0,75 |", two, sideways},
		{"gain 1 2\nHorizon (s) 1 2", "gain|horizon_ms / 1|1000 / 2|2000", sideways},
		{"cores,2,4\nutilization,0.5", "f:2: the table is read sideways, and this line has 2 cells", ""},
		{"cores,2,4\nutilization,0.5,x", `f:2: utilization: "x" is not a number`, ""},
		{"Cores and more\ngain,x\n1,2", "gain|x / 1|2", "taken as a title"},
		{"name,cores\npolicy,2\nwarm,4", "cores / 2 / 4", "left out"},
	})
	check(t, nil, []reading{
		{"cores,2,4\nload,0.5,0.7", "f:1: there is no header", ""},
		{"cores,2,4\npolicy,a,b\nload,0.5,0.7", "f:1: this line looks like a row", ""},
	})
}

func TestFaultyTables(t *testing.T) {
	checkBoth(t, []reading{
		{" \n", "f:1: the file is empty", ""},
		{"PAR1\x00\x01", "f:1: the file is not a text file", ""},
		{"PK\x03\x04", "f:1: it is a damaged archive", ""},
		{"<table>", "f:1: XML and HTML are not read", ""},
		{"cores & gain \\\\\n2 & 1 \\\\", "f:1: a table in LaTeX is not read", ""},
		{"# only this", "f:1: there is no header, and there are no rows", ""},
		{"static,2\nla-dvs,4", "f:1: there is no header", ""},
		{"a=1,b=x\na=2,b=y", "f:1: there is no header", ""},
		{"static 2\nla-dvs 4", "f:1: there is no header", ""},
		{"2,0.5\ncores,utilization\n4,0.7", "f:1: this line looks like a row", ""},
		{"Designs\ncores,policy\n", "f:2: there are no rows under the header", ""},
		{"cores,utilization\n1,0,5\n2,0,7", "f:2: the header on line 1 has 2 cells, and this row has 3", ""},
		{"cores,utilization\n2,0.5\n4", "f:3: the header on line 1 has 2 cells, and this row has 1", ""},
		{"cores gain mode\n2 1 a\n4   b", "f:3: the header on line 1 has 3 cells, and this row has 2", ""},
		{"cores,mode\n2,\"a\n4,\"b\n", "f:2: a quote on this line is never closed", ""},
		{"cores,mode\n2,\"a\n4,b\"\n", `f:2: mode: "a\n4,b" has a line break`, ""},
		{"cores,gain\n2,1\ngain,cores\n1,4", "f:3: this line has the headings in another order", ""},
		{"cores,gain,cores\n1,2,3", `f:1: the columns "cores" and "cores" both give cores`, ""},
		{"cores,gain\n2,1\nTotal,1", `f:3: the last row, "Total", looks like one of totals`, ""},
		{",cores\na,2\nSubtotal:,2\nb,4", `f:3: the row "Subtotal:" looks like one of totals`, ""},
		{"op,cores\nmax,2\nsum,4", "op|cores / max|2 / sum|4", ""},
	})
	check(t, model, []reading{
		{"cores gain\n1 1 000\n2 2 000", "f:2: the header on line 1 has 2 cells, and this row has 3", ""},
		{"policy,preemption\nstatic,full,x\nla-dvs,none,y", "f:2: the header on line 1 has 2 cells", ""},
	})
	check(t, nil, []reading{{"a,b\n2;0,5", "f:2: this row has semicolons", ""}})
}
