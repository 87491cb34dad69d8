package typeset

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
)

// WriteLaTeX prints a tabular, to be \input into a table with the author's own caption. It needs no package, unless it
// has the rules of booktabs.
func (t *Table) WriteLaTeX(w io.Writer, hasBooktabs bool) {
	tabular := t.fitted()
	top, middle, bottom := `\hline`, `\hline`, `\hline`
	if hasBooktabs {
		top, middle, bottom = `\toprule`, `\midrule`, `\bottomrule`
	}
	// Even in a comment, TeX reads ^^M as the end of the line.
	fmt.Fprintf(w, "%% %s\n", strings.ReplaceAll(t.Caption, "^", "^ "))
	fmt.Fprintf(w, "%% In IEEEtran this is about %.0f pt wide.\n", math.Ceil(tabular.totalPt()))
	settings := tabular.settings()
	if settings != "" {
		fmt.Fprintf(w, "\\begingroup%s%%\n", settings)
	}
	fmt.Fprintf(w, "\\begin{tabular}{%s}\n%s\n", tabular.alignments(), top)
	for depth := range t.Heads[0] {
		tabular.writeHeads(w, depth, hasBooktabs)
	}
	fmt.Fprintln(w, middle)
	for row := range t.Rows {
		var cells []string
		for i := range tabular.columns {
			cells = append(cells, alignedInLaTeX(tabular.columns[i].cells[row], tabular.widest[i]))
		}
		fmt.Fprintf(w, "%s \\\\\n", strings.Join(cells, " & "))
	}
	fmt.Fprintln(w, bottom)
	// A comment would not reach the paper's readers, so the footnotes are rows.
	for _, line := range tabular.footnoteLines {
		fmt.Fprintf(w, "\\multicolumn{%d}{@{}l@{}}{\\footnotesize %s} \\\\\n", len(tabular.columns), inLaTeX(line))
	}
	fmt.Fprint(w, `\end{tabular}`)
	if settings != "" {
		fmt.Fprint(w, `\endgroup`)
	}
	fmt.Fprint(w, "\n\n")
}

// settings returns the commands that must hold for this table alone.
func (t *tabular) settings() (commands string) {
	if t.paddingPt != usualPaddingPt {
		commands += fmt.Sprintf(`\setlength{\tabcolsep}{%gpt}`, t.paddingPt)
	}
	if t.hasBold() {
		// The usual bold of Computer Modern has wider digits, which would not line up with the others.
		commands += `\renewcommand{\bfdefault}{b}`
	}
	return commands
}

func (t *tabular) alignments() string {
	letters := ""
	for _, c := range t.columns {
		letters += c.alignment()
	}
	return "@{}" + letters + "@{}"
}

func (c *column) alignment() string {
	if c.isText {
		return "l"
	}
	return "c"
}

// A span is a run of columns that stand under one name.
type span struct {
	name       string
	first, end int
}

// spans returns the names in one row of the head. Neighbours share an outer name if they also share all above it.
func (t *tabular) spans(depth int) (spans []span) {
	for i, c := range t.columns {
		isOuter := depth < len(c.head)-1 && c.head[depth] != ""
		if i > 0 && isOuter && slices.Equal(c.head[:depth+1], t.columns[i-1].head[:depth+1]) {
			spans[len(spans)-1].end++
		} else {
			spans = append(spans, span{c.head[depth], i, i + 1})
		}
	}
	return spans
}

// writeHeads prints one row of the head, and a short rule under each outer name.
func (t *tabular) writeHeads(w io.Writer, depth int, hasBooktabs bool) {
	var cells []string
	rules := ""
	for _, s := range t.spans(depth) {
		cells = append(cells, t.headInLaTeX(s))
		if s.name == "" || depth == len(t.Heads[0])-1 {
			continue
		}
		if !hasBooktabs {
			rules += fmt.Sprintf(`\cline{%d-%d}`, s.first+1, s.end)
			continue
		}
		// A rule is trimmed only where it has a neighbour.
		trim := strings.Repeat("l", min(s.first, 1)) + strings.Repeat("r", min(len(t.columns)-s.end, 1))
		rules += fmt.Sprintf(`\cmidrule(%s){%d-%d}`, trim, s.first+1, s.end)
	}
	fmt.Fprintf(w, "%s \\\\%s\n", strings.Join(cells, " & "), rules)
}

func (t *tabular) headInLaTeX(s span) string {
	var lines []string
	for _, line := range t.linesOf(s) {
		lines = append(lines, inLaTeX(line))
	}
	text := strings.Join(lines, `\\`)
	if len(lines) > 1 {
		text = fmt.Sprintf(`\begin{tabular}[b]{@{}%s@{}}%s\end{tabular}`, t.columns[s.first].alignment(), text)
	}
	if s.end-s.first == 1 {
		return text
	}
	// A \multicolumn replaces the alignments of its columns, and with them the margins.
	alignment := "c"
	if s.first == 0 {
		alignment = "@{}" + alignment
	}
	if s.end == len(t.columns) {
		alignment += "@{}"
	}
	return fmt.Sprintf(`\multicolumn{%d}{%s}{%s}`, s.end-s.first, alignment, text)
}

// alignedInLaTeX pads the parts of a cell with invisible text, so that all numbers of a column are equally wide.
func alignedInLaTeX(c *Cell, widest parts) string {
	if c.value == "" {
		return inLaTeX(c.Marks)
	}
	var text strings.Builder
	hidden := "" // Neighbouring paddings share one \phantom.
	show := func(visible string) {
		if hidden != "" {
			text.WriteString(`\phantom{` + inLaTeX(hidden) + `}`)
		}
		text.WriteString(visible)
		hidden = ""
	}
	for part, piece := range c.parts() {
		visible := inLaTeX(piece)
		if c.IsBold && piece != "" && (part == whole || part == fraction) {
			digits := strings.TrimPrefix(visible, "(")
			visible = strings.TrimSuffix(visible, digits) + `\textbf{` + digits + `}`
		}
		room, shape := shapeOf(widest[part]), shapeOf(piece)
		switch isLeft := isPaddedOnTheLeft(part); {
		case piece == "":
			hidden += room
		case isLeft && strings.HasSuffix(room, shape):
			hidden += strings.TrimSuffix(room, shape)
			show(visible)
		case isLeft:
			// No text makes up the difference, so the piece lies on top of the whole room.
			hidden += room
			show(`\llap{` + visible + `}`)
		case strings.HasPrefix(room, shape):
			show(visible)
			hidden = strings.TrimPrefix(room, shape)
		default:
			show(`\rlap{` + visible + `}`)
			hidden = room
		}
	}
	show("")
	return boldAtPoint.ReplaceAllString(text.String(), "$1.")
}

// boldAtPoint finds two bold pieces that meet at the decimal point, and so can be one.
var boldAtPoint = regexp.MustCompile(`(\d)\}\\textbf\{\.`)

// shapeOf replaces each digit by 0. All digits are equally wide.
func shapeOf(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' {
			return '0'
		}
		return r
	}, text)
}
