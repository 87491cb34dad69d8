package param

import "fmt"

// RulesMarkdown returns the table of rules that docs/parameters.md has.
func (t *Table) RulesMarkdown() string {
	text := "| name | applies | cannot be set with | its value depends on |\n|---|---|---|---|\n"
	for _, d := range t.byPlace {
		var applies, excludedBy, dependsOn string
		if d.applies != nil {
			applies = d.applies.Text
		}
		if d.excludedBy != nil {
			excludedBy = "`" + t.byPlace[d.excludedBy.By].Name + "`"
		}
		if d.derivation != nil {
			dependsOn = d.derivation.text
		}
		if applies+excludedBy+dependsOn != "" {
			text += fmt.Sprintf("| `%s` | %s | %s | %s |\n", d.Name, applies, excludedBy, dependsOn)
		}
	}
	return text
}
