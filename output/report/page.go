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

//go:embed page.html
var pageTemplate string

type shownFigure struct {
	Name, Caption string
	Wide          bool
	SVG           template.URL
	// Narrow, of a wide figure, has its panels one under another.
	Narrow template.Srcset

	figure, narrow *figure
}

// save writes one of the figure's files into a folder, and keeps what the page needs of it.
func (f *shownFigure) save(folder output.Folder, format string) error {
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

// embedded makes an SVG an image, in which a browser runs and fetches nothing.
func embedded(svg []byte) string {
	return "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)
}

// tones colours the cells that are verdicts.
var tones = map[string]string{"holds": "good", "holds in part": "mixed", "in part": "mixed", "does not hold": "bad"}

func writePage(w io.Writer, sweep *Sweep, views []*view, sections []section) error {
	page, err := template.New("page").Funcs(template.FuncMap{"tone": func(cell string) string { return tones[cell] }, "isWarning": output.IsWarning}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	var spec bytes.Buffer
	if err := json.Indent(&spec, sweep.Manifest.Spec, "", "  "); err != nil {
		return err
	}
	return page.Execute(w, map[string]any{
		"Sweep": sweep, "Manifest": sweep.Manifest, "Overview": overview(views), "Sections": sections, "Spec": spec.String(),
		"Outdated": sweep.outdatedNotice(),
		"Notes":    sweep.pageNotes(sections), "Incomplete": sweep.incompleteLine(), "Trouble": sweep.troubleLines(), "Commands": strings.Join(sweep.Commands, "\n"),
	})
}
