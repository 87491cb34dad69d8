package expression

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/model/modeltest"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// countKept applies a filter to the eight combinations of two sizes, two methods and two menus.
func countKept(t *testing.T, text string) (kept int, err error) {
	c, err := model.NewCatalog(modeltest.Toy{})
	if err != nil {
		t.Fatal(err)
	}
	f, err := CompileFilter(c, text, "s")
	if err != nil {
		return 0, err
	}
	if f.Doubt != nil {
		return 0, f.Doubt
	}
	evaluator := f.NewEvaluator(8)
	for i := range 8 {
		point := &model.Point{Catalog: c, Values: slices.Clone(c.Defaults)}
		for name, value := range map[string]string{
			"size": []string{"2", "3"}[i%2], "method": []string{"a", "b"}[i/2%2],
			"menu": []string{"1,2", "1,2.5,30"}[i/4],
		} {
			param := slices.Index(c.Names, name)
			if point.Values[param], err = c.Parse(param, value, "s"); err != nil {
				t.Fatal(err)
			}
		}
		keeps, err := evaluator.Keeps(point)
		if err != nil {
			return 0, err
		}
		if keeps {
			kept++
		}
	}
	return kept, nil
}

func TestFilter(t *testing.T) {
	for expression, points := range map[string]int{
		`!(size == 2)`:                              4,
		`method in ["a"] and rate != "auto"`:        4,
		`method not in ["a", "c"]`:                  4,
		`file == nil`:                               8,
		`len(menu) == 2`:                            4,
		`30 in menu`:                                4,
		`menu == [1, 2]`:                            4,
		`menu == "1,2"`:                             4,
		`len(split(menu, ",")) == 3`:                4,
		`max(menu) > size * 10`:                     2,
		`size in 3..1000`:                           4,
		`let limit = 2; all(menu, # <= limit)`:      4,
		`min(size, 5) == 2 and method matches "^a"`: 2,
		`{a: 2, b: 3}[method] == size`:              4,
	} {
		if got, err := countKept(t, expression); got != points || err != nil {
			t.Errorf("%s keeps %d points, want %d: %v", expression, got, points, err)
		}
	}
	doubling := "let a0 = 'xx'; "
	for i := range 40 {
		doubling += "let a" + strconv.Itoa(i+1) + " = [a" + strconv.Itoa(i) + ", a" + strconv.Itoa(i) + "]; "
	}
	for expression, want := range map[string]string{
		`method != "bb"`:           `the nearest is "b"`,
		`"A" == method`:            `the nearest is "a"`,
		`method not in ["a", "d"]`: `unknown method "d"`,
		`method startsWith "x"`:    "no method startsWith",
		`rate != "automatic"`:      "rate is a number",
		`size != "2"`:              "size is a number",
		`method != 1`:              "method is text",
		`method != size`:           "never equals",
		`menu != 5`:                "menu is a list",
		`method == b`:              `put the value b in quotes: "b"`,
		`file != null`:             "write nil",
		`len(reduce(1..60, #acc + #acc, "x")) > 0`: "too many steps",
		doubling + "a40 == a40":                    "too many steps",
		`len(1..900000) > 0`:                       "too many steps",
	} {
		if _, err := countKept(t, expression); !errors.Is(err, usererr.Err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %s", expression, err, want)
		}
	}
}
