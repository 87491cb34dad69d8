package power

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

func near(got, want, relative float64) bool { return math.Abs(got-want) <= relative*math.Abs(want) }

func TestPublishedValues(t *testing.T) {
	m := Default()
	for _, want := range []Level{
		{Speed: m.MinSpeed(), DynamicW: 0.0423229367957, StaticW: 0.144367040652}, {Speed: 0.4, DynamicW: 0.255575822223, StaticW: 0.284344563045},
		{Speed: 0.7, DynamicW: 0.684317076267, StaticW: 0.474278255480}, {Speed: 1, DynamicW: 1.32711780784, StaticW: 0.715536776704},
	} {
		if got := m.At(want.Speed); !near(got.DynamicW, want.DynamicW, 1e-9) || !near(got.StaticW, want.StaticW, 1e-9) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	if !near(m.MinSpeed(), 0.127563465867, 1e-11) || !near(m.EfficientSpeed(0), 0.263, 2e-3) || !near(m.EfficientSpeed(0.1), 0.382, 2e-3) {
		t.Errorf("speeds %v, %v, %v", m.MinSpeed(), m.EfficientSpeed(0), m.EfficientSpeed(0.1))
	}
}

func TestPiecesFollowTheEquations(t *testing.T) {
	steep := CMOS70nm()
	steep.VddMinV, steep.Exponent = 0.36, 2
	for _, constants := range []CMOS{CMOS70nm(), steep} {
		m, err := FromCMOS(constants)
		if err != nil {
			t.Fatal(err)
		}
		for speed := m.MinSpeed(); speed <= 1; speed *= 1.0007 {
			dynamicW, staticW := constants.watts(speed)
			if got := m.At(speed); !near(got.DynamicW, dynamicW, 2e-9) || !near(got.StaticW, staticW, 2e-9) {
				t.Fatalf("at %v: %+v, want %v and %v", speed, got, dynamicW, staticW)
			}
		}
	}
}

func TestTable(t *testing.T) {
	// The point at 600 lies above the chord of its neighbours.
	m, err := FromTable([]OperatingPoint{{1000, 2, 0.4, true}, {200, 0.3, 0.1, true}, {400, 0.5, 0.2, true}, {600, 1.5, 0.3, true}})
	if err != nil {
		t.Fatal(err)
	}
	for speed, want := range map[float64]float64{0.2: 0.2, 0.21: 0.4, 0.3 + 0.1: 0.4, 0.4 + 1e-8: 0.6, 0.99: 1} {
		if got := m.At(speed).Speed; !near(got, want, 1e-9) {
			t.Errorf("speed %v runs at %v, want %v", speed, got, want)
		}
	}
	if got := m.At(0.4); got != (Level{0.4, 0.3, 0.2, 0.2}) || m.EfficientSpeed(0) != 0.4 || m.EfficientSpeed(1) != 1 {
		t.Errorf("%+v, efficient at %v and %v", got, m.EfficientSpeed(0), m.EfficientSpeed(1))
	}
	for speed, want := range map[float64]float64{0.2: 0.25, 0.4: 0.5, 0.6: 1, 1: 2} {
		if got := m.EnvelopeW(speed, 0); !near(got, want, 1e-12) {
			t.Errorf("envelope at %v = %v, want %v", speed, got, want)
		}
	}
}

func TestParse(t *testing.T) {
	table, _ := FromTable([]OperatingPoint{{600, 0.33, 0.085, true}, {1200, 0.79, 0.145, true}})
	constants := CMOS70nm()
	constants.CeffF, constants.VddMaxV = 0.5e-9, 0.9
	cmos, _ := FromCMOS(constants)
	for text, want := range map[string]*Model{
		"frequency,active,idle\n600,0.33,0.085\n1200,0.79,0.145\n":                                   table,
		"My chip\r\nIdle (mW);Active power [mW];Freq (GHz);Vdd\r\n145;790;1,2;1\r\n85;330;0,6;1\r\n": table,
		"f  power  idle\n600MHz  330 mW  85mW\n1.2GHz 0.79 0.145":                                    table,
		"# tuned\nceff_f: 0.5e-9\nVdd_max = 900 mV  # lower\n":                                       cmos,
		"name;value\nCeff;0,5 nF\nvdd_max_v;0,9\n":                                                   cmos,
		`{"ceff_f": 5e-10, "vdd_max_v": 0.9}`:                                                        cmos,
	} {
		if got, _, err := Parse("chip", []byte(text)); err != nil || !reflect.DeepEqual(got, want) {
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
		if _, _, err := Parse("chip", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestJejurikar70nm(t *testing.T) {
	m := Jejurikar70nm()
	if critical, idleW := m.EfficientSpeed(0), m.LeastIdleW(); math.Abs(critical-0.410) > 5e-4 || math.Abs(idleW-0.244) > 5e-4 || len(m.levels) != 11 {
		t.Errorf("the critical speed is %v, and an idle core draws %v W", critical, idleW)
	}
}
