package report

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

var digitRuns = regexp.MustCompile(`\d+`)

// naturalKey sorts set2 before set10.
func naturalKey(text string) string {
	const width = 20
	return digitRuns.ReplaceAllStringFunc(text, func(digits string) string { return strings.Repeat("0", max(0, width-len(digits))) + digits })
}

// sortNaturally orders the rows by each text that varies alone and has no declared order, such as a file's name.
func (v *view) sortNaturally() {
	for i, p := range v.Manifest.Params {
		if p.Type != output.Text || !slices.ContainsFunc(v.study.Varied, func(names []string) bool { return slices.Equal(names, []string{p.Name}) }) {
			continue
		}
		texts, keys := v.Summary.Texts[1+i], map[string]string{}
		var seen []string
		for _, row := range v.rows {
			if text := texts[row]; keys[text] == "" && text != "" && !slices.Contains(p.Words, text) {
				keys[text] = naturalKey(text)
				seen = append(seen, keys[text])
			}
		}
		if !slices.IsSorted(seen) {
			slices.SortStableFunc(v.rows, func(a, b int) int { return strings.Compare(keys[texts[a]], keys[texts[b]]) })
		}
	}
}

// shortLabels returns those of the levels, less a folder that all are in.
func (d *dimension) shortLabels() []string {
	folder, _ := path.Split(d.levels[0].label)
	labels := make([]string, len(d.levels))
	for _, l := range d.levels {
		for len(d.params) > 1 && folder != "" || !strings.HasPrefix(l.label, folder) {
			folder, _ = path.Split(strings.TrimSuffix(folder, "/"))
		}
	}
	for i, l := range d.levels {
		labels[i] = strings.TrimPrefix(l.label, folder)
	}
	return labels
}
