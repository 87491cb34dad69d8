package report

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A pdfCanvas draws a figure as PDF. Its text can be searched and copied, and
// it embeds only the glyphs that it uses. It stands in for gonum's vgpdf, which
// garbles all text but ASCII and embeds the whole font in each file.
type pdfCanvas struct {
	document *fpdf.Fpdf
	height   vg.Length
}

const pdfFont = "sans"

func newPDFCanvas(width, height vg.Length) *pdfCanvas {
	size := fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}
	document := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: size})
	// A fixed order and fixed dates give the same figure the same bytes every
	// time.
	document.SetCatalogSort(true)
	document.SetCreationDate(time.Unix(0, 0).UTC())
	document.SetModificationDate(time.Unix(0, 0).UTC())
	// fpdf writes to the font's bytes when it picks out the glyphs, so it gets
	// a copy.
	document.AddUTF8FontFromBytes(pdfFont, "", bytes.Clone(liberationsansregular.TTF))
	document.AddPage()
	c := &pdfCanvas{document, height}
	c.operate("0 J 0 j") // Lines have butt caps and mitred joins.
	return c
}

func (c *pdfCanvas) writeTo(w io.Writer) error { return c.document.Output(w) }

// operate writes a PDF operator after its operands. PDF has the same axes and
// unit as vg, so coordinates need no conversion.
func (c *pdfCanvas) operate(operator string, operands ...float64) {
	var line []byte
	for _, operand := range operands {
		line = strconv.AppendFloat(line, math.Round(operand*1e4)/1e4, 'f', -1, 64)
		line = append(line, ' ')
	}
	c.document.RawWriteStr(string(line) + operator)
}

func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.operate("w", width.Points()) }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.operate("[")
	c.operate("]", convertAll(pattern, vg.Length.Points)...)
	c.operate("d", offset.Points())
}

func (c *pdfCanvas) SetColor(paint color.Color) {
	if paint == nil {
		paint = color.Black
	}
	plain := color.NRGBAModel.Convert(paint).(color.NRGBA)
	shares := []float64{float64(plain.R) / 255, float64(plain.G) / 255, float64(plain.B) / 255}
	c.operate("rg", shares...)
	c.operate("RG", shares...)
	c.document.SetAlpha(float64(plain.A)/255, "Normal")
}

func (c *pdfCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.operate("cm", cos, sin, -sin, cos, 0, 0)
}

func (c *pdfCanvas) Translate(by vg.Point) { c.operate("cm", 1, 0, 0, 1, by.X.Points(), by.Y.Points()) }

func (c *pdfCanvas) Scale(x, y float64) { c.operate("cm", x, 0, 0, y, 0, 0) }

func (c *pdfCanvas) Push() { c.operate("q") }

func (c *pdfCanvas) Pop() { c.operate("Q") }

func (c *pdfCanvas) Stroke(path vg.Path) { c.trace(path, "S") }

func (c *pdfCanvas) Fill(path vg.Path) { c.trace(path, "f") }

func (c *pdfCanvas) trace(path vg.Path, paint string) {
	for _, step := range path {
		switch step.Type {
		case vg.MoveComp:
			c.operate("m", step.Pos.X.Points(), step.Pos.Y.Points())
		case vg.LineComp:
			c.operate("l", step.Pos.X.Points(), step.Pos.Y.Points())
		case vg.CloseComp:
			c.operate("h")
		default:
			c.document.SetErrorf("figures have only straight lines")
		}
	}
	if len(path) > 0 {
		c.operate(paint)
	}
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	inTwoBytes := func(r rune) rune {
		if r > math.MaxUint16 {
			return unicode.ReplacementChar
		}
		return r
	}
	c.document.SetFont(pdfFont, "", face.Font.Size.Points())
	c.document.Text(at.X.Points(), (c.height - at.Y).Points(), strings.Map(inTwoBytes, text))
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.document.SetErrorf("figures have no images")
}
