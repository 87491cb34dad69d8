// Package sandbox runs Starlark within limits on its work and its memory. It knows nothing of scheduling.
//
// Starlark counts the steps of its interpreter, but one step can do any amount of work: max(range(1 << 60)) and
// [0] * (1 << 29) are each a few steps. So [Compile] rewrites a script to count that work too (rewrite.go), and a
// [Box] wraps the built-in functions likewise (builtins.go). Both charge it by the size of the values (weight.go).
// Since memory is taken by work, one limit bounds both the time and the memory of a call.
//
// Errors name the line, and say what to write for Python that Starlark lacks (python.go). What Starlark would accept
// and misread is refused (check.go).
package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	text "github.com/rtsweep/rtsweep/internal/syntax"
)

const maxSourceBytes = 1 << 18

// dialect allows all that Starlark has of Python. The limits make loops and recursion safe.
var dialect = &syntax.FileOptions{Set: true, While: true, TopLevelControl: true, GlobalReassign: true, Recursion: true}

// A Host says what a script is given.
type Host struct {
	// Names are the global names that each [Box] will be given.
	Names []string
	// Floats holds the attributes that are a float on whatever value has them. Arithmetic on those needs no guard.
	Floats map[string]bool
}

// A Program is a script that is ready to run. Goroutines may share it.
type Program struct {
	Path string
	// Source is the syntax tree as the user wrote it, with its names resolved.
	Source *syntax.File

	lines    []string
	compiled *starlark.Program
}

// Compile checks a script, and runs none of it.
func Compile(path string, data []byte, host *Host) (*Program, error) {
	if len(data) > maxSourceBytes {
		return nil, fmt.Errorf("%s is past the limit of 256 KiB for a script", path)
	}
	source := string(text.Decode(data))
	p := &Program{Path: path, lines: strings.Split(source, "\n")}
	// The parser would take a zero byte for the end of the file.
	if before, _, hasZero := strings.Cut(source, "\x00"); hasZero {
		line := 1 + strings.Count(before, "\n")
		return nil, p.Errorf(int32(line), "there is a zero byte; is the file damaged, or is it not text?")
	}
	isGiven := func(name string) bool { return slices.Contains(host.Names, name) || isOwnName(name) }
	var err error
	if p.Source, err = dialect.Parse(path, source, 0); err == nil {
		err = resolve.File(p.Source, isGiven, starlark.Universe.Has)
	}
	if err != nil {
		return nil, p.explain(err)
	}
	if err := p.checkStatements(); err != nil {
		return nil, err
	}
	// Resolving has marked the first tree, so the guards go into a second one.
	guarded, _ := dialect.Parse(path, source, 0)
	guarded.Stmts = (&rewriter{floats: host.Floats}).block(guarded.Stmts)
	if p.compiled, err = starlark.FileProgram(guarded, isGiven); err != nil {
		return nil, p.explain(err)
	}
	return p, nil
}

// Errorf returns an error that starts with a line of the script.
func (p *Program) Errorf(line int32, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", p.Path, line, fmt.Errorf(format, args...))
}

// LineOf returns the line that first gives a global name a value, or 1 if there is none.
func (p *Program) LineOf(name string) int32 {
	for _, global := range p.Source.Module.(*resolve.Module).Globals {
		if global.First.Name == name {
			return global.First.NamePos.Line
		}
	}
	return 1
}

func (p *Program) line(number int32) string {
	if number < 1 || int(number) > len(p.lines) {
		return ""
	}
	return strings.TrimSpace(p.lines[number-1])
}

// maxFrames limits a traceback, as that of a recursion may have thousands.
const maxFrames = 12

// traceback turns the error of a call into one that shows the lines which led to it. If the call was stopped,
// stop says why.
func (p *Program) traceback(err, stop error) error {
	failure, hasStack := errors.AsType[*starlark.EvalError](err)
	if !hasStack {
		return err
	}
	var frames []string
	last := int32(0)
	for _, frame := range failure.CallStack {
		if frame.Pos.Filename() == p.Path {
			last = frame.Pos.Line
			frames = append(frames, fmt.Sprintf("  %s:%d, in %s: %.200s", p.Path, last, frame.Name, p.line(last)))
		}
	}
	if extra := len(frames) - maxFrames; extra > 0 {
		frames = slices.Replace(frames, maxFrames/2, maxFrames/2+extra, fmt.Sprintf("  ... %d more calls", extra))
	}
	cause := cmp.Or(stop, fmt.Errorf("%.1000s%s", failure.Msg, adviceOnFailure(failure.Msg)))
	return p.Errorf(last, "%w\ntraceback, with the latest call last:\n%s", cause, strings.Join(frames, "\n"))
}
