package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"io"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

//go:embed page/page.html
var pageTemplate string

// A shownFigure is a figure on the page. The template reads its exported
// fields.
type shownFigure struct {
	Name, Caption string
	Wide          bool
	SVG           template.URL
	// Narrow is the version of a wide figure for a phone, with the panels one
	// under another.
	Narrow template.Srcset

	figure, narrow *figure
}

// save writes the figure into a results folder in one format. For SVG, it also
// keeps the images that the page embeds.
func (f *shownFigure) save(folder output.Folder, format string) error {
	if format == numbersFormat {
		return f.figure.numbers.save(folder, f.Name)
	}
	content, err := f.figure.contentOf(f.Name + format)
	if err == nil {
		err = folder.WriteFigure(f.Name+format, content)
	}
	if err != nil || format != ".svg" {
		return err
	}
	f.SVG = template.URL(embedded(content))
	if !f.Wide {
		return nil
	}
	var narrow bytes.Buffer
	err = f.narrow.render(&narrow, ".svg")
	f.Narrow = template.Srcset(embedded(narrow.Bytes()))
	return err
}

// embedded returns an SVG as a data URL for an image. Inside an image, a
// browser runs no script and fetches nothing.
func embedded(svg []byte) string {
	return "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)
}

// tones maps each verdict in a table to the CSS class that colours its cell.
var tones = map[string]string{"holds": "good", "holds in part": "mixed", "in part": "mixed", "does not hold": "bad"}

func writePage(w io.Writer, sweep *Sweep, views []*view, sections []section) error {
	tone := func(cell string) string { return tones[cell] }
	functions := template.FuncMap{"tone": tone, "isWarning": output.IsWarning}
	page, err := template.New("page").Funcs(functions).Parse(pageTemplate)
	if err != nil {
		return err
	}
	var spec bytes.Buffer
	if err := json.Indent(&spec, sweep.Manifest.Spec, "", "  "); err != nil {
		return err
	}
	return page.Execute(w, map[string]any{
		"Sweep": sweep, "Manifest": sweep.Manifest, "Spec": spec.String(),
		"Overview": overview(views), "Sections": sections, "Commands": strings.Join(sweep.Commands, "\n"),
		"Outdated": sweep.outdatedNotice(), "Notes": sweep.pageNotes(sections),
		"Narrowed": sweep.narrowedLine(), "Incomplete": sweep.incompleteLine(), "Trouble": sweep.troubleLines(),
	})
}
