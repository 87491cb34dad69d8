package usererr

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestAnErrorHasItsPlaceAndItsCause(t *testing.T) {
	for place, want := range map[Place]string{"s.yaml:3": "s.yaml:3: no file: EOF", "": "no file: EOF"} {
		err := place.Errorf("no file: %w", io.EOF)
		if err.Error() != want || !errors.Is(err, Err) || !errors.Is(err, io.EOF) {
			t.Errorf("got %q, want %q as bad input with its cause", err, want)
		}
		if note := place.Notef("no file: %s", "EOF"); note.String() != want || note.Text != "no file: EOF" {
			t.Errorf("got the note %#v, want %q", note, want)
		}
	}
}

func TestUnknownSuggestsAName(t *testing.T) {
	for _, c := range []struct{ name, valid, want string }{
		{"sise", "size", `unknown key "sise"; the nearest is "size"`},
		{"REPS", "seed reps", `unknown key "REPS"; the nearest is "reps" (valid: seed, reps)`},
		// A prefix wins over a name that takes two edits.
		{"hor", "fog horizon", `unknown key "hor"; the nearest is "horizon" (valid: fog, horizon)`},
		{"x", "", `unknown key "x"`},
		{"m", "a b c d e f g h i j k l mm", `unknown key "m"; the nearest is "a"`},
	} {
		if got := Unknown("key", c.name, strings.Fields(c.valid)); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestShellQuotesOnlyWhatItMust(t *testing.T) {
	got := Shell("--set", "x=1,2", "a b", "it's", "", "*.csv")
	if want := `--set x=1,2 'a b' 'it'\''s' '' '*.csv'`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
