package spec

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A scalar is one plain value, from a spec or from a flag.
type scalar struct {
	text string
	at   usererr.Place
	// nested marks a list or a mapping that stands where a word should.
	nested bool
}

func scalarOf(n *node) *scalar {
	if n == nil {
		return nil
	}
	return &scalar{text: n.Text, at: n.At(), nested: n.Kind == syntax.List || n.Kind == syntax.Mapping}
}

func (w *scalar) plain(what string) (string, error) {
	text := strings.TrimSpace(w.text)
	switch {
	case w.nested:
		return "", w.at.Errorf("%s must be a plain value, not a list or a mapping", what)
	case text == "":
		return "", w.at.Errorf("%s is empty", what)
	}
	return text, nil
}

func (w *scalar) integer(what string, least, most int64, limitText string) (int64, error) {
	text, err := w.plain(what)
	if err != nil {
		return 0, err
	}
	number, ok := model.ParseDecimal(text)
	switch {
	case ok && number > float64(most):
		return 0, w.at.Errorf("%s is %s, past the limit of %s", what, text, limitText)
	case !ok || number < float64(least) || number != float64(int64(number)):
		return 0, w.at.Errorf("%s is %s; it must be a whole number, at least %d", what, text, least)
	}
	return int64(number), nil
}

func (w *scalar) choice(what string, valid ...string) (string, error) {
	text, err := w.plain(what)
	if err == nil && !slices.Contains(valid, text) {
		err = w.at.Errorf("%s", usererr.Unknown(what, text, valid))
	}
	return text, err
}

func (w *scalar) seed() (int64, error) { return w.integer("seed", 0, model.MaxInt, "2^53 - 1") }

func (w *scalar) reps() (int64, error) { return w.integer("reps", 1, MaxRuns, "10^12 runs") }

func (w *scalar) seeding() (string, error) { return w.choice("seeding", Common, Independent) }

func (w *scalar) pointCount(what string) (int, error) {
	count, err := w.integer(what, 1, MaxPoints, "10^7 points")
	return int(count), err
}
