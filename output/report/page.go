package report

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"io"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

//go:embed page
var pageFiles embed.FS

// scriptFiles are joined into the page's one script. A file may use what an earlier one declares.
var scriptFiles = []string{
	"data.js", "commands.js", "explorer.js", "figure.js", "chart.js", "table.js", "study.js",
}

// joinedPageFiles returns the text of some files of page/. Git may have given them Windows' line ends, which would
// change the page's bytes and break the script's hash.
func joinedPageFiles(names ...string) string {
	var text strings.Builder
	for _, name := range names {
		content, _ := pageFiles.ReadFile("page/" + name) // It is embedded.
		text.WriteString("\n" + strings.ReplaceAll(string(content), "\r\n", "\n"))
	}
	return text.String()
}

// A shownFigure is a figure on the page. The template reads its exported
// fields.
type shownFigure struct {
	// ID is that of its element.
	ID, Name, Caption string
	Wide              bool
	// Follows says that the figure gives way to that of a metric which the reader chooses. One that the spec names stays.
	Follows bool
	SVG     template.URL
	// Narrow is the version of a wide figure for a phone, with the panels one
	// under another.
	Narrow template.Srcset
	Data   []dataBlock

	figure, narrow *figure
}

// content returns the figure's file in one format.
func (f *shownFigure) content(format string) ([]byte, error) {
	if format == numbersFormat {
		return f.figure.numbers.csv()
	}
	return f.figure.contentOf(f.Name + format)
}

// tones maps each verdict in a table to the CSS class that colours its cell.
var tones = map[string]string{"holds": "good", "holds in part": "mixed", "in part": "mixed", "does not hold": "bad"}

func writePage(w io.Writer, sweep *Sweep, views []*view, sections []section) error {
	tone := func(cell string) string { return tones[cell] }
	isRemedy := func(paragraph string) bool { return paragraph == sweep.Manifest.Outdated.Remedy() }
	functions := template.FuncMap{"tone": tone, "isRemedy": isRemedy, "isWarning": output.IsWarning}
	page, err := template.New("page").Funcs(functions).Parse(joinedPageFiles("page.html")[1:])
	if err != nil {
		return err
	}
	var spec bytes.Buffer
	commands, err := sweep.commandsBlock()
	labels, labelsErr := sweep.labelsBlock()
	if err := cmp.Or(err, labelsErr, json.Indent(&spec, sweep.Manifest.Spec, "", "  ")); err != nil {
		return err
	}
	// The page's policy lets a browser run only the script with this hash.
	script := joinedPageFiles(scriptFiles...)
	scriptHash := sha256.Sum256([]byte(script))
	return page.Execute(w, map[string]any{
		"Sweep": sweep, "Manifest": sweep.Manifest, "Spec": spec.String(),
		"Overview": overview(views), "Sections": sections, "CommandsData": commands, "LabelsData": labels,
		"Outdated": sweep.outdatedNotice(), "Notes": sweep.pageNotes(sections), "FailedPoints": failedPoints(views),
		"Narrowed": sweep.narrowedLine(), "Incomplete": sweep.incompleteLine(), "Trouble": sweep.troubleLines(),
		"Style": template.CSS(joinedPageFiles("page.css")), "Script": template.JS(script),
		"ScriptHash": base64.StdEncoding.EncodeToString(scriptHash[:]),
	})
}
