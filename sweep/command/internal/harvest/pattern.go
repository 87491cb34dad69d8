package harvest

import "regexp"

// A text of over windowBytes is searched in windows, each of which starts with the end of the one before:
//
//	window 1   |------------------wait: 12|
//	window 2                 |----wait: 12.5-------------|
//
// A match that touches a cut may be only a part of the real one, as "wait: 12" is here. It is passed over, since the
// overlap gives the neighbouring window the whole of it. So a match can be at most half the overlap long.
const (
	windowBytes  = 1 << 18
	overlapBytes = 1 << 14
)

// A matcher keeps the last match of some patterns in the text that is written to it.
type matcher struct {
	patterns []*regexp.Regexp
	window   []byte
	// offset is where the window starts in the whole text, and ends is where each last match ends in it.
	offset int64
	ends   []int64
	last   []*string
	// cutFrom has the number of which each last match took only a part, or "".
	cutFrom []string
}

func newMatcher(patterns []*regexp.Regexp) *matcher {
	count := len(patterns)
	return &matcher{patterns: patterns, ends: make([]int64, count), last: make([]*string, count),
		cutFrom: make([]string, count)}
}

func (m *matcher) Write(text []byte) (int, error) {
	m.window = append(m.window, text...)
	if len(m.window) >= windowBytes {
		m.search(false)
		passed := len(m.window) - overlapBytes
		m.window = m.window[:copy(m.window, m.window[passed:])]
		m.offset += int64(passed)
	}
	return len(text), nil
}

func (m *matcher) finish() []*string {
	m.search(true)
	return m.last
}

func (m *matcher) search(isLastWindow bool) {
	for i, pattern := range m.patterns {
		matches := pattern.FindAllSubmatchIndex(m.window, -1)
		for k := len(matches) - 1; k >= 0; k-- {
			start, end := matches[k][0], matches[k][1]
			if m.offset+int64(end) <= m.ends[i] {
				break // The window before has had this one.
			}
			// What starts in the second half of the overlap is left to the next window, which sees more of it.
			isAtCut := start == 0 && m.offset > 0 ||
				!isLastWindow && (end == len(m.window) || start > len(m.window)-overlapBytes/2)
			if isAtCut || start == end {
				continue
			}
			value := ""
			if group := matches[k][len(matches[k])-2:]; group[0] >= 0 {
				value = clipped(m.window[group[0]:group[1]])
			}
			m.last[i], m.ends[i] = &value, m.offset+int64(end)
			m.cutFrom[i] = wholeNumber(m.window, matches[k])
			break
		}
	}
}
