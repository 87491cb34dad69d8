package sweep

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestAVariantIsTheRunThatAPlanWouldHave(t *testing.T) {
	path := filepath.Join(t.TempDir(), "input.txt")
	must(t, os.WriteFile(path, []byte("old"), 0o666))
	settings := []string{"method=b", "file=" + path}
	run := mustFind(t, parse(t, toy{}, "{}", settings...), 3)
	variant, err := run.Vary(Change{Param: toySize, Number: 7}, Change{Param: toyFile, Content: []byte("new")})
	must(t, err)
	var content string
	reads := toy{hook: func(_ context.Context, p *Point, _ uint64) error {
		content = string(p.Loaded(toyFile).([]byte))
		return nil
	}}
	got, err := variant.Run(t.Context(), reads)
	must(t, err)

	must(t, os.WriteFile(path, []byte("new"), 0o666))
	want, err := mustFind(t, parse(t, toy{}, "{}", append(settings, "size=7")...), 3).Run(t.Context(), nil)
	must(t, err)
	if content != "new" || string(got.RowJSON(0)) != string(want.RowJSON(0)) {
		t.Errorf("it read %q, and has the row\n%s, not\n%s", content, got.RowJSON(0), want.RowJSON(0))
	}
	if got, want := run.Settings(), settings; !slices.Equal(got, want) {
		t.Errorf("the run itself now has the settings %q, not %q", got, want)
	}
}

func TestAVariantCanBeRefusedOrFail(t *testing.T) {
	run := mustFind(t, parse(t, toy{}, "{}"), 0)
	for _, change := range []Change{{Param: toySize, Number: 0}, {Param: toyFile, Content: []byte("no file")}} {
		if _, err := run.Vary(change); !errors.Is(err, ErrBadInput) {
			t.Errorf("%+v: got %v, want a refusal", change, err)
		}
	}
	variant, err := run.Vary()
	must(t, err)
	_, err = variant.Run(t.Context(), toy{hook: func(context.Context, *Point, uint64) error { panic("broken") }})
	if err == nil || !strings.Contains(err.Error(), "broken") {
		t.Errorf("got %v, want the panic as an error", err)
	}
}
