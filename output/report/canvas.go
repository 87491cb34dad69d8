package report

import (
	"bytes"
	"fmt"
	"image/png"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/rtsweep/rtsweep/output"
)

// A figure is a drawing that is not yet tied to a format. It may be drawn any
// number of times, also by several goroutines at once.
type figure struct {
	// suffix follows the study's name in the names of the files.
	suffix, caption string
	width, height   vg.Length
	// numbers is nil for a Gantt chart.
	numbers *numbers
	draw    func(draw.Canvas)
}

// figureFormats lists the slowest format first, so that the workers who draw
// the figures finish at about the same time.
var figureFormats = []string{".png", ".pdf", ".svg"}

const pngDPI = 200

// CheckFigureName returns an error unless a figure can be saved under a name.
func CheckFigureName(path string) error {
	if !slices.Contains(figureFormats, strings.ToLower(filepath.Ext(path))) {
		return fmt.Errorf("%s: the name must end in .svg, .pdf or .png", path)
	}
	return nil
}

// save writes the figure in the format that the path's extension names.
func (f *figure) save(path string) error {
	content, err := f.contentOf(path)
	if err != nil {
		return err
	}
	return output.WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// contentOf draws the figure in the format that the path's extension names.
func (f *figure) contentOf(path string) ([]byte, error) {
	var content bytes.Buffer
	if err := CheckFigureName(path); err != nil {
		return nil, err
	}
	if err := f.render(&content, strings.ToLower(filepath.Ext(path))); err != nil {
		return nil, fmt.Errorf("drawing %s: %w", path, err)
	}
	return content.Bytes(), nil
}

// sideMargins is the room that a figure leaves at its left and its right together.
const sideMargins = 12

func withoutMargins(whole draw.Canvas) draw.Canvas { return draw.Crop(whole, 4, 4-sideMargins, 4, -4) }

func (f *figure) render(w *bytes.Buffer, format string) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // gonum/plot panics on data that it cannot scale.
			err = fmt.Errorf("%v", cause)
		}
	}()
	paint := func(c vg.Canvas) {
		whole := draw.NewCanvas(c, f.width, f.height)
		if format != ".png" { // A PNG canvas starts out white.
			fillRectangle(whole, white, whole.Rectangle)
		}
		f.draw(withoutMargins(whole))
	}
	switch format {
	case ".png":
		c := vgimg.NewWith(vgimg.UseWH(f.width, f.height), vgimg.UseDPI(pngDPI))
		paint(&outlined{Canvas: c})
		return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, c.Image())
	case ".pdf":
		c := newPDFCanvas(f.width, f.height)
		paint(c)
		return c.writeTo(w)
	}
	var svg strings.Builder
	c := &measured{Canvas: vgsvg.New(f.width, f.height)}
	paint(c)
	_, err = c.WriteTo(&svg)
	// A viewer may lack the font. Arial has the same widths, and textLength
	// makes any other font fit them.
	const family = "font-family:Liberation Sans"
	text := strings.ReplaceAll(svg.String(), family, family+",Arial,Helvetica,sans-serif")
	for i, piece := range strings.Split(text, "<text ") {
		if i > 0 {
			fmt.Fprintf(w, `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" `, c.widths[i-1])
		}
		w.WriteString(piece)
	}
	return err
}

// measured is an SVG canvas that records the width of each text that it draws.
type measured struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *measured) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, face.Width(strings.TrimSpace(text)))
	c.Canvas.FillString(face, at, text)
}

// outlined is a canvas that draws text by filling the outlines of its glyphs,
// which is quicker than vgimg's own way.
type outlined struct {
	vg.Canvas
	buffer sfnt.Buffer
}

func (c *outlined) FillString(face font.Face, at vg.Point, text string) {
	unitsPerEm := fixed.Int26_6(face.Face.UnitsPerEm())
	scale := face.Font.Size / vg.Length(unitsPerEm)
	point := func(p fixed.Point26_6) vg.Point {
		return vg.Point{X: at.X + vg.Length(p.X)*scale, Y: at.Y - vg.Length(p.Y)*scale}
	}
	var path vg.Path
	for _, r := range text {
		// A missing glyph is drawn as the font's box, or left blank.
		glyph, _ := face.Face.GlyphIndex(&c.buffer, r)
		segments, _ := face.Face.LoadGlyph(&c.buffer, glyph, unitsPerEm, nil)
		var pen vg.Point
		for _, s := range segments {
			switch a, b := point(s.Args[0]), point(s.Args[1]); s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(a)
				pen = a
			case sfnt.SegmentOpLineTo:
				path.Line(a)
				pen = a
			default: // TrueType has only quadratic curves. This cubic one has the same shape.
				path.CubeTo(pen.Add(a.Sub(pen).Scale(2./3)), b.Add(a.Sub(b).Scale(2./3)), b)
				pen = b
			}
		}
		advance, _ := face.Face.GlyphAdvance(&c.buffer, glyph, unitsPerEm, 0)
		at.X += vg.Length(advance) * scale
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}
