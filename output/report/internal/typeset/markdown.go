package typeset

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// WriteMarkdown prints the table with its caption above it. Spaces line the numbers up in the source. A browser drops
// those, so the columns of numbers are also aligned at the right.
func (t *Table) WriteMarkdown(w io.Writer) {
	// Each line has the head, the rule or a row, and grows by one column at a time.
	lines := make([][]byte, 2+len(t.Rows))
	for _, c := range t.columns() {
		for i, text := range c.inMarkdown() {
			lines[i] = fmt.Appendf(lines[i], "| %s ", text)
		}
	}
	fmt.Fprintf(w, "%s\n\n", inMarkdownParagraph(t.Caption))
	for _, line := range lines {
		fmt.Fprintf(w, "%s|\n", line)
	}
	if t.Footnotes != nil {
		fmt.Fprintf(w, "\n%s\n", inMarkdownParagraph(strings.Join(t.Footnotes, " ")))
	}
	fmt.Fprintln(w)
}

// inMarkdown returns the column's head, its rule and its cells, all of one length.
func (c *column) inMarkdown() []string {
	// Markdown has only one row of heads.
	names := slices.DeleteFunc(slices.Clone(c.head), func(name string) bool { return name == "" })
	texts := []string{inMarkdown(strings.Join(names, ", ")), "---"}
	widest := c.widestParts(markdownParts, func(text string) float64 { return float64(lengthOf(text)) })
	for _, cell := range c.cells {
		if cell.value == "" {
			texts = append(texts, inMarkdown(cell.Marks))
			continue
		}
		var text strings.Builder
		for part, piece := range markdownParts(cell) {
			text.WriteString(padded(piece, lengthOf(widest[part]), isPaddedOnTheLeft(part)))
		}
		texts = append(texts, text.String())
	}
	length := 0
	for _, text := range texts {
		length = max(length, lengthOf(text))
	}
	texts[1] = strings.Repeat("-", length-1) + ":"
	if c.isText {
		texts[1] = strings.Repeat("-", length)
	}
	for i := range texts {
		texts[i] = padded(texts[i], length, !c.isText)
	}
	return texts
}

func markdownParts(c *Cell) parts {
	p := c.parts()
	// With an ordinary hyphen, a number can be copied into a program.
	p[whole] = strings.Replace(p[whole], minus, "-", 1)
	p[sign] = strings.ReplaceAll(p[sign], string(thinSpace), " ")
	p[tail] = inMarkdown(p[tail])
	if c.IsBold {
		digits := strings.TrimPrefix(p[whole], "(")
		p[whole] = strings.TrimSuffix(p[whole], digits) + "**" + digits
		p[fraction] += "**"
	}
	return p
}

func lengthOf(text string) int { return utf8.RuneCountInString(text) }

func padded(text string, length int, isOnTheLeft bool) string {
	spaces := strings.Repeat(" ", length-lengthOf(text))
	if isOnTheLeft {
		return spaces + text
	}
	return text + spaces
}
