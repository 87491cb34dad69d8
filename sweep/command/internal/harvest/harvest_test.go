package harvest

import (
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
)

func read(t testing.TB, text io.Reader, want Want) *Found {
	t.Helper()
	found, err := Read(text, &want)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func lastMatch(t *testing.T, pattern string, text io.Reader) string {
	t.Helper()
	if match := read(t, text, Want{Patterns: []*regexp.Regexp{regexp.MustCompile(pattern)}}).Matches[0]; match != nil {
		return *match
	}
	return "none"
}

func TestTheLastMatchHoweverTheTextWasSaved(t *testing.T) {
	const text = "wait: 1\nwait: 2.5\nend\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, saved := range []string{
		text, "\ufeffwait: 2.5", wide, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"),
	} {
		if got := lastMatch(t, `(?m)^wait: (.*)$`, iotest.OneByteReader(strings.NewReader(saved))); got != "2.5" {
			t.Errorf("%q gives %q", saved, got)
		}
	}
}

func TestAMatchIsWholeWhereverAWindowEnds(t *testing.T) {
	const line = "took 12345.678e+2 ms"
	for _, cut := range []int{windowBytes, windowBytes - overlapBytes, windowBytes - overlapBytes/2} {
		for before := cut - len(line) - 1; before <= cut+1; before += 2 {
			text := strings.Repeat(" ", before) + line + strings.Repeat(" ", windowBytes+overlapBytes-before)
			m := newMatcher([]*regexp.Regexp{
				regexp.MustCompile(`took (\d+(?:\.\d+)?(?:e\+\d+)?)`), regexp.MustCompile(`[1-8][\d.e+]+ ms`),
			})
			_, _ = m.Write([]byte(text[:windowBytes]))
			_, _ = m.Write([]byte(text[windowBytes:]))
			if got := m.finish(); *got[0] != "12345.678e+2" || *got[1] != "12345.678e+2 ms" {
				t.Fatalf("at %d: got %q and %q", before, *got[0], *got[1])
			}
		}
	}
}

func TestObjectsAmongOtherText(t *testing.T) {
	for text, want := range map[string]string{
		`{"a": 1}` + "\n" + `result: {"a": 2, "b": {"c": -1e3}} done`:    "[{a 2} {b.c -1e3}]",
		"{\n  \"a\": NaN,\n  \"l\": [1, {\"x\": 2}],\n  \"t\": \"}\"\n}": `[{a NaN} {t "}"}]`,
		"start {fast\n" + `{"a": true}` + "\n{} {x} \"":                  "[{a true}]",
		`{"a": 1}` + "\n" + `{"message": "done"}`:                        "[{a 1}]",
		`{"\u0061\"": 1}`:                            `[{a" 1}]`,
		`{"a": 1` + "\n" + `{"a": 2}`:                "[{a 2}]",
		`{"a": 1}` + "\n" + `{"a": 2, "b`:            `[{a 1}]{"a": 2, "b`,
		`{"a": oops, "b": {"x": 1}}`:                 `[]{"a": oops`,
		"{\n \"a\": oops,\n \"b\": {\"x\": 1}\n}":    "[]{\n \"a\": oops",
		`{"a": 1,5}`:                                 `[]{"a": 1,`,
		`{"a": None}` + "\n" + `result: {"a": 3}`:    "[{a 3}]",
		`{"a": 3}` + "\n" + `options {"fast": None}`: "[{a 3}]",
		`{"a": 1}` + "\n" + `final: {"a": 2, "z`:     `[{a 1}]{"a": 2, "z`,
		`INFO {"a": 1}` + "\n" + `INFO {"a": ****}`:  `[{a 1}]{"a": `,
		"{'a': 1}": "[]",
	} {
		found := read(t, iotest.OneByteReader(strings.NewReader(text)), Want{All: true})
		if got := fmt.Sprint(found.Object) + found.Broken; got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestKeys(t *testing.T) {
	const text = `[INFO] go` + "\n" + `{"totals": {"served": 3, "by": [7, {"x": "y"}]}, "a.b": 1}` + "\n" +
		`{"totals": {"served": 4}}` + "\n" + `[[5]]`
	keys := []string{"totals.served", "totals.by.1.x", "totals.by", "a.b", "served", "0.0"}
	got := fmt.Sprint(read(t, strings.NewReader(text), Want{Keys: keys}).ByKey)
	if want := `map[0.0:5 a.b:1 totals.by:[...] totals.by.1.x:"y" totals.served:4]`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestABrokenObjectAfterALabelSpoilsItsKey(t *testing.T) {
	for text, isBroken := range map[string]bool{
		`INFO {"w": ****}`: true, `final: {"w": 2, "z`: true, `[{"w":2},{"w":3`: true, `options {"fast": None}`: false,
	} {
		if got := read(t, strings.NewReader(`{"w": 1}`+"\n"+text), Want{Keys: []string{"w"}}); (got.Broken != "") != isBroken {
			t.Errorf("%s: got %+v", text, got)
		}
	}
}

func TestAMatchThatCutsANumberIsFound(t *testing.T) {
	for _, c := range [][3]string{
		{`w: ([\d.]+)`, "w: 1.5e-05", "1.5e-05"}, {`\d+`, "w: -12.75", "-12.75"}, {`w=(\d+)`, "w=12.75 ms", "12.75"},
		{`[\d.]+`, "w -3", "-3"}, {`[\d.]+`, "2e-7", "2e-7"}, {`\d+`, "w .5", ".5"},
		{`w=(\d+)`, "w=12.", ""}, {`\d+`, "run-3", ""}, {`\d+`, "done...3", ""}, {`w=(\d+)\.\d+`, "w=12.75", ""},
		{`w=(\d+)`, "w=12e", ""}, {`w=(\S+)`, "w=-1e3", ""}, {`,(\d+)`, "1,2", ""}, {`w=(\d+)?`, "w=", ""},
	} {
		found := read(t, strings.NewReader(c[1]), Want{Patterns: []*regexp.Regexp{regexp.MustCompile(c[0])}})
		if found.CutFrom[0] != c[2] {
			t.Errorf("%s in %q: got %q, want %q", c[0], c[1], found.CutFrom[0], c[2])
		}
	}
}

func TestPairs(t *testing.T) {
	const text = "a=1\n  b = 2.5  \nc=3, d=4;e=5 f=6\nso g=7\nh=1,5\ni=3 ms\n\x1b[32ma=8\x1b[0m\nj=9\nfinal: j=1"
	got := fmt.Sprint(read(t, iotest.HalfReader(strings.NewReader(text)), Want{All: true}).Pairs)
	if want := "[{a 8} {b 2.5} {c 3} {d 4} {e 5} {f 6} {h 1,5} {i 3 ms} {j final: j=1}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

type endless byte

func (e endless) Read(buffer []byte) (int, error) {
	for i := range buffer {
		buffer[i] = byte(e)
	}
	return len(buffer), nil
}

func TestMemoryIsBounded(t *testing.T) {
	const floodBytes = 24 << 20
	text := io.MultiReader(
		strings.NewReader("b=2\nwait: 3\n"+`{"a": 1, "log": "`), io.LimitReader(endless('x'), floodBytes),
		strings.NewReader(`"}`))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	found := read(t, text, Want{All: true, Patterns: []*regexp.Regexp{regexp.MustCompile(`wait: (\d+)`)}})
	runtime.ReadMemStats(&after)
	if found.Object[0] != (Value{"a", "1"}) || found.Pairs[0] != (Value{"b", "2"}) || *found.Matches[0] != "3" {
		t.Errorf("got %+v", found)
	}
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > floodBytes/2 {
		t.Errorf("%d bytes were allocated", allocated)
	}
}

// Whatever package json reads as an object of numbers, the walker must read alike.
func FuzzObjects(f *testing.F) {
	for _, seed := range []string{`{"a": 1.5e3, "b\n": -2}`, `{"a": [1, {"b": null}]`, "x {\"\r", `{ }`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		found := read(t, strings.NewReader(text), Want{All: true, Keys: []string{"0.a"}})
		var object map[string]float64
		if json.Unmarshal([]byte(text), &object) != nil || len(text) > maxTextBytes || strings.Contains(text, "null") {
			return
		}
		got := map[string]float64{}
		for _, value := range found.Object {
			var number float64
			_ = json.Unmarshal([]byte(value.Text), &number)
			got[string([]rune(value.Name))] = number
		}
		if fmt.Sprint(got) != fmt.Sprint(object) {
			t.Errorf("got %v, want %v", got, object)
		}
	})
}
