package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"io"
	"strings"
)

//go:embed page.html
var pageTemplate string

type section struct {
	Name    string
	Figures []*shownFigure
	Table   Finding
}

type shownFigure struct {
	Name, Caption string
	Wide          bool
	SVG           template.URL
}

// setSVG embeds the figure as an image, in which a browser runs and fetches nothing.
func (f *shownFigure) setSVG(content []byte) {
	f.SVG = template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(content))
}

// tones colours the cells that are verdicts.
var tones = map[string]string{"holds": "good", "holds in part": "mixed", "in part": "mixed", "does not hold": "bad"}

func writePage(w io.Writer, sweep *Sweep, sections []section) error {
	page, err := template.New("page").Funcs(template.FuncMap{"tone": func(cell string) string { return tones[cell] }, "isWarning": isWarning}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	var spec bytes.Buffer
	if err := json.Indent(&spec, sweep.Manifest.Spec, "", "  "); err != nil {
		return err
	}
	return page.Execute(w, map[string]any{
		"Sweep": sweep, "Manifest": sweep.Manifest, "Sections": sections, "Spec": spec.String(),
		"Notes": sweep.pageNotes(), "Incomplete": sweep.incompleteLine(), "Trouble": sweep.troubleLines(), "Commands": strings.Join(sweep.Commands, "\n"),
	})
}
