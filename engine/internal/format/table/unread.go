package table

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A Topic is something that a table may describe and that no result covers, such as locks.
// Its patterns are matched against the words of a heading, in lower case and with one space between them.
type Topic struct {
	Label string
	// Words matches headings under which any entry counts, since 0 may be the number of a lock.
	Words *regexp.Regexp
	// Durations, if it is not nil, matches headings under which 0 means that there is none.
	Durations *regexp.Regexp
	// Values, if it is not nil, matches the cells that show the topic under any heading.
	Values *regexp.Regexp
}

func (t *Topic) isDuration(heading string) bool {
	return t.Durations != nil && t.Durations.MatchString(strings.Join(WordsOf(heading), " "))
}

// covers reports whether a column with this heading and these cells says something on the topic.
func (t *Topic) covers(heading string, cells []string) bool {
	isOther := func(cell string) bool { return !t.Values.MatchString(cell) }
	if t.Values != nil && !slices.ContainsFunc(cells, isOther) {
		return true
	}
	isDuration := t.isDuration(heading)
	if !isDuration && !t.Words.MatchString(strings.Join(WordsOf(heading), " ")) {
		return false
	}
	return slices.ContainsFunc(cells, func(cell string) bool {
		isZero := tabletext.IsQuantity(cell) && !strings.ContainsAny(cell, "123456789")
		return !saysNothing(cell) && (!isZero || !isDuration)
	})
}

func saysNothing(cell string) bool {
	return tabletext.IsBlank(cell) || slices.Contains([]string{"[]", "{}", "()", "no", "false"}, strings.ToLower(cell))
}

// TopicOf returns the label of the first topic that a column speaks of, or "" if there is none.
func (f *Format) TopicOf(heading string, cells []string) string {
	for _, topic := range f.Unmodelled {
		if topic.covers(heading, cells) {
			return topic.Label
		}
	}
	return ""
}

// NoteTopics warns of each topic that the file speaks of. It is given their headings, by the topic's label.
func (r *reader) NoteTopics(headings map[string][]string) {
	for _, topic := range r.header.format.Unmodelled {
		if named := headings[topic.Label]; named != nil {
			r.Notef(
				"WARNING: the simulator and its tests do not model %s, so no result covers what the file says under %s",
				topic.Label, tabletext.Join(named))
		}
	}
}

var capitalInWord = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)

// WordsOf divides a heading at its gaps and at its capitals: "sharedResources (id)" has three words.
func WordsOf(heading string) []string {
	if len(heading) > maxHeadingBytes {
		return nil
	}
	heading = capitalInWord.ReplaceAllString(norm.NFKC.String(heading), "$1 $2")
	return strings.FieldsFunc(strings.ToLower(heading), tabletext.IsGap)
}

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

// noteMentions warns of the unread headings that speak of a column. It is given them by the column's label.
func (r *reader) noteMentions(headings map[string][]string) {
	format := r.header.format
	for _, c := range format.Columns {
		if named := headings[c.Label]; named != nil {
			// The advice is not just to rename the column, as a ratio of 0.8 would then be read as 0.8 ms.
			r.Notef("WARNING: what stands under %s is NOT read; if it should set the %s, "+
				"give that under the heading %[2]q, as a %s or as a percentage of the %s, such as 80%%",
				tabletext.Join(named), c.Label, format.Quantity, format.ShareOf)
		}
	}
}
