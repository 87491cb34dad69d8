package powerfile_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/power"
)

const twoTables = "cpu,freq,workload,power\nbig,600,video decode,0.33\nbig,1200,video decode,0.79\nbig,600,idle,0.1\n" +
	"big,1200,idle,0.2\n"

func TestTablesAsPeopleWriteThem(t *testing.T) {
	want,
		_ := power.FromTable([]power.OperatingPoint{{Frequency: 600, ActiveW: 0.33}, {Frequency: 1200, ActiveW: 0.79}})
	for text, rows := range map[string]string{
		"CPU Frequency (kHz),Total Power (mW)\n600000,330\n1200000,790":    "",
		"MHz,V,mW\n600,0.9,330\n1200,1.1,790":                              "",
		"clock_mhz,avg_power_w\n600,0.33\n1200,0.79":                       "",
		"freq,speed,power\n700,0.5,0.33\n1000,1,0.79":                      "",
		"Table 2\nf (MHz);600;1200\nVdd;0,9;1,1\nP (W);0,33;0,79":          "",
		"| Frequency | 600 | 1200 |\n|---|---|---|\n| Power | .33 | .79 |": "",
		twoTables: "CPU=big workload=video decode",
	} {
		if got, _, err := power.ParseWith("chip", []byte(text), power.ReadOptions{Rows: rows}); err != nil ||
			!reflect.DeepEqual(got, want) {
			t.Errorf("%q: another model, or %v", text, err)
		}
	}
	if got, _, err := power.Parse("chip", []byte("f,active_mw,idle\n1,300,50")); err != nil || got.At(1).IdleW != 0.05 {
		t.Errorf("an idle power with no unit does not take the active one's: %v", err)
	}
	for rows, want := range map[string]string{
		"":           "from: workload=video decode | idle",
		"workload=x": "workload is one of video decode | idle",
		"load=idle":  "cpu, workload",
		"idle":       "COLUMN=VALUE",
	} {
		if _, _, err := power.ParseWith("chip", []byte(twoTables), power.ReadOptions{Rows: rows}); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", rows, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{twoTables, "f 1 2\npower 1 2\n", "ceff_f: 0.5e-9\nVdd_max = 900 mV",
		`{"k1": 0.06, /* c */}`} {
		f.Add([]byte(text), "workload=idle")
		f.Add([]byte(text), "")
	}
	f.Fuzz(func(t *testing.T, data []byte, rows string) {
		model, _, err := power.ParseWith("chip", data, power.ReadOptions{Rows: rows})
		if err == nil && !(model.MinSpeed() > 0 && model.MinSpeed() <= 1) ||
			err != nil && !strings.HasPrefix(err.Error(), "chip") {
			t.Errorf("%+v, %v", model, err)
		}
	})
}

func TestADeviceTreeIsRefusedByName(t *testing.T) {
	for _, text := range []string{"\xd0\x0d\xfe\xed\x00\x00\x00\x48",
		"&cpu0 {\n\toperating-points = <792000 1100000>;\n};"} {
		if _, _, err := power.Parse("chip", []byte(text)); err == nil ||
			!strings.Contains(err.Error(), "a device tree is not read; a power model is") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestParse(t *testing.T) {
	table, _ := power.FromTable([]power.OperatingPoint{
		{Frequency: 600, ActiveW: 0.33, IdleW: 0.085, HasIdle: true},
		{Frequency: 1200, ActiveW: 0.79, IdleW: 0.145, HasIdle: true},
	})
	constants := power.CMOS70nm()
	constants.CeffF, constants.VddMaxV = 0.5e-9, 0.9
	cmos, _ := power.FromCMOS(constants)
	for text, want := range map[string]*power.Model{
		"frequency,active,idle\n600,0.33,0.085\n1200,0.79,0.145\n":                                   table,
		"My chip\r\nIdle (mW);Active power [mW];Freq (GHz);Vdd\r\n145;790;1,2;1\r\n85;330;0,6;1\r\n": table,
		"f  power  idle\n600MHz  330 mW  85mW\n1.2GHz 0.79 0.145":                                    table,
		"# tuned\nceff_f: 0.5e-9\nVdd_max = 900 mV  # lower\n":                                       cmos,
		"name;value\nCeff;0,5 nF\nvdd_max_v;0,9\n":                                                   cmos,
		`{"ceff_f": 5e-10, "vdd_max_v": 0.9}`:                                                        cmos,
	} {
		if got, _, err := power.Parse("chip", []byte(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: another model, or %v", text, err)
		}
	}
	for text, want := range map[string]string{
		"600,0.3\n1200,0.8\n":              "chip:1: there is no header",
		"f,power\n600,0.3\n600,0.4\n":      "chip:3: the frequency 600 is also on line 2",
		"f,power,idle\n600,0.3,0.5\n":      "chip:2: the idle power",
		"f,power\n600,0.3\n1.2GHz,0.4\n":   "chip:3: only some frequencies have a unit",
		"f,power,idle\n6,3,1\n12,4,\n":     "chip:3: only some rows have an idle power",
		"f;power\n1,200;3\n":               `chip:2: the frequency "1,200" is ambiguous`,
		"k1: 0.06\nk7: 1\n":                `chip:2: unknown constant "k7"`,
		"k1: 0.06\nK1: 1\n":                "chip:2: K1 is also on line 1",
		"vdd_min_v: 0.2\n":                 "not above the threshold voltage",
		"k4: 1e3\n":                        "infinite or too steep",
		"f (rpm),power\n600,0.3\n1200,1\n": `unknown unit "rpm"`,
	} {
		if _, _, err := power.Parse("chip", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
