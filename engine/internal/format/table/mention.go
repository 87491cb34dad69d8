package table

import "slices"

// An unread column such as "D/T" or "max release jitter" leaves the deadline or the jitter at its default, which
// may turn a verdict. So it gets a warning whatever its cells are: "T/2" and "1..3" count as much as numbers do.

// mentionedBy returns the label of the first column that an unread heading speaks of. It returns "" if there is
// none, or if the cells say nothing.
func (f *Format) mentionedBy(heading string, cells []string) string {
	for _, c := range f.Columns {
		if c.Mentions != nil && c.Mentions.MatchString(heading) && slices.ContainsFunc(cells, saysSomething) {
			return c.Label
		}
	}
	return ""
}

func saysSomething(cell string) bool { return !saysNothing(cell) }

// noteMentions takes the unread headings that speak of each column, by its label.
func (r *reader) noteMentions(headings map[string][]string) {
	format := r.header.format
	for _, c := range format.Columns {
		if named := headings[c.Label]; named != nil {
			// The advice is not just to rename the column, as a ratio of 0.8 would then be read as 0.8 ms.
			r.Notef("WARNING: what stands under %s is NOT read; if it should set the %s, "+
				"give that under the heading %[2]q, as a %s or as a percentage of the %s, such as 80%%",
				Join(named), c.Label, format.Quantity, format.ShareOf)
		}
	}
}
