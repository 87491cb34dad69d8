package taskset

import (
	"strings"
	"testing"
)

const schedcat = `<?xml version="1.0"?><taskset><properties count="2"/>
<task period="10000" wcet="2500" id="a" partition="1"/><task period="20000" wcet="600" deadline="8000" wss="4" partition="0"/></taskset>`

// checkParse wants tasks that the engine takes, or an error that names the file.
func checkParse(t *testing.T, data []byte, options ReadOptions) {
	file, err := ParseWith("f", data, options)
	if err == nil && Check(file.Tasks) != nil || err != nil && !strings.HasPrefix(err.Error(), "f") {
		t.Errorf("%+v, %v", file, err)
	}
}

func FuzzTable(f *testing.F) {
	for _, text := range []string{
		cleanTable, "# T C\n10 2 # x\n", "sep=;\nTask;Execution Time (us);P\n;us;ms\n\"a\nb\";2,5;1 000\n", "T|10|20\nC|1|2\n",
		"period,wcet,arrival_times,job_work,priority,core\n10,2,0 15.5,1 2,3,0\n#REF!,1\n",
	} {
		f.Add([]byte(text), "", "")
		f.Add([]byte(text), "- wcet period", "us")
	}
	f.Fuzz(func(t *testing.T, data []byte, columns, unit string) { checkParse(t, data, ReadOptions{columns, unit}) })
}

func fuzzText(f *testing.F, seeds ...string) {
	for _, text := range seeds {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkParse(t, data, ReadOptions{}) })
}

func FuzzXML(f *testing.F) { fuzzText(f, simSo, schedcat) }

func FuzzRTApp(f *testing.F) { fuzzText(f, rtApp) }

func FuzzList(f *testing.F) {
	fuzzText(f, jsonList, yamlList, "unit: us\na: &a {timing: {rate_hz: 5, U: 2%}, J: [1]}\nb: {<<: [*a], C: {min: 1, max: 2}}")
}

func FuzzWorkbook(f *testing.F) {
	f.Add(`<row r="3" hidden="1"><c r="A3"><v>10</v></c><c s="0" t="n"><f>1</f><v>2</v></c><c t="s"><v>0</v></c></row>`, []byte(nil))
	f.Add("", []byte(book{sheets: []string{"T|C", "T|C|D\n10|2@0.0,\"us\"|=8\n20|3@0%"}, merged: "C2:C3"}.String()))
	f.Add("", workbookOf(`<row><c><v>10</v></c><c><v>1</v></c></row>`))
	f.Fuzz(func(t *testing.T, sheetData string, archive []byte) {
		checkParse(t, workbookOf(sheetData), ReadOptions{})
		checkParse(t, archive, ReadOptions{})
	})
}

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
		"workbook":       workbookOf(strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 380_000)),
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, _ = Parse("f", data) // most are refused
			}
		})
	}
}
