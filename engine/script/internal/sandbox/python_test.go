package sandbox

import (
	"fmt"
	"strings"
	"testing"
)

// wantError checks that the first line of an error names a line of the script, and has some text.
func wantError(t *testing.T, err error, line int, text string) {
	t.Helper()
	first, _, _ := strings.Cut(fmt.Sprint(err), "\n")
	if !strings.HasPrefix(first, fmt.Sprintf("s.star:%d: ", line)) || !strings.Contains(first, text) {
		t.Errorf("got the error %.500v\nwant line %d and %q", err, line, text)
	}
}

func TestAdviceOnPython(t *testing.T) {
	for python, want := range map[string]string{
		"import math":                  "math needs no import",
		"from math import sqrt":        "write math.sqrt(x)",
		"import numpy as np":           "imports nothing",
		"y = x ** 2":                   "write pow(x, y)",
		"x **= 2":                      "write pow(x, y)",
		`print(f"{x} is it")`:          `write "{} ms".format(x)`,
		"class Queue: pass":            "no classes",
		"try: pass":                    "no exceptions",
		"raise ValueError('no')":       `write fail("why")`,
		"if x: raise ValueError('no')": `write fail("why")`,
		"assert x > 0":                 "if not condition: fail",
		"assert(x > 0)":                "if not condition: fail",
		"if x is None: pass":           "write ==",
		"if x is not None: pass":       "write !=",
		"if 0 < x <= 1: pass":          "write a < b and b < c",
		"y = max(t for t in a)":        "add brackets",
		"y = (t for t in a)":           "add brackets",
		"y = {1, 2}":                   "write set([a, b])",
		"y = {t for t in a}":           "write set([a, b])",
		"load = 0.5":                   "choose another name",
		"for load in a: pass":          "choose another name",
		"global x":                     "keep it in state",
		"nonlocal x":                   "keep it in state",
		"if x: del a[0]":               "write d.pop(key)",
		"yield x":                      "return a list",
		"with x: pass":                 "no with",
		"@cache":                       "no decorators",
		"if (y := x): pass":            "no :=",
		"def f(y: int): pass":          "no type annotations",
		"def f(y) -> int: pass":        "no type annotations",
		"y: float = 1":                 "no type annotations",
		"first, *rest = a":             "use + and slices",
		"y = [*a, 1]":                  "use + and slices",
		"y = 'a' 'b'":                  "put + between them",
		"y = 1_000":                    "no _ in numbers",
		"a[1:] = []":                   "build a new list",
		"if x > 0":                     "got newline, want ':'",
		"y = map(abs, a)":              "list comprehension",
		"y = isinstance(x, int)":       "write type(x)",
		"y = next(a)":                  "take its item [0]",
		"y = random.random()":          "no input, output, clock or randomness",
		"y = np.mean(a)":               "no libraries but math",
		"y = sqrt(x)":                  "put math. before it",
		"y = true":                     "True, False and None",
		"None = 1":                     "None cannot be given another value",
		"a.size = 1":                   "cannot set .size",
		"a.clear":                      "to call it, write clear()",
		"a.sort()":                     "write items = sorted(items)",
		"a.copy()":                     "list(items)",
		"x()":                          "written without ()",
		"x += 1":                       "put it in the dict state",
		"'%.2f' % x":                   "use round(x, 2)",
		"y = 1 + (x > 0)":              "write int(truth)",
		"y = 0.5 * (x > 0)":            "write int(truth)",
		"max([], default=0)":           "write max(items or [0])",
		"enumerate(a, start=1)":        "write enumerate(items, 1)",
		"range(x / 1)":                 `write int(x)`,
		"a[x / 2]":                     `write int(x)`,
		"y = x +  # this is not ** f'": "want primary expression\n",
	} {
		t.Run(python, func(t *testing.T) {
			err := start("x, a = 1, [1]\n"+inFunction(python)+"main()", nil, new(Box))
			wantError(t, err, 3, strings.TrimSpace(want))
			if !strings.Contains(fmt.Sprint(err), want) || !strings.HasSuffix(fmt.Sprint(err), python) {
				t.Errorf("got the error %v\nwant %q, and the line's text at the end", err, want)
			}
		})
	}
}

func TestBadFiles(t *testing.T) {
	for _, c := range []struct {
		source string
		line   int
		want   string
	}{
		{"x = 1\nload('other.star', 'y')", 2, "loads no other"},
		{"x = 1\ny = 'open\nz = 2", 2, "unexpected newline in string"},
		{"x = 1\n  y = 2", 2, "got indent"},
		{"for x in []:\n    pass\nelse:\n    pass", 3, "only if has an else"},
		{"x = 1\n\x00\ny = 2", 2, "zero byte"},
		{"x = 1\ny = “a”", 2, "unexpected input character"},
		{"x = " + strings.Repeat("(", 5000), 1, "syntax error"},
		// An editor that shows a tab as four spaces puts the last lines outside the inner block. Starlark would not.
		{"def f(x):\n    if x:\n        x = 1\n\treturn x", 4, "tabs and spaces"},
		{"def f(x):\n    if x:\n        if x > 1:\n            pass\n\telse:\n            pass", 5, "tabs and spaces"},
	} {
		wantError(t, start(c.source, nil, new(Box)), c.line, c.want)
	}
	err := start(strings.Repeat("x = 1\n", 50_000), nil, new(Box))
	if !strings.Contains(fmt.Sprint(err), "limit of 256 KiB") {
		t.Errorf("a long script ends with %v", err)
	}
}

func TestTraceback(t *testing.T) {
	err := start("def share(n):\n    return 1 / n\n\nmax([1, 0], key=share)", nil, new(Box))
	want := `s.star:2: floating-point division by zero
traceback, with the latest call last:
  s.star:4, in <toplevel>: max([1, 0], key=share)
  s.star:2, in share: return 1 / n`
	if fmt.Sprint(err) != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
}
