package sandbox

import (
	"context"
	"errors"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"go.starlark.net/starlark"
)

// callWith calls a function with some body, when only some of the call's steps are left. That saves counting to the
// real limit. It also returns the bytes that the call has allocated.
func callWith(t *testing.T, stepsLeft int64, body string) (allocatedBytes int64, err error) {
	b := new(Box)
	spend := func(*starlark.Thread, *starlark.Builtin, starlark.Tuple, []starlark.Tuple) (starlark.Value, error) {
		return starlark.None, b.Charge(MaxSteps - stepsLeft)
	}
	source := inFunction(body) + "def call(): spend(); main()"
	if err := start(source, starlark.StringDict{"spend": starlark.NewBuiltin("spend", spend)}, b); err != nil {
		t.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err = b.Call(b.Globals["call"], nil)
	runtime.ReadMemStats(&after)
	return int64(after.TotalAlloc - before.TotalAlloc), err
}

const (
	pastSteps   = "past the limit of 50 million steps"
	pastBits    = "past the limit of 4096 bits"
	pastNesting = "holds itself, or is nested past the limit of 200 levels"

	// These make a value x on one or two lines. The last has 2^100 paths, and takes hardly any memory.
	cyclic  = "x = []; x.append(x)\n"
	deep    = "x = ()\nfor _ in range(1000): x = (x,)\n"
	doubled = "x = ()\nfor _ in range(100): x = (x, x)\n"
)

// pastALimit has the error for each body. It is the last line of the body that fails.
var pastALimit = map[string]string{
	"while True: pass":                                pastSteps,
	"x = len('')\nwhile 1: pass":                      pastSteps,
	"i = 0\nwhile i < 10: i += 0":                     pastSteps,
	"for i in range(1 << 60): pass":                   pastSteps,
	"max(range(1 << 60))":                             pastSteps,
	"min(range(1 << 60), key=abs)":                    pastSteps,
	"sorted(range(1 << 60))":                          pastSteps,
	"list(range(1 << 60))":                            pastSteps,
	"set(range(1 << 60))":                             pastSteps,
	"all(range(1, 1 << 60))":                          pastSteps,
	"enumerate(range(1 << 60))":                       pastSteps,
	"zip(range(1 << 60), range(1 << 60))":             pastSteps,
	"max(*range(1 << 60))":                            pastSteps,
	"[].extend(range(1 << 60))":                       pastSteps,
	"getattr([], 'extend')(range(1 << 60))":           pastSteps,
	"set().union(range(1 << 60))":                     pastSteps,
	"x = []\nx += range(1 << 60)":                     pastSteps,
	"[0] * (1 << 40)":                                 pastSteps,
	"(1 << 29) * (0,)":                                pastSteps,
	"'x' * 1000000000":                                pastSteps,
	"x = [[0]]\nx[0] *= 1 << 29":                      pastSteps,
	"[[0] * 1000 for _ in range(1 << 60)]":            pastSteps,
	"[[] for _ in range(1 << 60)]":                    pastSteps,
	"[{} for _ in range(1 << 60)]":                    pastSteps,
	"{i: i for i in range(1 << 60)}":                  pastSteps,
	"x = {}\nfor i in range(1 << 60): x[i] = i":       pastSteps,
	"x = set()\nfor i in range(1 << 60): x.add(i)":    pastSteps,
	"x = []\nwhile True: x.append(x)":                 pastSteps,
	"x = [0]\nwhile True: x.extend(x)":                pastSteps,
	"x = [0]\nwhile True: x = x + x":                  pastSteps,
	"x = [0] * 1000\nwhile True: x.append(x[:])":      pastSteps,
	"s = 'x'\nwhile True: s += s":                     pastSteps,
	"s = 'x'\nwhile True: s = s + s":                  pastSteps,
	"s = 'x'\nwhile True: s = '%s%s' % (s, s)":        pastSteps,
	"s = 'x'\nwhile True: s = '{0}{0}'.format(s)":     pastSteps,
	"s = 'xx'\nwhile True: s = s.replace('x', s)":     pastSteps,
	"s = 'x'\nwhile True: s = s.join(['a'] * 9)":      pastSteps,
	"s = 'x'\nwhile True: s = repr([s, s])":           pastSteps,
	"x = 3\nwhile True: x = x * x":                    pastBits,
	"x = 3\nwhile True: x *= 2":                       pastBits,
	"x = 3\nwhile True: x += x":                       pastBits,
	"x = 3\nwhile True: x <<= 100":                    pastBits,
	"x = 3\nwhile True: x += x // 2":                  pastBits,
	"x = 3\nwhile True: x = x + (x + 1)":              pastBits,
	"x = 3\nwhile True: x = x - -x":                   pastBits,
	"a, b = 1, 1\nwhile True: a, b = b, a + b":        pastBits,
	"int('9' * 100000)":                               pastBits,
	cyclic + "print(x)":                               pastNesting,
	cyclic + "x == x":                                 pastNesting,
	cyclic + "x in x":                                 pastNesting,
	cyclic + "sorted([x, x])":                         pastNesting,
	"x = {}\nx[1] = x\nstr(x)":                        pastNesting,
	deep + "'%s' % x":                                 pastNesting,
	deep + "fail(x)":                                  pastNesting,
	deep + "{x: 1}":                                   pastNesting,
	deep + "{}.get(x)":                                pastNesting,
	deep + "dict([(x, 1)])":                           pastNesting,
	deep + "set([x])":                                 pastNesting,
	doubled + "repr(x)":                               pastSteps,
	doubled + "x < x":                                 pastSteps,
	doubled + "{}[x]":                                 pastSteps,
	doubled + "{}[x] = 1":                             pastSteps,
	doubled + "x in set()":                            pastSteps,
	doubled + "max([1, 2], key=lambda _: x)":          pastSteps,
	doubled + "sorted([1, 2], lambda _: x)":           pastSteps,
	"x = list(range(1000))\nwhile -1 not in x: pass":  pastSteps,
	"x = list(range(1000))\nwhile True: x.index(999)": pastSteps,
}

func TestLimitsEndACall(t *testing.T) {
	// This counts garbage too, so it is more than the memory that a call holds at any one time.
	const mostBytesInStep = 32
	for body, want := range pastALimit {
		t.Run(body, func(t *testing.T) {
			steps := int64(100_000)
			if want == pastBits {
				steps = 1_000_000
			}
			allocatedBytes, err := callWith(t, steps, body)
			wantError(t, err, 2+strings.Count(body, "\n"), want)
			if allocatedBytes > mostBytesInStep*steps {
				t.Errorf("each step allocates %d bytes", allocatedBytes/steps)
			}
		})
	}
}

// An entry takes about 100 bytes, so it must count as more than the steps that make it.
func TestEntriesOfADictCount(t *testing.T) {
	for _, body := range []string{"x = {}\nfor i in range(8000): x[i] = 0", "{i: 0 for i in range(4000)}"} {
		_, err := callWith(t, 100_000, body)
		wantError(t, err, 2+strings.Count(body, "\n"), pastSteps)
	}
	if _, err := callWith(t, 100_000, "x = [0]\nfor i in range(8000): x[0] = i"); err != nil {
		t.Error(err)
	}
}

// TestLimitsSpareCheapWork has work that only looks heavy.
func TestLimitsSpareCheapWork(t *testing.T) {
	const large = "x = list(range(2000))\n"
	for _, body := range []string{
		"for i in range(1 << 60):\n    if i == 5: break",
		"node = None\nfor i in range(1000): node = [i, node]\nwhile node != None: node = node[1]",
		cyclic + "x == None or x == True",
		cyclic + "dict({'a': x}, b=x).update([('c', x)])",
		doubled + "x in []",
		doubled + "'no field'.format(x)",
		large + "while x != []: x.pop()",
		large + "d = {}\nfor i in x: d.get(i, x); d.setdefault(0, x); d.pop(1, x)",
		large + "for i in range(200): x.insert(0, x.pop())",
		large + "d = {}\nfor i in x[:500]: d |= {i: 0}",
		large + "y = []\nfor i in x: y += [i]",
	} {
		if _, err := callWith(t, 200_000, body); err != nil {
			t.Errorf("%s\nends with %v", body, err)
		}
	}
}

func TestTheWholeLimitOfSteps(t *testing.T) {
	// Each search counts as a million steps, though it ends at the first letter.
	source := "TEXT = 'x' * 8000000\ndef search(times):\n    for _ in range(times): TEXT.find('x')"
	b := new(Box)
	if err := start(source, nil, b); err != nil {
		t.Fatal(err)
	}
	_, err := b.Call(b.Globals["search"], starlark.Tuple{starlark.MakeInt(50)})
	wantError(t, err, 3, pastSteps)
	// The next call starts afresh.
	if _, err := b.Call(b.Globals["search"], starlark.Tuple{starlark.MakeInt(49)}); err != nil {
		t.Error(err)
	}
}

func TestEndlessRecursion(t *testing.T) {
	err := start("def f(n):\n    return f(n + 1)\nf(0)", nil, new(Box))
	wantError(t, err, 2, "past the limit of 10000 levels; does a recursion never end?")
	if !regexp.MustCompile(`^[^\n]*\n[^\n]*\n  s.star:3, (.*\n){6}  \.\.\. \d+ more calls(\n.*){6}$`).
		MatchString(err.Error()) {
		t.Errorf("the traceback is not cut short: %.2000v", err)
	}
}

func TestStoppedEndsACall(t *testing.T) {
	err := start("x = 1\nwhile True: pass", nil, &Box{Stopped: func() error { return context.Canceled }})
	wantError(t, err, 2, "context canceled")
	if !errors.Is(err, context.Canceled) {
		t.Error("the error does not wrap its cause")
	}
}

func TestGlobals(t *testing.T) {
	wantError(t, start("a = 1\n"+cyclic, nil, new(Box)), 2, "in the global x: a value "+pastNesting)
	wantError(t, start(deep+"d = {1: [x]}\nd[1] += d[1]", nil, new(Box)), 3, "in the global d")
	b := new(Box)
	if err := start("SEEN = []\ndef f():\n    SEEN.append(1)", nil, b); err != nil {
		t.Fatal(err)
	}
	_, err := b.Call(b.Globals["f"], nil)
	wantError(t, err, 3, "only local variables and the dict state can change")
}

func TestSizeOf(t *testing.T) {
	const list = entrySteps
	for body, want := range map[string]int64{
		"return 'x' * 800":                       100,
		"return [0.5] * 10":                      list + 10*itemSteps,
		"return {1: 2}":                          entrySteps + tableSteps + entrySteps,
		"return [range(1 << 60)]":                list + itemSteps,
		"x = [0] * 10\nreturn lambda: x":         entrySteps + list + 10*itemSteps,
		"return ([0] * 10).append":               entrySteps + list + 10*itemSteps,
		cyclic + "return x":                      list + itemSteps,
		deep + "return x":                        1000 * (list + itemSteps),
		doubled + "return x":                     100 * (list + 2*itemSteps),
		"x = (0,) * 10\nreturn [x[:1], x][::-1]": list + 2*itemSteps + 2*list + 11*itemSteps,
	} {
		b := new(Box)
		if err := start(inFunction(body), nil, b); err != nil {
			t.Fatal(err)
		}
		kept, err := b.Call(b.Globals["main"], nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := sizeOf(kept); got != want {
			t.Errorf("%s\nhas the size %d, want %d", body, got, want)
		}
	}
}
