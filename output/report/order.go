package report

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

var digitRuns = regexp.MustCompile(`\d+`)

// naturalKey returns a key that sorts "set2" before "set10". It pads each
// number with zeros.
func naturalKey(text string) string {
	const width = 20
	padded := func(digits string) string { return strings.Repeat("0", max(0, width-len(digits))) + digits }
	return digitRuns.ReplaceAllStringFunc(text, padded)
}

// sortNaturally orders the view's rows by each text parameter that varies alone
// and whose values have no declared order, such as the names of files.
func (v *view) sortNaturally() {
	for i, p := range v.Manifest.Params {
		isAlone := func(names []string) bool { return slices.Equal(names, []string{p.Name}) }
		if p.Type != output.Text || !slices.ContainsFunc(v.study.Varied, isAlone) {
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

// shortLabels returns the labels of the levels. If all are paths in one folder,
// it leaves out that folder.
func (d *dimension) shortLabels() []string {
	folder, _ := path.Split(d.levels[0].label)
	for _, l := range d.levels {
		for (len(d.params) > 1 || l.isLabelled) && folder != "" || !strings.HasPrefix(l.label, folder) {
			folder, _ = path.Split(strings.TrimSuffix(folder, "/"))
		}
	}
	return convertAll(d.levels, func(l level) string { return strings.TrimPrefix(l.label, folder) })
}
