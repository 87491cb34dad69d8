package power

import (
	"os"
	"reflect"
	"strings"
	"testing"
)

func TestCorrectionsOfTables(t *testing.T) {
	// XlsxWriter made it: the speeds are shown in percent, the powers in "milliwatts", and the cpu is merged.
	workbook, err := os.ReadFile("testdata/formatted.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	// Here only the idle power of the other cpu is merged.
	mergedElsewhere, err := os.ReadFile("testdata/merged-idle.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	want, _ := FromTable([]OperatingPoint{{Frequency: 0.57, ActiveW: 0.33}, {Frequency: 1, ActiveW: 0.79}})
	for _, c := range []struct{ text, rows, corrections string }{
		{string(workbook), "cpu=big", "number-formats merged-cells"},
		{"Speed (%),power\n0.57,0.33\n1,0.79", "", ""},
		{string(mergedElsewhere), "cpu=big", ""},
		{"speed,power\n57%,0.33\n100%,0.79", "", ""},
		{"- {speed: 0.57, power_mw: 330}\n- {speed: 1, power_mw: 790}", "", ""},
	} {
		model, _, err := ParseWith("chip", []byte(c.text), ReadOptions{Rows: c.rows})
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(model.levels, want.levels) {
			t.Errorf("%.60q: got %v, want %v", c.text, model.levels, want.levels)
		}
		if got := strings.Join(model.Corrections(), " "); got != c.corrections {
			t.Errorf("%.60q: got the corrections %q, want %q", c.text, got, c.corrections)
		}
	}
	for text, want := range map[string]string{
		"f,Power (%)\n1,50":                          `unknown unit "%"`,
		"f,power,Idle (%)\n1,2,1":                    `unknown unit "%"`,
		"Speed (%),power\n50%,1\n100,2":              "only some cells",
		"f\tPower drawn (mW)\tNote\n1\t330\tat rest": "no active power column",
	} {
		if _, _, err := Parse("chip", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
