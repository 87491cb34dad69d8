package hardware

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

const oneCluster = `clusters:
  - name: big
    cores: 2
    points:
      - {speed: 1, active_w: 1, idle_w: 0.1, cluster_w: 0.08}
    core_sleep:
      - {name: down, power_w: 0.01, wake_ms: 1, wake_mj: 0.09}
`

func TestAChipIsTheSameHoweverItIsWritten(t *testing.T) {
	want, notes, err := Parse("c", []byte(oneCluster))
	if err != nil || notes != nil || want.Cores() != 2 || want.Clusters[0].BreakEvenMs(0) != 2 {
		t.Fatal(want, notes, err)
	}
	for name, text := range map[string]string{
		"JSON": `{"clusters": [{"name": "big", "cores": 2, ` +
			`"points": [{"speed": 1, "active_w": 1, "idle_w": 0.1, "cluster_w": 8e-2}],` + "\n\t" +
			`"core_sleep": [{"name": "down", "power_w": 0.01, "wake_ms": 1, "wake_mj": "0.09"}]}]}`,
		"Windows":   "\ufeff" + strings.ReplaceAll(oneCluster, "\n", "\r\n"),
		"capitals":  strings.NewReplacer("active_w", "Active_W", "cores", "CORES").Replace(oneCluster),
		"residency": strings.Replace(oneCluster, "wake_mj: 0.09", "residency_ms: 2", 1),
	} {
		got, notes, err := Parse("c", []byte(text))
		if err != nil || notes != nil {
			t.Fatalf("%s: %v, %v", name, notes, err)
		}
		state := &got.Clusters[0].CoreSleep[0]
		state.WakeMJ = math.Round(state.WakeMJ*1e12) / 1e12
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
	if _, notes, err := Parse("c", []byte(Starter)); err != nil || notes != nil {
		t.Errorf("the starter: %v, %v", notes, err)
	}
}

func TestFaultsAreNamedWithTheirLines(t *testing.T) {
	for _, c := range []struct {
		old, new, want string
		refused        bool
	}{
		{"active_w: 1", "active_mw: 1000", "c:5: active_mw has another unit than is read; write active_w, in W", true},
		{"wake_ms: 1", "wake_us: 1000", "c:7: wake_us has another unit than is read; write wake_ms, in ms", true},
		{"wake_mj: 0.09", "wake_uj: 90", "write wake_mj, in mJ", true},
		{"wake_ms: 1", "wake_ms: 1 ms", `c:7: wake_ms is "1 ms"; it must be a bare number, in ms`, true},
		{"speed: 1", "speed: 1024", "c:5: speed is 1024", true},
		{
			oneCluster, "/dts-v1/;\n/ {\n\tcpus: cpus {};\n};",
			"c: a device tree is not read; a chip file is YAML or JSON", true,
		},
		{oneCluster, "\xd0\x0d\xfe\xed\x00\x00\x00\x48", "c: a device tree is not read", true},
		{oneCluster, "[cpu]\nspeed = 1", "a chip file", true},
		{
			"    core_sleep", "      - {speed: 2, active_w: 0.5}\n    core_sleep",
			"c:5: this point draws more than the faster one on line 6", false,
		},
		{"speed: 1, ", "", "c:5: this point has no speed", true},
		{"    cores: 2\n", "", "c:2: this cluster has no cores", true},
		{"idle_w: 0.1", "idle_w: 100", "c:5: active_w (1) must be above 0, and at least idle_w", true},
		{"idle_w: 0.1", "idle_w: 0,1", "c:5: a comma has cut a number in two", true},
		{"core_sleep", "core_slep", `c:6: unknown key "core_slep"`, true},
		{"wake_mj: 0.09", "wake_mj: 0.09, residency_ms: 2", "c:7: give wake_mj or residency_ms", true},
		{"wake_mj: 0.09", "residency_ms: 0.5", "c:7: residency_ms (0.5) is less than wake_ms", true},
		{"    cores", "\tcores", "c:3: a tab", true},
		{"clusters", "cluster", `has a list "clusters"`, true},
		{"active_w: 1", "active_w: 1000", "c:5: WARNING: active_w is read as 1000 W", false},
		{"wake_ms: 1", "wake_ms: 1200", "c:7: WARNING: wake_ms is read as 1200 ms", false},
		{"idle_w: 0.1, ", "", "c:5: this point has no idle_w", false},
		{"power_w: 0.01", "power_w: 0.1", "c:7: this sleep state can never pay", false},
		{
			"0.09}\n", "0.09}\n      - {name: worse, power_w: 0.02, wake_ms: 2, wake_mj: 0.1}\n",
			`c:8: the sleep state "worse" can never pay`, false,
		},
		{
			"0.09}\n", "0.09}\n    cluster_sleep: {power_w: 0.08, wake_ms: 2, wake_mj: 0}\n",
			"c:8: this sleep state can never pay", false,
		},
	} {
		_, notes, err := Parse("c", []byte(strings.Replace(oneCluster, c.old, c.new, 1)))
		said := strings.Join(notes, "\n")
		if err != nil {
			said = err.Error()
		}
		if !strings.Contains(said, c.want) || (err != nil) != c.refused {
			t.Errorf("%q: got %q, want %q", c.new, said, c.want)
		}
	}
}

func TestBuiltInChipsBreakEvenAtTheirResidencies(t *testing.T) {
	for chip, want := range map[*Chip][3]float64{JunoR0(): {6, 2, 2.5}, HiKey960(): {8, 1.5, 3.5}} {
		for _, c := range chip.Clusters {
			got := [3]float64{
				float64(chip.Cores()), c.BreakEvenMs(0), c.ClusterSleep.BreakEvenMs(c.Points[0].ClusterIdleW),
			}
			if math.Abs(got[0]-want[0])+math.Abs(got[1]-want[1])+math.Abs(got[2]-want[2]) > 1e-12 {
				t.Errorf("%s: got %v, want %v", c.Name, got, want)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(Starter))
	f.Add([]byte(`{"clusters": [{"cores": 1, "points": {"speed": 1, "active_w": 1}}]}`))
	f.Add([]byte("clusters: &a [*a]"))
	f.Fuzz(func(t *testing.T, data []byte) {
		chip, _, err := Parse("c", data)
		if err == nil && !(chip.EnvelopeW(chip.Capacity()/2) >= 0) {
			t.Errorf("%+v", chip)
		}
	})
}
