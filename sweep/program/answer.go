package program

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"

	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// notFinite matches NaN or an infinity, as Python or C prints them. JSON has no
// such values, so they are read as null.
var notFinite = regexp.MustCompile(`(?i):\s*[-+]?(nan|infinity|inf)\b`)

// errorKey is the key of an answer in which the program fails a run itself.
const errorKey = "$error"

// declined is the error of a run that the program has failed itself. The
// program lives on.
type declined struct{ reason string }

func (d declined) Error() string { return d.reason }

// parseAnswer reads every metric from one line of the program's. Unless it is
// declined, its error completes the sentence "the program printed LINE, which ...".
func parseAnswer(line []byte, declared []sweep.Metric, metrics []float64) error {
	var answer map[string]any
	err := json.Unmarshal(line, &answer)
	if err != nil {
		err = json.Unmarshal(notFinite.ReplaceAll(line, []byte(":null")), &answer)
	}
	if err != nil || answer == nil {
		return errors.New("is no JSON object; stdout is for answers, so print anything else to stderr")
	}
	if reason, isGiven := answer[errorKey]; isGiven {
		return declined{fmt.Sprint(reason)}
	}
	for i, m := range declared {
		value, given := answer[m.Name]
		if !given {
			return fmt.Errorf("lacks the metric %s", m.Name)
		}
		var fits bool
		if metrics[i], fits = numberOf(value, m.Type); !fits {
			wanted := [...]string{"a number", "a whole number below 2^53", "true or false"}[m.Type]
			return fmt.Errorf("has a value of %s that is not %s", m.Name, wanted)
		}
		delete(answer, m.Name)
	}
	if len(answer) > 0 {
		return fmt.Errorf("has %.60q, a metric that the program did not declare", slices.Sorted(maps.Keys(answer))[0])
	}
	return nil
}

// hasAnswer reports whether any line of a text is an answer.
func hasAnswer(text []byte, declared []sweep.Metric) bool {
	for line := range bytes.Lines(text) {
		err := parseAnswer(line, declared, make([]float64, len(declared)))
		if _, isDeclined := errors.AsType[declined](err); err == nil || isDeclined {
			return true
		}
	}
	return false
}

// numberOf converts a JSON value to the number that stands for it in a row.
// fits reports whether a metric of this type may have the value.
func numberOf(value any, kind sweep.Type) (number float64, fits bool) {
	switch value := value.(type) {
	case nil:
		return math.NaN(), true
	case bool:
		if value {
			return 1, true
		}
		return 0, true
	case float64:
		isWhole := value == math.Trunc(value) && math.Abs(value) <= model.MaxInt
		return value, kind == sweep.Float || kind == sweep.Int && isWhole || value == 0 || value == 1
	}
	return 0, false
}
