package tabletext

import (
	"slices"
	"testing"
)

func TestSplit(t *testing.T) {
	for line, want := range map[string][]string{
		`a,,b`:               {"a", "", "b"},
		`1 , "a , b" , "c"`:  {"1", "a , b", "c"},
		`"say ""a, b""", 2`:  {`say "a, b"`, "2"},
		`5" disk, "a, b", 3`: {`5" disk`, "a, b", "3"},
	} {
		if got := Split(line, ','); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

func TestStyles(t *testing.T) {
	for _, c := range []struct{ seen, digits, want string }{
		{"", "2,5", "2.5"},
		{"", "1 000,5", "1000.5"},
		{"", "1.500", "1.500"},
		{"", "1,500", ""},
		{"-2,5 ms", "1,500", "1.500"},
		{"2,5", "1.500", ""},
		{"2,500", "1,500", ""},
	} {
		var style Style
		style.Observe(c.seen)
		if got, err := style.Plain(c.digits); got != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%s after %s: got %q, %v, want %q", c.digits, c.seen, got, err, c.want)
		}
	}
}

// The test tries every text of up to seven characters that has only these.
func TestShortcutsAgreeWithThePatterns(t *testing.T) {
	var try func(text string)
	try = func(text string) {
		if isSimple(text) {
			parts := Quantity.FindStringSubmatch(text)
			if !slices.Equal(parts, []string{text, text, "", ""}) || grouped.MatchString(text) {
				t.Errorf("%q is taken for simple, and has the parts %q", text, parts)
			}
		}
		for _, next := range "01., " {
			if len(text) < 7 {
				try(text + string(next))
			}
		}
	}
	try("")
}
