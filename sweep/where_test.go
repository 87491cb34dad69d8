package sweep

import (
	"errors"
	"strconv"
	"strings"
	"testing"
)

func whereSpec(expression string) string {
	return "params: {size: [2, 3], method: [a, b], menu: [[1, 2], [1, 2.5, 30]]}\nwhere: " + strconv.Quote(expression)
}

func TestWhere(t *testing.T) {
	for expression, points := range map[string]int64{
		`!(size == 2)`: 4, `method in ["a"] and rate != "auto"`: 4, `method not in ["a", "c"]`: 4, `file == nil`: 8,
		`len(menu) == 2`: 4, `30 in menu`: 4, `menu == [1, 2]`: 4, `menu == "1,2"`: 4, `len(split(menu, ",")) == 3`: 4,
		`max(menu) > size * 10`: 2,
		`size in 3..1000`:       4, `let limit = 2; all(menu, # <= limit)`: 4, `min(size, 5) == 2 and method matches "^a"`: 2,
		`{a: 2, b: 3}[method] == size`: 4,
	} {
		if got := parse(t, toy{}, whereSpec(expression)).Points(); got != points {
			t.Errorf("%s keeps %d points, want %d", expression, got, points)
		}
	}
	doubling := "let a0 = 'xx'; "
	for i := range 40 {
		doubling += "let a" + strconv.Itoa(i+1) + " = [a" + strconv.Itoa(i) + ", a" + strconv.Itoa(i) + "]; "
	}
	for expression, want := range map[string]string{
		`method != "bb"`: `the nearest is "b"`, `"A" == method`: `the nearest is "a"`,
		`method not in ["a", "d"]`: `unknown method "d"`,
		`method startsWith "x"`:    "no method startsWith", `rate != "automatic"`: "rate is a number",
		`size != "2"`: "size is a number",
		`method != 1`: "method is text", `method != size`: "never equals", `menu != 5`: "menu is a list",
		`method == b`: `put the value b in quotes: "b"`, `file != null`: "write nil",
		`len(reduce(1..60, #acc + #acc, "x")) > 0`: "too many steps", doubling + "a40 == a40": "too many steps",
		`len(1..900000) > 0`: "too many steps",
	} {
		if _, err := Parse(t.Context(), toy{}, "s", []byte(whereSpec(expression)), Overrides{}); !errors.Is(err,
			ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %s", expression, err, want)
		}
	}
}

func TestSyntax(t *testing.T) {
	for spec, want := range map[string]string{
		"%YAML 1.2\n---\nname: a":                   "a",
		`{"name": "\ud83d\ude80 \u0041\u0020b"}`:    "🚀 A b",
		"{\"name\"\n\t:\n\"a\", \"reps\": 1E0}":     "a",
		"name: !!str 5":                             "5",
		"name: 'wow!' # really !\nwhere: size != 2": "wow!",
	} {
		if got := parse(t, toy{}, spec).Name(); got != want {
			t.Errorf("%q has the name %q", spec, got)
		}
	}
	aliased := "params: {menu: [&l [" + strings.Repeat("1, ", 50_000) + "1]" + strings.Repeat(", *l", 100_000) + "]}"
	inherited := "params: {menu: [" + strings.Repeat("1, ", 100_000) + "1]}\nstudies:\n"
	for i := range 1000 {
		inherited += "  s" + strconv.Itoa(i) + ":\n"
	}
	for spec, want := range map[string]string{
		"where: !(size == 2)": "s:1: YAML takes a !", "name: é\nwhere: &x ! size == 2": "s:2: YAML takes a !",
		"{name: é, where: ! true}": "YAML takes a !",
		`where: "a" == method`:     "single quotes", "params: &p {size: *p}": "inside its own anchor",
		`{"reps": 1, "reps": 2}`: "duplicate key",
		aliased:                  "past the limit of 4 MiB", inherited: "past the limit of 64 MiB",
	} {
		if _, err := Parse(t.Context(), toy{}, "s", []byte(spec), Overrides{}); !errors.Is(err, ErrBadInput) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", spec, err, want)
		}
	}
}

func TestNotesOnLists(t *testing.T) {
	for values, noted := range map[string]bool{
		"[0,5, 1,5]": true, "[1,25, 2]": true, "[0,05]": true, "[0,1,0,2]": true, "{from: 1, to: 2, step: 5}": true,
		"[0, 5, 1, 5]": false, "[1,2,4]": false, "[0,1]": false, "[0.5,1, 2]": false,
		"{from: 1, to: 1, step: 5}": false,
	} {
		if notes := parse(t, toy{}, "params: {method: b, gain: "+values+"}").Notes(); len(notes) > 0 != noted {
			t.Errorf("%s: the notes are %q", values, notes)
		}
	}
}

func TestFolderKeepsADoubtfulWhere(t *testing.T) {
	dir := t.TempDir()
	plan := parse(t, toy{}, `where: method != "b"`)
	m := *plan.Manifest()
	m.Spec = []byte(strings.Replace(string(m.Spec), `\"b\"`, `\"bb\"`, 1))
	must(t, osFolder(dir).WriteManifest(&m, nil))
	if _, err := Load(t.Context(), toy{}, dir, Overrides{}); err != nil {
		t.Error(err)
	}
}
