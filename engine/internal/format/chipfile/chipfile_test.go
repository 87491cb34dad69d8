package chipfile

import (
	"strings"
	"testing"
)

// readWake reads an object that has only the key wake_ms. It returns the number, and the error or the notes.
func readWake(text string) (ms float64, said string) {
	root, err := ReadDocument("f", text)
	if err != nil {
		return 0, err.Error()
	}
	r := &Reader{Path: "f"}
	ms = r.Object(root, "it", "wake_ms").Assumed("wake_ms", 3)
	if r.Err != nil {
		return 0, r.Err.Error()
	}
	return ms, strings.Join(r.Notes, "\n")
}

func TestKeysAndNumbers(t *testing.T) {
	for _, c := range []struct {
		text string
		ms   float64
		said string
	}{
		{"Wake-MS: 1.5", 1.5, ""},
		{`{"wake_ms": "2",}`, 2, ""},
		{"{wake_ms: 2}", 2, ""},
		{"{}", 3, "f:1: it has no wake_ms, which is taken as 3"},
		{"wake_ms: 60", 60, "f:1: WARNING: wake_ms is read as 60 ms, which is a lot; is it in µs?"},
		{"wake_us: 2", 0, "f:1: wake_us has another unit than is read; write wake_ms, in ms"},
		{"wake_ms: 1\nwake ms: 2", 0, "f:2: wake_ms is also on line 1"},
		{"wake_ms: inf", 0, `f:1: wake_ms is "inf"; it must be a bare number, in ms`},
		{"wake_ms: -1", 0, "f:1: wake_ms is -1; it must be from 0 to 10^9"},
		{"[1]", 0, "f:1: it must have keys and values: wake_ms"},
		{"# nothing", 0, "f is empty"},
		{"a: 1\n---\nb: 2", 0, "f:2: a second document starts here; give each chip a file of its own"},
		{"a: 1\n```", 0, "f:2: this line is Markdown's; delete it"},
		{"a: [", 0, "f is not valid YAML or JSON; " + Formats},
	} {
		if ms, said := readWake(c.text); ms != c.ms || said != c.said {
			t.Errorf("%q: got %g and %q, want %g and %q", c.text, ms, said, c.ms, c.said)
		}
	}
}
