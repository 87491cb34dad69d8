package command

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// variablePrefix starts the name of each value in the environment.
const variablePrefix = "SWEEP_"

// A use says where the value of a parameter goes.
type use struct {
	// isFilled is true if it has a placeholder anywhere.
	isFilled bool
	// A value in a shell's script, or in the name of the executable, must be plain text.
	isInScript, isInExecutable bool
}

func (d *declared) findUses() error {
	all := slices.Clone(d.words)
	for _, t := range d.templates {
		all = append(all, t.text)
	}
	filled, inScripts := namesIn(all), namesIn(scriptsIn(d.words))
	for _, p := range d.outline.Params {
		d.uses = append(d.uses, use{
			isFilled: slices.Contains(filled, p.Name), isInScript: slices.Contains(inScripts, p.Name),
			isInExecutable: slices.Contains(d.words[0].names, p.Name),
		})
	}
	if slices.ContainsFunc(d.words[0].names, isReserved) {
		return flag.Errorf("its first word may have only parameters as placeholders")
	}
	scratch, _ := d.supervisor.Scratch() // New has checked it.
	if slices.Contains(inScripts, dirName) && !plainText.MatchString(filepath.ToSlash(scratch)) {
		return flag.Errorf("{dir} is in %q, and a shell would act on that text. "+
			`In the shell's script, write "$%s%s" in its place`, scratch, variablePrefix, dirName)
	}
	return nil
}

var (
	shellName = regexp.MustCompile(`^(r?ba|da|a|z|m?k|pdk|ya|t?c|fi)?sh$`)
	// scriptOption matches -c and the like. In -ec, for example, it is one of several options.
	scriptOption  = regexp.MustCompile(`^(-[A-Za-z]*c[A-Za-z]*|--command)$`)
	windowsShell  = regexp.MustCompile(`^(cmd|powershell|pwsh)$`)
	windowsOption = regexp.MustCompile(`(?i)^(/[ck]|-c|-command)$`)
	// plainText matches a text in which no shell finds anything to act on.
	plainText = regexp.MustCompile(`^[\pL\pN_@+=:,./-]+$`)
)

// scriptsIn returns the words that a shell will read as a script. The shell may come after other words, as in
// "env A=1 bash -e -c SCRIPT name argument". There the last two words are only passed on, and are safe.
func scriptsIn(words []text) (scripts []text) {
	fixed := make([]string, len(words))
	for i, word := range words {
		fixed[i] = strings.Join(word.literals, "{}")
	}
	for i, word := range fixed {
		name := strings.TrimSuffix(strings.ToLower(word[strings.LastIndexAny(word, `/\`)+1:]), ".exe")
		switch {
		case shellName.MatchString(name):
			scripts = append(scripts, words[i+1:][:scriptEnd(fixed[i+1:])]...)
		case windowsShell.MatchString(name) && slices.ContainsFunc(fixed[i:], windowsOption.MatchString):
			scripts = append(scripts, words[i+1:]...) // These join all their words into the script.
		}
	}
	return scripts
}

// scriptEnd takes the words after a Unix shell, and counts those up to and including its script. It returns 0 if the
// shell is given a file to run.
func scriptEnd(words []string) int {
	hasScript := false
	for i := 0; i < len(words); i++ {
		word := words[i]
		switch {
		case !strings.HasPrefix(word, "-") && !strings.HasPrefix(word, "+"):
			if !hasScript {
				return 0
			}
			return i + 1
		case scriptOption.MatchString(word):
			hasScript = true
		}
		// These options take the next word as their value, as in -eo pipefail.
		isShort := !strings.HasPrefix(word, "--")
		if isShort && strings.ContainsAny(word, "oO") || word == "--rcfile" || word == "--init-file" {
			i++
		}
	}
	if hasScript {
		return len(words)
	}
	return 0
}

// guessedSeconds is the first estimate of a run's time. It is so long that each worker starts with a single run.
// The pool then learns the real time.
const guessedSeconds = 0.25

// Resolve refuses a point with a value that cannot go where the command puts it.
func (d *declared) Resolve(point *model.Point) (float64, error) {
	for param, v := range point.Values {
		name, u := point.Catalog.Names[param], d.uses[param]
		atFault := []int{param}
		switch {
		case v.IsNull() && u.isFilled:
			return 0, point.Errorf(atFault, "{%s} has no value here; give it one in each study", name)
		case strings.ContainsRune(v.Text, 0):
			return 0, point.Errorf(atFault, "a value of %s has a zero byte, which no command can be given", name)
		case v.Text == "":
		case u.isInScript && !plainText.MatchString(v.Text):
			return 0, point.Errorf(atFault, "%s is %q, and a shell would act on that text. "+
				`In the shell's script, write "$%s%[1]s" in the place of {%[1]s}`, name, v.Text, variablePrefix)
		case u.isInExecutable && (strings.ContainsAny(v.Text, `/\`) || strings.Contains(v.Text, "..")):
			return 0, point.Errorf(atFault, "%s is %q, but a value in the command's first word cannot be a path",
				name, v.Text)
		}
	}
	if d.executable == "" {
		if _, err := d.executableFor(valuesOf(point)); err != nil {
			return 0, flag.Errorf("%w", err)
		}
	}
	return guessedSeconds, nil
}

// valuesOf returns the text of each value that is not null, by name.
func valuesOf(point *model.Point) map[string]string {
	values := make(map[string]string, len(point.Values)+len(reservedNames))
	for param, v := range point.Values {
		if !v.IsNull() {
			values[point.Catalog.Names[param]] = point.Catalog.Format(param, v)
		}
	}
	return values
}

func (d *declared) executableFor(values map[string]string) (string, error) {
	if d.executable != "" {
		return d.executable, nil
	}
	word := d.words[0].fill(values)
	if path, isKnown := d.executables.Load(word); isKnown {
		return path.(string), nil
	}
	path, err := d.findExecutable(word)
	if err == nil {
		d.executables.Store(word, path)
	}
	return path, err
}
