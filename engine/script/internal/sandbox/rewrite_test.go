package sandbox

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"go.starlark.net/starlark"
)

// start compiles a script, and runs its top level.
func start(source string, given starlark.StringDict, b *Box) error {
	program, err := Compile("s.star", []byte(source), &Host{Names: given.Keys()})
	if err != nil {
		return err
	}
	return b.Start(program, given)
}

// inFunction returns a script whose function main has a body. The body starts on line 2.
func inFunction(body string) string {
	return "def main():\n    " + strings.ReplaceAll(body, "\n", "\n    ") + "\n"
}

// prelude has a function that shows when, and how often, an operand is evaluated.
const prelude = "def seen(x): print('seen', x); return x\n"

// sameMeaning holds scripts that print what they compute. Those that start with "fails" end in an error.
var sameMeaning = map[string]string{
	"numbers": "a, b = 7, -2\nprint(a + b, a - b, a * b, a / b, a // b, a % b)\n" +
		"print(-a, +a, ~a, not a, a * 0.5, 1.5 % a)",
	"bits": "a, b = 12, 10\nprint(a & b, a | b, a ^ b, a << b, a >> 1, 1 << a << 2)",
	"big numbers": "a = 1 << 500\nprint(a * a * a + 1, a * a // (a - 1), -a % 7, a + a - a)\n" +
		"print(int('9' * 300), float(a))",
	"precedence":    "a, b, c = 2, 3, 4\nprint(a + b * c, (a + b) * c, a * b % c, a - b - c, a * (b * c + a * a) * c)",
	"operand order": "print(seen(2) * seen(3) + seen(4) % seen(5) - (seen(1) << seen(6)), seen(1) in seen([1]))",
	"short circuit": "print(seen(0) and seen(1), seen(2) or seen(3), seen([]) or seen(4) if seen(5) else seen(6))",
	"sequences":     "a, n = [1], 2\nprint(a + a, a * n, n * a, a * -n, (1,) + (2,), 'x' * n + 'y' + 'z', b'x' * n)",
	"comparisons":   "a, b = [1, (2, 'x')], [1, (2, 'y')]\nprint(a < b, a == b, a != b, a >= a, a == None, [] == a)",
	"membership": "a = [1, (2, 3)]\nprint((2, 3) in a, 4 not in a, 'b' in 'abc', a[0] in {1: 2}, a in [], a in {})\n" +
		"print(5 in range(1 << 60))",
	"sets": "a, b = set([1, 2]), set([2, 3])\nprint(a | b, a & b, a - b, a ^ b, a.union([7]), a.issubset(b), a <= a)",
	"dicts": "d = {'a': 1, (1, 2): [3]}\nprint(d | {'b': 2}, d[(1, 2)], d[1, 2])\n" +
		"print(d.get('c', 0), dict(d, e=1), d.items())",
	"every augmented assignment": "a, b = 100, 7\na += b; a -= b + 1; a *= b; a //= 2; a %= b * b; print(a)\n" +
		"a <<= b; a >>= 2; a |= b; a &= b * 9; a ^= b; print(a)\na /= b; a *= 0.5; a += 1.5; print(a)",
	"a list grows in place": "a = [1]\nb = a\na += [2]\na += 3, 4\na += range(2)\na += a\nprint(b)\na *= 2\nprint(b)",
	"a dict grows in place": "a = {1: 2}\nb = a\na |= {3: 4}\nprint(b)",
	"a tuple is made anew":  "a = (1,)\nb = a\na += (2,)\ns = 'x'\ns += 'y%d'\ns %= 3\ns *= 2\nprint(a, b, s)",
	"a false right operand": "a, s, zero, none = 5, [1], 0, []\na *= zero\ns += none\nzero += a\nprint(a, s, zero)",
	"a loose right operand": "a, b = 2, 0\na *= b or 3\na += b if a else 1\na -= b + 1\nprint(a)",
	"an index is found once": "a = [[1], [2]]\nseen(a)[seen(1)] += seen([3])\n" +
		"(a[seen(0)][seen(-1)]) *= seen(5)\nprint(a)",
	"an index with an effect": "keys, d = ['a', 'b'], {'a': 1, 'b': 2}\nd[keys.pop()] += len(keys)\n" +
		"d[keys.pop()] *= d['b']\nprint(d, keys)",
	"the operand changes the target": "a = [1]\ndef change():\n    a[0] = 10\n    return 2\na[0] += change()\nprint(a)",
	"updates in a recursion": "a = [1, 1, 1]\ndef f(i):\n    if i < 3:\n        a[i] += f(i + 1) * a[i]\n" +
		"    return i + 1\nf(0)\nprint(a)",
	"order of a store": "d = {}\nseen(d)[seen(1)] = seen(2)\nd[seen(3)], [d[seen(4)], x] = 5, (6, 7)\nprint(d, x)",
	"loop targets":     "d, k = {}, 'k'\nfor d[k], (a, b) in [(1, (2, 3))]:\n    print(d, a, b)",
	"slices": "a, n = list(range(9)), 2\nprint(a[n:], a[:-n], a[::n], a[n * 3:n:-1], a[:], 'abc'[n:], range(9)[n:])\n" +
		"print(seen(a)[seen(1):seen(5):seen(2)])",
	"comprehensions": "a = [1, 2, 3]\nprint([x * y for x in a if x % 2 for y in a[x:]])\n" +
		"print({(x, x): [x] * x for x in a})\n" +
		"print({seen(x): seen(-x) for x in a}, [[x + y for y in a] for x in a], {k: 0 for k in [1, 1]})",
	"lambdas": "n = 3\nf = lambda x, y=[n] * 2, *rest, **named: (x * n, y, rest, named)\n" +
		"print(f(1), f(1, 2, 3, z=4), [g(2) for g in [lambda x, i=i: x * i for i in range(3)]])",
	"spread arguments": "def f(a, *rest, b=2 * 2, **named):\n    return a, rest, b, named\n" +
		"def g(*, c):\n    return c\nprint(f(seen(1), b=seen(2), *seen([3]), **seen({'c': 4})), g(c=1), max(*[1, 5]))",
	"formatting": "a, t = [1], '%s and %r'\nprint(t % (a, 'x'), '%d%%' % 5, '%(k)s' % {'k': 1})\n" +
		"print('%g %x' % (0.5, 255))\n" +
		"print('{} {b!r} {{}}'.format(a, b='x'), 'none'.format(a), str(a), repr('x'), sep='|')",
	"texts": "s = ' a,b '\nprint(s.strip().split(','), '-'.join(['x', s]), s.replace('a', 'cc'))\n" +
		"print(s.upper(), s.index('b'), list(s.elems()), list(s.codepoints()), s.startswith((' ', 'x')))\n" +
		"print(hash(s), bytes(s), 'a\\nb'.splitlines())",
	"methods of a list": "a = [3]\na.append(1); a.extend((4, 1)); a.insert(1, 5); a.remove(1)\n" +
		"print(a.pop(), a.pop(0), a.index(4), a)\na.clear()\nprint(a)",
	"methods of a dict": "d = {}\nd.setdefault(1, []).append(2); d.update([(3, 4)], k=5); d.update(d); d.update()\n" +
		"print(d.pop(3), d.pop(9, None), d.keys(), d.values(), d.popitem(), dict([[1, 2]]), dict(zip([1], [2])))",
	"methods as values": "a = []\nadd, grow = a.append, getattr(a, 'extend')\nadd(1); grow([2])\n" +
		"print(a, grow, a.pop, type(grow), max, dir(a))",
	"ordering": "a = ['bb', 'a', 'cc']\nprint(sorted(a), sorted(a, key=len, reverse=True))\n" +
		"print(sorted(a, len), min(3, 1, 2))\n" +
		"print(max(a, key=len), min(a, key=lambda s: (seen(len(s)), s)), max(1, -2, key=abs), sorted(iterable=a))",
	"built-ins": "a = [0, 1]\nprint(any(a), all(a), tuple(a), reversed(a))\n" +
		"print(enumerate(a, 1), zip(a, 'xy'.elems()), set(a))",
	"own names": "def max(a): return a * 2\nstr = 3\nprint(max([1]), str)",
	"while": "i, total = 0, 0\nwhile True:\n    i += 1\n    if i % 2: continue\n    elif i > 8: break\n" +
		"    else: total += i * i\nwhile 0: pass\nprint(total)",

	"fails on a missing key":       "d, k = {}, 'k'\nd[\n  k] += seen([1])",
	"fails on an index":            "a, i = [1], 1\na[i] *= i",
	"fails on a store":             "a, i = (1,), 0\na[i] = i",
	"fails on an unhashable key":   "k = [1]\nd = {\n  1: 2,\n  k: 3}",
	"fails on a repeated key":      "k = 1\nd = {k: 1,\n  k: 2}",
	"fails on a sum":               "a, b = [1], 'x'\nc = (a\n  + a\n  + b)",
	"fails on a product":           "a = 'x'\nc = (a\n  *\n  a)",
	"fails on an update":           "a, b = 1, 'x'\na += (\n  b)",
	"fails on an unset variable":   "b = [1]\nif not b: a = []\na += seen(b)",
	"fails on a division":          "zero = 0\nprint([1 % x\n  for x in [1, zero]])",
	"fails on a comparison":        "a, b = [1], 'x'\nprint(a\n  < b)",
	"fails on a search":            "a = 1\nprint(a\n  in a)",
	"fails on a shift":             "n = 600\nprint(1 << n)",
	"fails on a format":            "t = '%d'\nprint(t % 'x')",
	"fails on a slice":             "a = [1]\nprint(a[\n  ::0])",
	"fails on a missing method":    "a = 1\nprint((a\n  .pop()))",
	"fails in a method":            "a = []\na.index(\n  3)",
	"fails for too few arguments":  "'a'.replace('a')",
	"fails for no argument":        "{}.get()",
	"fails for a bad pair":         "dict([1])",
	"fails in a key":               "def key(x):\n    return x + ''\nsorted([1, 2], key=key)",
	"fails for a key that is None": "sorted([], key=None)",
	"fails on an empty list":       "max([])",
	"fails on a spread":            "a = 1\nmax(*a)",
	"fails on a long list as int":  "int([0] * 1000)",
	"fails on a change in a loop":  "a = [1]\nfor x in a:\n    a += [x]",
	"fails on purpose":             "fail('no', [1])",
}

// plainOutcome runs a script with no sandbox. It returns what that prints, and how the sandbox's error must start.
func plainOutcome(t *testing.T, source string) (prints []string, failure string) {
	thread := &starlark.Thread{Print: func(_ *starlark.Thread, text string) { prints = append(prints, text) }}
	_, err := starlark.ExecFileOptions(dialect, thread, "s.star", source, nil)
	if err == nil {
		return prints, ""
	}
	stopped, hasRun := errors.AsType[*starlark.EvalError](err)
	if !hasRun {
		t.Fatal(err)
	}
	for _, frame := range stopped.CallStack {
		if frame.Pos.Filename() == "s.star" {
			failure = fmt.Sprintf("s.star:%d: %s", frame.Pos.Line, stopped.Msg)
		}
	}
	return prints, failure
}

func TestRewriteKeepsTheMeaning(t *testing.T) {
	for name, body := range sameMeaning {
		t.Run(name, func(t *testing.T) {
			for _, source := range []string{prelude + body, prelude + inFunction(body) + "main()"} {
				want, failure := plainOutcome(t, source)
				if strings.HasPrefix(name, "fails") != (failure != "") || failure == "" && len(want) == 0 {
					t.Fatalf("plain Starlark prints %q, and ends with %q", want, failure)
				}
				var got []string
				err := start(source, nil, &Box{Print: func(_ int32, text string) { got = append(got, text) }})
				if strings.Join(got, "\n") != strings.Join(want, "\n") {
					t.Errorf("prints %q, want %q", got, want)
				}
				if (err != nil) != (failure != "") || err != nil && !strings.HasPrefix(err.Error(), failure) {
					t.Errorf("ends with %v, want %q", err, failure)
				}
			}
		})
	}
}
