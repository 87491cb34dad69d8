package spec

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A scalar is one plain value, from a spec or from a flag. Its methods take a description such as "reps" for their
// errors.
type scalar struct {
	text string
	at   usererr.Place
	// nested is true if the user wrote a list or a mapping where a plain value belongs.
	nested bool
}

func scalarOf(n *node) *scalar {
	if n == nil {
		return nil
	}
	return &scalar{text: n.Text, at: n.At(), nested: n.Kind == syntax.List || n.Kind == syntax.Mapping}
}

func (s *scalar) plain(what string) (string, error) {
	text := strings.TrimSpace(s.text)
	switch {
	case s.nested:
		return "", s.at.Errorf("%s must be a plain value, not a list or a mapping", what)
	case text == "":
		return "", s.at.Errorf("%s is empty", what)
	}
	return text, nil
}

func (s *scalar) integer(what string, least, most int64, limitText string) (int64, error) {
	text, err := s.plain(what)
	if err != nil {
		return 0, err
	}
	number, ok := model.ParseDecimal(text)
	switch {
	case ok && number > float64(most):
		return 0, s.at.Errorf("%s is %s, past the limit of %s", what, text, limitText)
	case !ok || number < float64(least) || number != float64(int64(number)):
		return 0, s.at.Errorf("%s is %s; it must be a whole number, at least %d", what, text, least)
	}
	return int64(number), nil
}

func (s *scalar) choice(what string, valid ...string) (string, error) {
	text, err := s.plain(what)
	if err == nil && !slices.Contains(valid, text) {
		err = s.at.Errorf("%s", usererr.Unknown(what, text, valid))
	}
	return text, err
}

func (s *scalar) truth(what string) (bool, error) {
	text, err := s.choice(what, "true", "false", "True", "False", "TRUE", "FALSE")
	return strings.EqualFold(text, "true"), err
}

func (s *scalar) seed() (int64, error) { return s.integer("seed", 0, model.MaxInt, "2^53 - 1") }

func (s *scalar) reps() (int64, error) { return s.integer("reps", 1, MaxRuns, "10^12 runs") }

func (s *scalar) seeding() (string, error) { return s.choice("seeding", Common, Independent) }

func (s *scalar) pointCount(what string) (int, error) {
	count, err := s.integer(what, 1, MaxPoints, "10^7 points")
	return int(count), err
}
