package sandbox

import (
	"cmp"
	"errors"
	"regexp"
	"strings"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// An advice says what to write in the place of something that a pattern finds.
type advice struct {
	pattern *regexp.Regexp
	text    string
}

func advise(pattern, text string) advice { return advice{regexp.MustCompile(pattern), text} }

// onSyntax is matched against the line of a syntax error, without its comment and the insides of its texts.
var onSyntax = []advice{
	advise(`^(import math|from math)\b`, "math needs no import; delete the line, and write math.sqrt(x)"),
	advise(`^(import|from)\b`, "a script is one file, and imports nothing; math is there already"),
	advise(`\bload\b`, "load is a reserved word in Starlark; choose another name"),
	advise(`\bis not\b`, "Starlark has no is not; write !="),
	advise(`\bis\b`, "Starlark has no is; write =="),
	advise(`[\w)\]]\s*\*\*`, "Starlark has no **; write pow(x, y), or x * x"),
	advise(`\b[fF]["']`, `Starlark has no f-strings; write "{} ms".format(x)`),
	advise(`^class\b`, "Starlark has no classes; use functions, and keep their data in the dict state"),
	advise(`^(global|nonlocal)\b`,
		`a function cannot change an outer variable; keep it in state, as in state["count"]`),
	advise(`^(try|except|finally)\b`, "Starlark has no exceptions; test for the case first"),
	advise(`\braise\b`, `Starlark has no raise; write fail("why")`),
	advise(`^assert\b`, `Starlark has no assert; write: if not condition: fail("why")`),
	advise(`\bdel\b`, "Starlark has no del; write d.pop(key)"),
	advise(`\byield\b`, "Starlark has no generators; return a list"),
	advise(`^with\b`, "Starlark has no with"),
	advise(`^@`, "Starlark has no decorators"),
	advise(`:=`, "Starlark has no :=; assign on a line of its own"),
	advise(`^def .*(->|\([^)]*\w\s*:)|^\w+\s*:\s*[\w\[\], ]+=`, "Starlark has no type annotations; leave them out"),
	advise(`\{[^:{}]+\}`, "Starlark has no set in braces; write set([a, b])"),
	advise(`\[\s*\*|^[\w, ]*\*\w+[\w, ]*=`, "Starlark has no * in a list or a target; use + and slices"),
	advise(`["']\s+["']`, "Starlark does not join neighbouring texts; put + between them"),
	advise(`\d_\d`, "Starlark has no _ in numbers"),
}

// onMessage is matched against the text of an error.
var onMessage = []advice{
	advise(`^got for, want ':'`, "Starlark has no set in braces; write set([a, b])"),
	advise(`^got for\b`,
		"Starlark has no generator expressions; add brackets, as in sum([t.utilization for t in tasks])"),
	advise(`^can't assign to sliceexpr`, "build a new list, with + and slices"),
	advise(`does not associate`, "Starlark has no chained comparisons; write a < b and b < c"),
	advise(`^got else, want primary`, "in Starlark, only if has an else"),
	advise(`^undefined: (map|filter)\b`, "write a list comprehension, as in [f(x) for x in items if x]"),
	advise(`^undefined: isinstance\b`, `write type(x) == "float"`),
	advise(`^undefined: (next|iter)\b`, "make a list, and take its item [0]"),
	advise(`^undefined: assert\b`, `write: if not condition: fail("why")`),
	advise(`^undefined: (random|time|open|input|os|sys)\b`,
		"a script has no input, output, clock or randomness, so that each run can be replayed"),
	advise(`^undefined: (np|numpy|scipy|itertools|heapq)\b`,
		"a script has no libraries but math"),
	advise(`^undefined: (inf|sqrt|exp|log|floor|ceil)\b`, "put math. before it"),
	advise(`^undefined: (true|false|none|null)\b`, "True, False and None start with a capital"),
	advise(`^(min|max): unexpected keyword argument "default"`, "for an empty list, write max(items or [0])"),
	advise(`^enumerate: unexpected keyword`, "write enumerate(items, 1)"),
	advise(`got float, want int`, `write int(x); a parameter is whole only with param(4, type="int")`),
	advise(`\bfrozen (list|hash table)`,
		"only local variables and the dict state can change; core.tasks and the like can be copied with list()"),
	advise(`^invalid call of non-function`,
		"what takes no arguments is written without (), as in core.utilization"),
	advise(`has no \.sort\b`, "write items = sorted(items)"),
	advise(`list has no \.(reverse|copy|count)\b`, "use reversed(items), list(items) or a comprehension"),
	advise(`referenced before assignment`, "to keep a value from one call to the next, put it in the dict state"),
	advise(`format spec features`, "write round(x, 2) for {:.2f}"),
	advise(`^print: unexpected keyword`, "each print is one line"),
	advise(`^unknown conversion %`, "Starlark's % has no widths or precisions; use round(x, 2)"),
	advise(`^unknown binary op: (bool|\w+ \S+ bool)`, "True and False are no numbers; write int(truth)"),
}

func adviceOn(text string, list []advice) string {
	for _, a := range list {
		if a.pattern.MatchString(text) {
			return "; " + a.text
		}
	}
	return ""
}

func adviceOnFailure(cause string) string { return adviceOn(cause, onMessage) }

// AdviceOnMethod ends a message with what to write for a method of Python's lists. It returns "" for any other name.
func AdviceOnMethod(name string) string { return adviceOnFailure("list has no ." + name) }

var textsAndComment = regexp.MustCompile(`"[^"]*"|'[^']*'|#.*`)

// explain gives an error of the parser or the resolver its line, and says what to write.
func (p *Program) explain(err error) error {
	if list, isList := errors.AsType[resolve.ErrorList](err); isList {
		first := list[0]
		return p.Errorf(first.Pos.Line, "%s%s\n  %.200s", first.Msg, adviceOnFailure(first.Msg), p.line(first.Pos.Line))
	}
	wrong, isSyntax := errors.AsType[syntax.Error](err)
	if !isSyntax {
		return err
	}
	number := wrong.Pos.Line
	// An error that is noticed at the end of a line is placed at the start of the next.
	if strings.HasPrefix(wrong.Msg, "got newline") && wrong.Pos.Col == 1 {
		number--
	}
	bare := textsAndComment.ReplaceAllStringFunc(p.line(number), func(text string) string {
		if text[0] == '#' {
			return ""
		}
		return `""`
	})
	hint := cmp.Or(adviceOnFailure(wrong.Msg), adviceOn(bare, onSyntax))
	return p.Errorf(number, "syntax error: %s%s\n  %.200s", wrong.Msg, hint, p.line(number))
}
