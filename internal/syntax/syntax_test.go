package syntax

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

// sketch writes a tree on one line, with the line of each scalar after an @.
func sketch(n *Node) string {
	var children []string
	for _, child := range n.Children {
		children = append(children, sketch(child))
	}
	switch n.Kind {
	case List:
		return "[" + strings.Join(children, " ") + "]"
	case Mapping:
		return "{" + strings.Join(children, " ") + "}"
	case Null:
		return "<" + n.Text + ">"
	}
	return fmt.Sprintf("%s@%d", n.Text, n.Line)
}

// aliasBomb has seven lines, which stand for ten million values.
func aliasBomb() string {
	text := "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := 1; i < 7; i++ {
		text += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 10))
	}
	return text
}

func TestSpecsBecomeTrees(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"a: 1.50\nb:\n  - x\n  - ~\nc:", "{a@1 1.50@1 b@2 [x@3 <~>] c@5 <>}"},
		{"{\n\t\"a\": [1.50, true,\nnull]}", "{a@2 [1.50@2 true@2 <null>]}"},
		{"a: &x [1]\nb: *x", "{a@1 [1@1] b@2 [1@1]}"},
		{"%YAML 1.2\n---\na: !!str 1\n---\n", "{a@3 1@3}"},
		{"\ufeffa:\u00a01\rb: 2\x1a", "{a@1 1@1 b@2 2@2}"},
		{"\xff\xfea\x00:\x00 \x00\xfc\x00", "{a@1 ü@1}"},
		{"\x00a\x00:\x00 \x00\xfc", "{a@1 ü@1}"},
		{"a: \xfc", "{a@1 ü@1}"},
	} {
		root, err := Parse("f", []byte(c.text))
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if got := sketch(root); got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
		if got, want := GuessesEncoding([]byte(c.text)), c.text == "a: \xfc"; got != want {
			t.Errorf("%q: GuessesEncoding is %t", c.text, got)
		}
	}
}

func TestSpecsAreRefusedWithTheirLines(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"# nothing", ErrEmpty.Error()},
		{"a: 1\n---\nb: 2", "f:2: a spec is one document"},
		{"a:\n\tb: 1", "f:2: a tab indents"},
		{"a: 1\n// b\nc: 2", "f:2: comments start with #"},
		{"a: 1\nb: *.csv", "f:2: put a glob"},
		{"a: 1\nb: [1, 2\nc: 3", "f:2: not valid YAML or JSON: did not find expected ',' or ']'"},
		{"a: @", "f:1: not valid YAML or JSON: found character"},
		{"a: *b", "f: not valid YAML or JSON: unknown anchor"},
		{"a: &a\n  - *a", "f:2: the alias *a is inside its own anchor"},
		{"a: &a {b: 1}\nc: {<<: *a}", "f:2: merge keys"},
		{"a: 1\nb: ! c", "f:2: YAML takes a !"},
		{"a: &x ! c", "f:1: YAML takes a !"},
		{"a: !mine c", "f:1: YAML takes a !"},
		{aliasBomb(), "f:7: with its aliases written out"},
	} {
		if _, err := Parse("f", []byte(c.text)); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestJSONOfData(t *testing.T) {
	const text = "/* a\nb */ {\"n\": 1.50, // c\n\"N\":\n[\"//\", false, null,], \"o\": {},}"
	array := Member{Key: "N", Line: 4, Nested: true}
	array.Members = []Member{{Line: 4, Value: "//"}, {Line: 4, Value: false}, {Line: 4}}
	want := []Member{{Key: "n", Line: 2, Value: 1.5}, array, {Key: "o", Line: 4, Nested: true}}
	root, err := ReadJSON("f", text)
	if err != nil || !reflect.DeepEqual(root.Members, want) || !IsJSON(text) || IsJSON("[1, 2]") {
		t.Errorf("got %+v, %v", root, err)
	}
	if root.Get("n").Line != 4 || root.Get("x").Line != 0 || !root.IsObject() || array.IsObject() {
		t.Errorf("Get takes the last key in any case, but got %+v and %+v", root.Get("n"), root.Get("x"))
	}
	for text, want := range map[string]string{
		"{\n\"a\" 1}":       "f:2: not valid JSON: invalid character '1'",
		"{\"a\":\n\n1e999}": "f:3: not valid JSON: json: cannot unmarshal number 1e999",
	} {
		if _, err := ReadJSON("f", text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestJSONCountsValuesAndNotKeys(t *testing.T) {
	for limit, fits := range map[int]bool{3: false, 4: true} {
		if _, err := newJSONReader("f", []byte(`{"a": 1, "b": [2]}`), limit).document(); (err == nil) != fits {
			t.Errorf("four values, with a limit of %d: %v", limit, err)
		}
	}
}

func expand(t *testing.T, text string, e Expander) (root Member, fits bool) {
	t.Helper()
	document, err := NewYAMLReader("f", text).Next()
	if err != nil {
		t.Fatal(err)
	}
	root = e.Expand(document)
	return root, e.ValuesLeft >= 0
}

func TestAliasesAreWrittenOut(t *testing.T) {
	const text = "a: &a {x: 1, y: 2}\nb:\n  <<: *a\n  y:\n    3"
	root, _ := expand(t, text, Expander{ValuesLeft: 100, MaxDepth: 9, Merges: true})
	want := []Member{{Key: "y", Line: 4, Value: "3"}, {Key: "x", Line: 1, Value: "1"}}
	if got := root.Get("b").Members; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	root, _ = expand(t, text, Expander{ValuesLeft: 100, MaxDepth: 9})
	if got := root.Get("b").Get("<<").Get("y").Value; got != "2" {
		t.Errorf("without Merges, << is a plain key, but got %v under it", got)
	}
	for text, want := range map[string]bool{"[[[1]]]": true, "[[[[1]]]]": false, "&a [*a]": false} {
		if _, fits := expand(t, text, Expander{ValuesLeft: 100, MaxDepth: 3}); fits != want {
			t.Errorf("%q fits in a depth of 3: %t", text, fits)
		}
	}
	if _, fits := expand(t, aliasBomb(), Expander{ValuesLeft: 1000, MaxDepth: 100}); fits {
		t.Error("ten million values fit in a limit of 1000")
	}
}

func TestErrorsInYAMLOfData(t *testing.T) {
	const text = "a: 1\nb:\n\tc: 2"
	_, err := NewYAMLReader("f", text).Next()
	if got := InvalidYAML("f", err).Error(); !strings.HasPrefix(got, "f:3: not valid YAML: found character") {
		t.Error(got)
	}
	if got := fmt.Sprint(TabError("f", text), TabError("f", "a: 1\n\t# b")); got != "f:3: "+tabCause+" <nil>" {
		t.Error(got)
	}
}
