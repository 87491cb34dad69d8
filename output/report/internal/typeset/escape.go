package typeset

import (
	"regexp"
	"strings"
)

// markdownSpecial matches the characters that could start markup. An underscore inside a word cannot, so it does not
// match.
var markdownSpecial = regexp.MustCompile("[\\\\|*`\\[\\]<>&~$#]|\\b_+|_+\\b")

func inMarkdown(text string) string {
	return markdownSpecial.ReplaceAllStringFunc(text, func(special string) string {
		return `\` + strings.Join(strings.Split(special, ""), `\`)
	})
}

// listStart matches what makes a paragraph an item of a list, as in "1. Energy".
var listStart = regexp.MustCompile(`^(\d+)([.)] )|^([-+] )`)

func inMarkdownParagraph(text string) string {
	return listStart.ReplaceAllString(inMarkdown(strings.TrimSpace(text)), `$1\$2$3`)
}

// A symbol is a character that LaTeX needs a command for.
type symbol struct {
	command string
	// widthEm is how wide the command's result is in IEEEtran, which takes most of these from Computer Modern.
	widthEm float64
}

// thinSpace stands around a ±, so that a value and its interval lie closer together than two columns do.
const thinSpace = '\u2009'

// symbols has commands that need no LaTeX package.
var symbols = map[rune]symbol{
	'\\': {`\textbackslash{}`, 0.532}, '{': {`\{`, 0.532}, '}': {`\}`, 0.532}, '_': {`\_`, 0.5},
	'<': {`\textless{}`, 0.827}, '>': {`\textgreater{}`, 0.827}, '|': {`\textbar{}`, 0.296}, thinSpace: {`\,`, 0.167},
	'~': {`\textasciitilde{}`, 0.333}, '^': {`\textasciicircum{}`, 0.333}, '"': {`\texttt{\char34}`, 0.6},
	'±': {`$\pm$`, 0.827}, '−': {`$-$`, 0.827}, '×': {`$\times$`, 0.827}, '∞': {`$\infty$`, 1.063},
	'≤': {`$\leq$`, 0.827}, '≥': {`$\geq$`, 0.827}, '≠': {`$\neq$`, 0.827}, '≈': {`$\approx$`, 0.827},
	'†': {`$\dagger$`, 0.472}, '‡': {`$\ddagger$`, 0.472}, '°': {`$^\circ$`, 0.54}, 'µ': {`$\mu$`, 0.639},
}

// greekNames has the letters that LaTeX has a command for. One that stands alone is a symbol, as in "α=2".
var greekNames = map[string]string{
	"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ζ": "zeta", "η": "eta", "θ": "theta",
	"ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma",
	"τ": "tau", "υ": "upsilon", "φ": "varphi", "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta",
	"Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi", "Σ": "Sigma", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega",
}

// latexEscapes also has the characters that keep their width. The braces around [ and * keep them from being read as
// an option of the \\ that ends the row before. The empty braces prevent ligatures.
var latexEscapes = func() *strings.Replacer {
	pairs := []string{
		`&`, `\&`, `%`, `\%`, `$`, `\$`, `#`, `\#`, `–`, `--`,
		"`", "{}`{}", `'`, `'{}`, `[`, `{[}`, `*`, `{*}`, `--`, `-{}-{}`,
	}
	for character, s := range symbols {
		pairs = append(pairs, string(character), s.command)
	}
	return strings.NewReplacer(pairs...)
}()

const superscriptDigits = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"

var (
	greekOrSuperscript = regexp.MustCompile(`\p{Greek}+|[` + superscriptDigits + `]+`)
	fromSuperscripts   = strings.NewReplacer(
		"⁻", "$-$", "⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9",
	)
)

func inLaTeX(text string) string {
	return greekOrSuperscript.ReplaceAllStringFunc(latexEscapes.Replace(text), func(run string) string {
		if name, isSymbol := greekNames[run]; isSymbol {
			return `$\` + name + `$`
		}
		if strings.ContainsAny(run, superscriptDigits) {
			return `\textsuperscript{` + fromSuperscripts.Replace(run) + `}`
		}
		return run
	})
}
