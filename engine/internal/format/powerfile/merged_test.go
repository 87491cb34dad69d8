package powerfile_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/power"
)

func TestSeveralClustersInOneTableGetAWarning(t *testing.T) {
	const rising = "cluster,freq,power\nlittle,400,0.1\nlittle,800,0.2\nbig,900,0.7\nbig,1800,2\n"
	for _, c := range []struct {
		text, rows string
		want       []string
	}{
		{rising, "", []string{`"cluster" names little | big, and all their rows are read as the points of one core`}},
		{rising, "cluster=big", nil},
		{strings.Replace(rising, "cluster", "uarch", 1), "", []string{`power_rows="uarch=little"`}},
		{"CPU ID,freq,power\n0,400,0.1\n0,800,0.2\n4,900,0.7\n", "", []string{`power_rows="CPU_ID=0"`}},
		{"cpu,freq,power\nA53,400,0.1\n,800,0.2\nA72,900,0.7\n", "", []string{"names A53 | A72"}},
		{
			"freq,power\n400,0.1\n1000,0.2\n900,0.7\n1800,2\n", "", []string{
				"power falls from 0.7 on line 4 to 0.2 on line 3",
			},
		},
		{
			"freq,capacity,power\n400,100,0.1\n1000,250,0.8\n900,500,0.7\n", "", []string{
				"speed falls from 500 on line 4",
			},
		},
		{"speed,power\n1,0.5\n0.5,0.6\n", "", []string{"though the speed rises"}},
		{"freq,power\n400,0.1\n800,0.3\n600,0.2\n900,0.7\n", "", []string{"the frequency starts anew on line 4"}},
		{"freq,power\n400,0.1\n800,0.3\n900,0.7\n600,0.2\n", "", nil},
		{"name,volts,freq,power\nlow,0.9,400,0.1\nmid,0.9,800,0.1\nhigh,1.1,900,0.7\ntop,1.1,1800,2\n", "", nil},
		{"cpu,freq,power\nbig,900,0.7\nbig,400,0.1\n", "", nil},
	} {
		_, notes, err := power.ParseWith("chip", []byte(c.text), power.ReadOptions{Rows: c.rows})
		warnings := slices.DeleteFunc(notes, func(note string) bool { return !strings.Contains(note, "WARNING: ") })
		if err != nil || !slices.EqualFunc(warnings, c.want, strings.Contains) {
			t.Errorf("%q: got %q and %v, want %q", c.text, warnings, err, c.want)
		}
	}
}
