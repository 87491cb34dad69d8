package format_test

import (
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// BenchmarkWorstInputs reads files of 16 MiB, the limit, that are made to be slow. A fuzzer does not get that far.
func BenchmarkWorstInputs(b *testing.B) {
	fill := func(start, piece, end string) []byte {
		return []byte(start + strings.Repeat(piece, (1<<24-len(start+end))/len(piece)) + end)
	}
	for name, data := range map[string][]byte{
		"empty rows":     fill("T,C\n", ",,,,,,,,,,,,,,,,\n", ""),
		"comments":       fill("T,C\n", `#"a",`+strings.Repeat("1", 400)+"\n", ""),
		"titles":         fill("", "exec time,period x;wcet y|a b\n", ""),
		"wide titles":    fill("", strings.Repeat("timetimetime (a) ", 3000)+"\n", ""),
		"wide rows":      fill("T C"+strings.Repeat(" x", 5000)+"\n", strings.Repeat("1 us ", 5002)+"\n", ""),
		"open brackets":  fill("T C\n", "# "+strings.Repeat("( ", 30000)+"\n", ""),
		"long numbers":   fill("T;C;D;offset;bcet;acet\n", strings.Repeat(strings.Repeat("0", 97)+"1;", 6)+"\n", ""),
		"lists":          fill("T,C,job_work\n", "1,1,"+strings.Repeat("1 ", 30000)+"\n", ""),
		"JSON values":    fill(`{"tasks":[`, "1,", "1]}"),
		"JSON comments":  fill("{", "/*", ""),
		"JSON keys":      fill(`{"tasks":{"a":{`, `"some key to be noted":1,`, "}}}"),
		"JSON threads":   fill(`{"tasks":{`, `"a long name for this thread":{"instance":0},`, "}}"),
		"JSON entries":   fill("[", `{"T":1,"C":1,"x":{"y":[1]}},`, "]"),
		"JSON depth":     fill("[", strings.Repeat(`{"T":`, 9000)+"1"+strings.Repeat("}", 9000)+",", "]"),
		"YAML entries":   fill("", "- {T: 1, C: 1}\n", "")[:1<<22],
		"XML depth":      fill("<simulation>", "<a"+strings.Repeat(" ", 40)+">", ""),
		"XML attributes": fill("<simulation", ` some_attribute="1"`, "/>"),
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, _ = taskset.Parse("f", data) // most are refused
			}
		})
	}
}
