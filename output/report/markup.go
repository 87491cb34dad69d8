package report

import (
	"fmt"
	"io"
	"regexp"
	"strings"
)

// markdownSpecial matches the characters that could start markup. An underscore
// inside a word cannot, so it does not match.
var markdownSpecial = regexp.MustCompile("[\\\\|*`\\[\\]<>&~$#]|\\b_+|_+\\b")

func inMarkdown(text string) string {
	return markdownSpecial.ReplaceAllStringFunc(printable(text), func(special string) string {
		return `\` + strings.Join(strings.Split(special, ""), `\`)
	})
}

// latexEscapes replaces special characters by commands that need no LaTeX
// package. The braces around [ and * keep them from being read as an option of
// the \\ that ends the row before. The other empty braces prevent ligatures.
var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, `&`, `\&`, `%`, `\%`, `$`, `\$`, `#`, `\#`, `_`, `\_`, `{`, `\{`, `}`, `\}`,
	`~`, `\textasciitilde{}`, `^`, `\textasciicircum{}`, `<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
	`"`, `\texttt{\char34}`, "`", "{}`{}", `'`, `'{}`, `[`, `{[}`, `*`, `{*}`, `--`, `-{}-{}`,
	`±`, `$\pm$`, `–`, `--`, `µ`, `$\mu$`, `μ`, `$\mu$`, `°`, `$^\circ$`,
	ownMark, `$\dagger$`, baselineMark, `$\ddagger$`,
)

func inLaTeX(text string) string { return latexEscapes.Replace(printable(text)) }

func joinCells(cells []string, escape func(string) string, between string) string {
	return strings.Join(convertAll(cells, escape), between)
}

func (f *Finding) printMarkdown(w io.Writer) {
	fmt.Fprintf(w, "Study %s: %s\n\n", inMarkdown(f.Title), inMarkdown(f.Intro))
	fmt.Fprintf(w, "| %s |\n|%s\n", joinCells(f.Header, inMarkdown, " | "), strings.Repeat("---|", len(f.Header)))
	for _, row := range f.Rows {
		fmt.Fprintf(w, "| %s |\n", joinCells(row, inMarkdown, " | "))
	}
	if f.Footnotes != nil {
		fmt.Fprintf(w, "\n%s\n", joinCells(f.Footnotes, inMarkdown, " "))
	}
	fmt.Fprintln(w)
}

// printLaTeX prints a bare tabular, to be \input into a table with the author's own caption.
func (f *Finding) printLaTeX(w io.Writer) {
	// Even in a comment, TeX reads ^^M as the end of the line.
	fmt.Fprintf(w, "%% %s\n", strings.ReplaceAll(printable(f.Title+": "+f.Intro), "^", "^ "))
	fmt.Fprintf(w, "\\begin{tabular}{%s}\n\\hline\n", strings.Repeat("l", len(f.Header)))
	fmt.Fprintf(w, "%s \\\\\n\\hline\n", joinCells(f.Header, inLaTeX, " & "))
	for _, row := range f.Rows {
		fmt.Fprintf(w, "%s \\\\\n", joinCells(row, inLaTeX, " & "))
	}
	fmt.Fprint(w, "\\hline\n")
	// A comment would not reach the paper's readers, so the footnotes are rows.
	for _, line := range f.Footnotes {
		fmt.Fprintf(w, "\\multicolumn{%d}{l}{\\footnotesize %s} \\\\\n", len(f.Header), inLaTeX(line))
	}
	fmt.Fprint(w, "\\end{tabular}\n\n")
}
