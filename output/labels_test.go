package output

import "testing"

func TestTheLabelsOfAFigureWinAndComeFirst(t *testing.T) {
	defaults := &Labels{{"cores=4", "quad"}, {"edf", "EDF"}, {"0.50", "half"}, {"2", "two"}, {"cores=2", "dual"}}
	labels := (&Labels{{"4", "four"}, {"b=x, a=1,2", "both"}}).Over(defaults)
	for _, c := range []struct {
		param, value, want string
		rank               int
	}{
		{"cores", "4", "four", 0}, {"scheduler", "edf", "EDF", 2}, {"load", "0.5", "half", 3},
		{"tasks", "2", "two", 4}, {"cores", "2", "dual", 5}, {"b", "x", "", 0},
	} {
		if text, rank, found := labels.OfValue(c.param, c.value); text != c.want || rank != c.rank || found != (text != "") {
			t.Errorf("%s=%s has the label %q at %d, want %q at %d", c.param, c.value, text, rank, c.want, c.rank)
		}
	}
	if text, _, _ := labels.OfValues([]string{"a", "b"}, []string{"1,2", "x"}); text != "both" {
		t.Errorf("two values together have the label %q", text)
	}
	if _, found := (*Labels)(nil).Over(nil).OfName("cores"); found {
		t.Error("found a label where there are none")
	}
}
