package typeset

import (
	"regexp"
	"strconv"
	"strings"
)

// A cell is cut into parts, and each part is padded to the widest of its column:
//
//	whole   fraction   sign   intervalWhole   intervalFraction   tail
//	   12   .5          ±                 1   .3
//	    0   .839        ±                 0   .019                n=17
//	    1
const (
	whole = iota
	fraction
	sign
	intervalWhole
	intervalFraction
	tail
	partCount
)

type parts [partCount]string

// isPaddedOnTheLeft reports whether a part ends at a decimal point.
func isPaddedOnTheLeft(part int) bool { return part == whole || part == intervalWhole }

// minus stands for the sign of a number, which a paper prints longer than a hyphen.
const minus = "−"

var superscripts = strings.NewReplacer(
	"-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹",
)

// parts cuts up a cell that has a number.
func (c *Cell) parts() (p parts) {
	p[whole], p[fraction] = cutAtPoint(strings.Replace(c.value, "-", minus, 1))
	if c.halfWidth != "" {
		p[sign] = string([]rune{thinSpace, '±', thinSpace})
		p[intervalWhole], p[intervalFraction] = cutAtPoint(c.halfWidth)
	}
	if c.low != "" {
		p[tail] = " (" + c.low + "–" + c.high + ")"
	}
	if c.exponent != 0 && c.halfWidth != "" {
		p[whole] = "(" + p[whole]
		p[intervalFraction] += ")"
	}
	if c.exponent != 0 {
		p[tail] += "×10" + superscripts.Replace(strconv.Itoa(c.exponent))
	}
	p[tail] += c.Marks
	return p
}

func cutAtPoint(number string) (before, fromPoint string) {
	if at := strings.IndexByte(number, '.'); at >= 0 {
		return number[:at], number[at:]
	}
	return number, ""
}

// A column is ready to be printed in either format.
type column struct {
	// head has its names, from the outermost to the innermost.
	head  []string
	cells []*Cell
	// isText says that the cells are names, which stand at the left.
	isText bool
}

var decimalNumber = regexp.MustCompile(`^-?\d+(\.\d+)?$`)

// columns returns the columns of labels and then those of values. Labels that are all numbers are aligned as numbers.
func (t *Table) columns() (columns []column) {
	for i, name := range t.LabelHeads {
		c := column{head: make([]string, len(t.Heads[0])), cells: make([]*Cell, len(t.Rows))}
		c.head[len(c.head)-1] = name
		for _, row := range t.Rows {
			c.isText = c.isText || !decimalNumber.MatchString(row.Labels[i])
		}
		for j, row := range t.Rows {
			if c.isText {
				c.cells[j] = &Cell{Marks: row.Labels[i]}
			} else {
				c.cells[j] = &Cell{Number: Number{value: row.Labels[i]}}
			}
		}
		columns = append(columns, c)
	}
	for i, head := range t.Heads {
		c := column{head: head, cells: make([]*Cell, len(t.Rows))}
		for j, row := range t.Rows {
			c.cells[j] = &row.Cells[i]
		}
		columns = append(columns, c)
	}
	return columns
}

// widestParts returns the widest text of each part among a column's numbers.
func (c *column) widestParts(cut func(*Cell) parts, widthOf func(string) float64) (widest parts) {
	var widths [partCount]float64
	for _, cell := range c.cells {
		if cell.value == "" {
			continue
		}
		for part, text := range cut(cell) {
			if width := widthOf(text); width > widths[part] {
				widest[part], widths[part] = text, width
			}
		}
	}
	return widest
}
