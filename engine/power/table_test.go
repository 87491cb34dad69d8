package power

import (
	"reflect"
	"strings"
	"testing"
)

const twoTables = "cpu,freq,workload,power\nbig,600,video decode,0.33\nbig,1200,video decode,0.79\nbig,600,idle,0.1\nbig,1200,idle,0.2\n"

func TestTablesAsPeopleWriteThem(t *testing.T) {
	want, _ := FromTable([]OperatingPoint{{Frequency: 600, ActiveW: 0.33}, {Frequency: 1200, ActiveW: 0.79}})
	for text, rows := range map[string]string{
		"CPU Frequency (kHz),Total Power (mW)\n600000,330\n1200000,790":    "",
		"MHz,V,mW\n600,0.9,330\n1200,1.1,790":                              "",
		"clock_mhz,avg_power_w\n600,0.33\n1200,0.79":                       "",
		"freq,speed,power\n700,0.5,0.33\n1000,1,0.79":                      "",
		"Table 2\nf (MHz);600;1200\nVdd;0,9;1,1\nP (W);0,33;0,79":          "",
		"| Frequency | 600 | 1200 |\n|---|---|---|\n| Power | .33 | .79 |": "",
		twoTables: "CPU=big workload=video decode",
	} {
		if got, _, err := ParseWith("chip", []byte(text), ReadOptions{rows}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: another model, or %v", text, err)
		}
	}
	if got, _, err := Parse("chip", []byte("f,active_mw,idle\n1,300,50")); err != nil || got.At(1).IdleW != 0.05 {
		t.Errorf("an idle power with no unit does not take the active one's: %v", err)
	}
	for rows, want := range map[string]string{
		"": "from: workload=video decode | idle", "workload=x": "workload is one of video decode | idle", "load=idle": "cpu, workload", "idle": "COLUMN=VALUE",
	} {
		if _, _, err := ParseWith("chip", []byte(twoTables), ReadOptions{rows}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", rows, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{twoTables, "f 1 2\npower 1 2\n", "ceff_f: 0.5e-9\nVdd_max = 900 mV", `{"k1": 0.06, /* c */}`} {
		f.Add([]byte(text), "workload=idle")
		f.Add([]byte(text), "")
	}
	f.Fuzz(func(t *testing.T, data []byte, rows string) {
		model, _, err := ParseWith("chip", data, ReadOptions{rows})
		if err == nil && !(model.MinSpeed() > 0 && model.MinSpeed() <= 1) || err != nil && !strings.HasPrefix(err.Error(), "chip") {
			t.Errorf("%+v, %v", model, err)
		}
	})
}

func TestADeviceTreeIsRefusedByName(t *testing.T) {
	for _, text := range []string{"\xd0\x0d\xfe\xed\x00\x00\x00\x48", "&cpu0 {\n\toperating-points = <792000 1100000>;\n};"} {
		if _, _, err := Parse("chip", []byte(text)); err == nil || !strings.Contains(err.Error(), "a device tree is not read; a power model is") {
			t.Errorf("%q: %v", text, err)
		}
	}
}
