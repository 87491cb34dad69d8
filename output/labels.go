package output

import (
	"slices"
	"strconv"
	"strings"
)

// A Label gives the text to print in place of something. Of is the key as the spec has it:
//
//	edf                              a value, of any parameter
//	cores=4                          a value of one parameter
//	scheduler=edf, placement=global  a curve or a column that has all these values
//	energy_mj                        the name of a parameter or a metric
type Label struct {
	Of   string `json:"of"`
	Text string `json:"text"`
}

// Labels holds labels in the order of the spec, which is also the order in
// which their values are shown. A nil *Labels has none.
type Labels []Label

// All returns the labels in order.
func (l *Labels) All() []Label {
	if l == nil {
		return nil
	}
	return *l
}

// Over returns the labels, followed by those of the defaults that they do not replace.
func (l *Labels) Over(defaults *Labels) *Labels {
	if l == nil {
		return defaults
	}
	merged := slices.Clone(*l)
	for _, label := range defaults.All() {
		isReplaced := false
		if params, values := label.Settings(); len(params) == 1 {
			_, _, isReplaced = l.OfValue(params[0], values[0])
		}
		if !isReplaced {
			merged = append(merged, label)
		}
	}
	return &merged
}

// OfName returns the text for the name of a parameter or a metric.
func (l *Labels) OfName(name string) (text string, found bool) {
	text, _, found = l.first(func(label Label) bool { return label.Of == name })
	return text, found
}

// OfValue returns the text for a value of a parameter, and its rank among the
// labels. A label that names the parameter wins over one that does not.
func (l *Labels) OfValue(param, value string) (text string, rank int, found bool) {
	if text, rank, found = l.OfValues([]string{param}, []string{value}); found {
		return text, rank, true
	}
	return l.first(func(label Label) bool { return SameValue(label.Of, value) })
}

// OfValues returns the text of the label that names exactly these parameters
// with these values, in any order, and its rank among the labels.
func (l *Labels) OfValues(params, values []string) (text string, rank int, found bool) {
	return l.first(func(label Label) bool {
		ownParams, ownValues := label.Settings()
		for i, param := range params {
			at := slices.Index(ownParams, param)
			if at < 0 || !SameValue(ownValues[at], values[i]) {
				return false
			}
		}
		return len(params) > 0 && len(ownParams) == len(params)
	})
}

func (l *Labels) first(matches func(Label) bool) (text string, rank int, found bool) {
	if rank = slices.IndexFunc(l.All(), matches); rank < 0 {
		return "", 0, false
	}
	return (*l)[rank].Text, rank, true
}

// Settings returns the parameters and values of a key such as "a=1, b=2". It returns nil for a key of another form.
func (l Label) Settings() (params, values []string) {
	if !strings.Contains(l.Of, "=") {
		return nil, nil
	}
	for part := range strings.SplitSeq(l.Of, ",") {
		param, value, isSetting := strings.Cut(part, "=")
		switch {
		case isSetting:
			params = append(params, strings.TrimSpace(param))
			values = append(values, strings.TrimSpace(value))
		case values == nil:
			return nil, nil
		default:
			values[len(values)-1] += "," + part // The comma is a part of the value.
		}
	}
	return params, values
}

// SameValue reports whether two texts stand for one value, as 0.5 and 0.50 do, or true and True.
func SameValue(a, b string) bool {
	isTruth := strings.EqualFold(a, "true") || strings.EqualFold(a, "false")
	if a == b || isTruth && strings.EqualFold(a, b) {
		return true
	}
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	return errA == nil && errB == nil && x == y
}
