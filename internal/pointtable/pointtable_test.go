package pointtable

import (
	"fmt"
	"strings"
	"testing"
)

var model = []Param{
	{Name: "policy", Kind: Text, Words: []string{"la-dvs", "static"}},
	{Name: "cores"},
	{Name: "cores_per_domain"},
	{Name: "utilization"},
	{Name: "exec_ratio"},
	{Name: "horizon_ms", Unit: "ms"},
	{Name: "period_min_ms", Unit: "ms"},
	{Name: "speed_change_ms", Unit: "ms"},
	{Name: "speed_change_mj", Unit: "mJ"},
	{Name: "critical_speed", Words: []string{"auto"}},
	{Name: "period_menu_ms", Unit: "ms", Kind: NumberList},
	{Name: "preemption", Kind: Text, Words: []string{"full", "none"}},
	{Name: "response_times", Kind: Text, Words: []string{"off", "on"}},
	{Name: "time_unit", Kind: Text, Words: []string{"ms", "s"}},
	{Name: "task_file", Kind: Text},
	{Name: "warm", Kind: Truth},
}

// A reading is a file with what it must give. The table has bars between its cells, and " / " between its lines.
// An error starts with "f:", and the rest of it is cut off. The notes must have the given words, or be none.
type reading struct{ file, want, note string }

func check(t *testing.T, known []Param, readings []reading) {
	t.Helper()
	for _, r := range readings {
		table, err := Read("f", []byte(r.file), known)
		if err != nil {
			if !strings.HasPrefix(r.want, "f:") || !strings.HasPrefix(err.Error(), r.want) {
				t.Errorf("%.200q with %d known:\n got %v\nwant %s", r.file, len(known), err, r.want)
			}
			continue
		}
		got, notes := textOfTable(table), strings.Join(table.Notes, "\n")
		if got != r.want || !strings.Contains(notes, r.note) || r.note == "" && notes != "" {
			t.Errorf("%.200q with %d known:\n got %s (%s)\nwant %s (%s)",
				r.file, len(known), got, notes, r.want, r.note)
		}
	}
}

// checkBoth wants the same with the model's parameters and with none.
func checkBoth(t *testing.T, readings []reading) {
	t.Helper()
	check(t, model, readings)
	check(t, nil, readings)
}

func textOfTable(t *Table) string {
	lines := []string{strings.Join(t.Names, "|")}
	for _, row := range t.Rows {
		lines = append(lines, strings.Join(row.Cells, "|"))
	}
	return strings.Join(lines, " / ")
}

func TestLines(t *testing.T) {
	table, err := Read("f", []byte("Designs\n\ncores,note\n2,\"two\nlines\"\n# none\n4,\n"), model)
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(table.HeaderLine, table.Rows); got != "3 [{4 [2]} {7 [4]}]" {
		t.Error(got)
	}
}

func manyRows(row string) []byte {
	var text strings.Builder
	text.WriteString("policy,cores,utilization,Horizon (s),exec_ratio,gain,mode,warm\n")
	for i := range 100_000 {
		fmt.Fprintf(&text, row+"\n", 1+i%64, float64(i)/100_003, i)
	}
	return []byte(text.String())
}

func BenchmarkManyRows(b *testing.B) {
	for name, data := range map[string][]byte{
		"plain":  manyRows("la-dvs,%d,%g,%d,0.5,1.25,fast,true"),
		"quoted": manyRows(`"LA-DVS","%d","%g","%d ms","50%%","1,25","fast","TRUE"`),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if table, err := Read("f", data, model); err != nil || len(table.Rows) != 100_000 {
					b.Fatal(err)
				}
			}
		})
	}
}
