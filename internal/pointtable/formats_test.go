package pointtable

import (
	"regexp"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/internal/xlsx/xlsxtest"
)

func book(sheets ...string) string { return xlsxtest.Book{Sheets: sheets}.String() }

func merged(sheet, ranges string) string {
	return xlsxtest.Book{Sheets: []string{sheet}, Merged: ranges}.String()
}

func TestWorkbooks(t *testing.T) {
	const sheet = "policy|cores|utilization\nla-dvs|2|0.5\nstatic|=4|0.75"
	checkBoth(t, []reading{
		{book(sheet), two, ""},
		{merged("Designs\n\n"+sheet, "A1:C1"), two, "taken as a title"},
		{book("Read me\nAsk first", "Parameter|Meaning\ncores|how many\npolicy|which", sheet),
			two, `the sheet "S2" is read`},
		{book("policy;cores;utilization\nla-dvs;2;0,5\nstatic;4;0,75"), two, ""},
		{book("cores|gain|mode\n1e6|1.125|1.125\n2||a"), "cores|gain|mode / 1000000|1.125|1.125 / 2||a", "as text"},
		{book("cores|gain\n2|1\n4"), "cores|gain / 2|1 / 4|", ""},
		{book("cores\n2|the best\n4\n8"), "cores / 2 / 4 / 8", "column 2 (no heading)"},
		{merged("cores|gain\n2|1\n|3", "A2:A3"), "cores|gain / 2|1 / 2|3", ""},
		{merged("cores|gain\n2|1\n\n4|3", "A2:A3 B2:B3"), "cores|gain / 2|1 / 4|3", ""},
		{book("cores|gain\n2|2500@0.0,"), "cores|gain / 2|2.5", "cell B2 holds 2500"},
		{book("cores|gain\n2|45413@d-mmm"), "f:2: gain in cell B2 is formatted as a date", ""},
		{book("cores|gain\n2|="), "f:2: gain in cell B2 is a formula with no saved value", ""},
		{xlsxtest.Book{Sheets: []string{"cores\n=0"}, IsPending: true}.String(),
			"f:2: cores in cell A2 is a formula", ""},
	})
	check(t, model, []reading{
		{book(`Utilization (%)|exec_ratio|horizon_ms` + "\n" + `0.07@0%|0.3@0%|2@0 "seconds"`),
			"utilization|exec_ratio|horizon_ms / 0.07|0.3|2000", ""},
		{book("cores|utilization\n2.5|0,5\n2|1,125"), "cores|utilization / 2.5|0.5 / 2|1.125", ""},
		{book("cores|note\n2|45413@d-mmm"), "cores / 2", "left out"},
		{merged("|cores|2|\n|utilization|0.5@0%|0.75", "C1:D1"), "cores|utilization / 2|0.5 / 2|0.75", "sideways"},
		{merged("gain|Load\n|utilization|exec_ratio\n1|0.5|0.7", "A1:A2 B1:C1"),
			"gain|utilization|exec_ratio / 1|0.5|0.7", "taken as a title"},
	})
}

func TestLists(t *testing.T) {
	const first = `{"policy": "la-dvs", "cores": 2, "utilization": 0.5}`
	const second = `{"cores": 4.0, "policy": "static", "utilization": "0.75"}`
	checkBoth(t, []reading{
		{"[" + first + ",\n" + second + "]", two, ""},
		{"// ours\n[" + first + ",\n" + second + ",]", two, ""},
		{first + "\n" + second, two, ""},
		{`{"v": 1, "old": [{"a": 1}], "points": [` + first + "," + second + "]}", two, "outside the list: v, old"},
		{"- policy: la-dvs\n  cores: 2\n  utilization: .5\n- params: " + second, two, ""},
		{`{"cores": 2}`, "cores / 2", ""},
		{"- {cores: 2}\n- {gain: 007, cores: null}", "cores|gain / 2| / |007", ""},
		{`[{"seed": 12345678901234567891, "warm": true}]`, "seed|warm / 12345678901234567891|true", ""},
		{`[{"seed": 12345678901234567891},]`, `f:1: the key "seed" has more digits than are kept`, ""},
		{"- {cores: 2}\n- {gain: 0,5}", `f:2: the key "5" stands alone after a comma`, ""},
		{"- {cores: [2, 4]}", `f:1: the key "cores" has a list or a map`, ""},
		{"- {cores: 2}\n- 4", "f:2: this entry has no keys", ""},
		{`[{"cores": 2, "cores": 4}]`, `f:1: this entry has the key "cores" twice`, ""},
		{"unit: s\npoints:\n- {cores: 2}", `f:1: the key "unit" is not read`, ""},
		{"a:\n- {cores: 2}\nb:\n- {cores: 4}", "f:3: a second list starts here", ""},
		{`{"cores": [2, 4]}`, "f:1: there is no list of maps", ""},
		{"[{\"cores\": 2},\n{\"cores\": }]", "f:2: not valid JSON", ""},
		{"- cores: 2\n gain: 1\n- cores: 4", "f:1: not valid YAML", ""},
	})
	check(t, model, []reading{
		{"- {Cores: 2, period_menu_ms: [1, 2.5]}\n- {cores: 4, note: [a, b]}",
			"cores|period_menu_ms / 2|1,2.5 / 4|", ""},
	})
}

var (
	startOfError = regexp.MustCompile(`^f:[1-9]\d*: \S`)
	plainNumber  = regexp.MustCompile(`^(-?\d+(\.\d+)?(e-?\d+)?|default|)$`)
)

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"Designs\nname;Policy;Horizon (s);gain\n;;s;\na;STATIC;0,5;30%\n# b\nTotal;;1;1",
		"| cores | period_menu_ms |\n|--|--|\n| 1 000 | 1,2,5 |\n\ntext",
		"# cores warm\n0 2 yes\n1 4 no # b", "cores,2,4\nutilization,\"0,5\",1e-3", "sep=;\n\"a;b\"\n\"1;'2\"",
		"points:\n- {cores: 2, period_menu_ms: [1, 2]}", `[{"a": 1.125}]`, merged("cores|a\n2|1@0%\n|=3", "A2:A3"),
	} {
		f.Add([]byte(seed), true)
		f.Add([]byte(seed), false)
	}
	f.Fuzz(func(t *testing.T, data []byte, isKnown bool) {
		var known []Param
		if isKnown {
			known = model
		}
		table, err := Read("f", data, known)
		if err != nil {
			if !startOfError.MatchString(err.Error()) {
				t.Fatal(err)
			}
			return
		}
		names := slices.Compact(slices.Sorted(slices.Values(table.Names)))
		if len(table.Rows) == 0 || len(names) == 0 || len(names) < len(table.Names) || names[0] == "" {
			t.Fatalf("%+v", table)
		}
		cores := slices.Index(table.Names, "cores")
		for _, row := range table.Rows {
			if row.Line < table.HeaderLine || len(row.Cells) != len(names) ||
				isKnown && cores >= 0 && !plainNumber.MatchString(row.Cells[cores]) {
				t.Fatalf("%+v", table)
			}
		}
	})
}
