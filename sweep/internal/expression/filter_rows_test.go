package expression

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

func storedColumn(name string, kind output.Type, ofRun bool, words ...string) StoredColumn {
	return StoredColumn{output.Param{Column: output.Column{Name: name, Type: kind}, Words: words}, ofRun}
}

var storedColumns = []StoredColumn{
	storedColumn("method", output.Text, false, "a", "b", "b-plus"), storedColumn("file", output.Text, false),
	storedColumn("size", output.Int, false), storedColumn("gain", output.Float, false, "auto"),
	storedColumn("menu", output.Text, false, "1,2.5"), storedColumn("cost", output.Float, true),
	storedColumn("count", output.Int, true), storedColumn("ok", output.Bool, true),
}

// fourRuns has one point, at which gain and file are null.
var fourRuns = map[string]Input{
	"method": {Cell: output.Cell{Text: "b-plus"}}, "file": {Cell: output.Null()}, "gain": {Cell: output.Null()},
	"size": {Cell: output.Cell{Number: 2}}, "menu": {Cell: output.Cell{Text: "1,2.5"}},
	"cost":  {Values: []float64{0.5, 3, math.NaN(), 0}},
	"count": {Values: []float64{0, 1, 2, math.NaN()}},
	"ok":    {Values: []float64{1, 0, 1, math.NaN()}},
}

// judge returns the answers at the point, for the runs, and for the runs on the virtual machine alone. It writes them
// with T for true, F for false and - for null.
func judge(text string) (atPoint, ofRuns, slowly string, err error) {
	f, err := CompileRowFilter(text, storedColumns, "dir")
	if err != nil {
		return "", "", "", err
	}
	var inputs []Input
	for _, column := range f.Uses {
		inputs = append(inputs, fourRuns[column.Name])
	}
	var failures []error
	letters := func(answers []float64, err error) string {
		failures = append(failures, err)
		return strings.NewReplacer("1", "T", "0", "F", "NaN", "-", " ", "", "[", "", "]", "").Replace(fmt.Sprint(answers))
	}
	answer, err := f.AtPoint(inputs)
	atPoint = letters([]float64{answer}, err)
	ofRuns = letters(f.OfRuns(inputs, 4))
	slowly = letters(f.whole.evaluate(inputs, 4))
	return atPoint, ofRuns, slowly, errors.Join(failures...)
}

func TestRowFilter(t *testing.T) {
	for text, want := range map[string]string{
		`method in ["a", "b-plus"]`:             "T TTTT",
		`method startsWith "b" and size != 2`:   "F FFFF",
		`method matches "^b" && size in 1..3`:   "T TTTT",
		`len(menu) == 2 and 2.5 in menu`:        "T TTTT",
		`menu == "1,2.5"`:                       "T TTTT",
		`gain > 1`:                              "- ----",
		`gain != 1`:                             "- ----",
		`not (gain + 1 < 2)`:                    "- ----",
		`gain not in [1, 2]`:                    "- ----",
		`file startsWith "x"`:                   "- ----",
		`abs(gain) > 1 ? true : false`:          "- ----",
		`upper(file)[0:1] == "X"`:               "- ----",
		`any(menu, # > gain)`:                   "F FFFF",
		`gain == nil and nil == file`:           "T TTTT",
		`gain in [1, nil]`:                      "T TTTT",
		`((gain * 2) ?? 5) == 5`:                "T TTTT",
		`gain > 1 or size == 2`:                 "T TTTT",
		`gain > 1 and size == 3`:                "F FFFF",
		`cost > 1`:                              "T FT-F",
		`cost != nil`:                           "T TTFT",
		`!ok`:                                   "T FTF-",
		`0 < cost + 0 < size`:                   "T TF-F",
		`(cost ?? 9) > 1 or count == 0`:         "T TTT-",
		`size == 3 and cost > 1`:                "F FFFF",
		`count / cost < 1`:                      "T TT--",
		`size / cost > 1`:                       "T TF--",
		`count in [0, 2]`:                       "T TFT-",
		`let c = cost; ceil(c) == 1`:            "T TF-F",
		`size == 2 or menu[7] > cost`:           "T TTTT",
		`(ok ? "b-plus" : "a") == method`:       "T TFT-",
		`count % 2 == 0 and method != "a"`:      "T TFT-",
		`max(cost, count) >= 1 and ok == false`: "T FTF-",
	} {
		atPoint, ofRuns, slowly, err := judge(text)
		if got := atPoint + " " + ofRuns; got != want || slowly != ofRuns || err != nil {
			t.Errorf("%s gives %s, and slowly %s, want %s: %v", text, got, slowly, want, err)
		}
	}
}

func TestRowFilterRefuses(t *testing.T) {
	for text, want := range map[string]string{
		`method != "bb"`:        `dir: --where "method != \"bb\"": unknown method "bb"; the nearest is "b"`,
		`method == b-plus`:      `put the value b-plus in quotes`,
		`method startsWith "x"`: "no method startsWith",
		`gain == "auto"`:        "gain is a number",
		`gain != null`:          "write nil",
		`ok == 1`:               "ok is true or false",
		`cots > 1`:              `unknown column "cots"; the nearest is "cost"`,
		`size = 2`:              "unexpected token",
		`size + 1`:              "it gives 3, not true or false",
		`cost`:                  "it gives 0.5, not true or false",
		`method > cost`:         "string > float64",
		`cost in 0..9`:          "write 0 <= cost <= 9",
		`len(1..900000) > cost`: "too many steps",
	} {
		if _, _, _, err := judge(text); !errors.Is(err, usererr.Err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

// randomText returns an expression that is a number, or one that is true or false.
func randomText(stream *rng.Stream, isTruth bool, depth int) string {
	forms := []string{"cost", "count", "size", "gain", "0", "1.5", "(N + N)", "(N - N)", "(N * N)", "(N / N)", "(-N)",
		"abs(N)", "min(N, N)", "max(N, N)", "(N ?? N)", "floor(N)", "round(N)", "float(N)"}
	if isTruth {
		forms = []string{"ok", "ok", "true", "false", `(method == "a")`, `(file contains "x")`, "(B and B)", "(B || B)",
			"(not B)", "(N < N)", "(N >= N)", "(N == N)", "(B != B)", "(N == nil)", "(B ?? B)", "(N <= N < N)",
			"(N + 0 in 0..2)", "(N not in [0.5, 2])"}
	}
	const leaves = 6
	form := forms[stream.IntN(leaves)]
	if depth > 0 {
		form = forms[leaves-1+stream.IntN(len(forms)-leaves+1)]
	}
	var text strings.Builder
	for _, letter := range form {
		if letter == 'N' || letter == 'B' {
			text.WriteString(randomText(stream, letter == 'B', stream.IntN(depth)))
		} else {
			text.WriteRune(letter)
		}
	}
	return text.String()
}

func TestQuickFormAgreesWithTheVirtualMachine(t *testing.T) {
	stream := rng.New(1)
	for range 1000 {
		text := randomText(&stream, true, 5)
		atPoint, ofRuns, slowly, err := judge(text)
		if err != nil || ofRuns != slowly || atPoint != "T" && strings.Contains(ofRuns, "T") {
			t.Errorf("%s gives %s at the point, %s quickly and %s slowly: %v", text, atPoint, ofRuns, slowly, err)
		}
	}
}
