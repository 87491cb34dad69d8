package script

import (
	"cmp"
	"slices"
	"strings"
)

// nearest returns the valid name that a user may have meant, or "". It allows for a few wrong letters, for another
// case, and for such beginnings and endings as on_ and _ms.
func nearest(name string, valid []string) string {
	bare := func(name string) string {
		name = strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(name), "on_"), "get_")
		name = strings.ReplaceAll(name, "_", "")
		return strings.TrimSuffix(strings.TrimSuffix(name, "ms"), "ns")
	}
	distanceTo := func(other string) int { return editDistance(bare(name), bare(other)) }
	if len(valid) == 0 {
		return ""
	}
	best := slices.MinFunc(valid, func(a, b string) int { return cmp.Compare(distanceTo(a), distanceTo(b)) })
	if distanceTo(best) > 1+len(bare(best))/6 {
		return ""
	}
	return best
}

// editDistance counts the letters to add, drop, change or swap with a neighbour, to get from one text to another.
func editDistance(a, b string) int {
	a = a[:min(len(a), 64)]
	rows := make([][]int, len(a)+1)
	for i := range rows {
		rows[i] = make([]int, len(b)+1)
		for k := range rows[i] {
			switch {
			case i == 0 || k == 0:
				rows[i][k] = i + k
			case a[i-1] == b[k-1]:
				rows[i][k] = rows[i-1][k-1]
			case i > 1 && k > 1 && a[i-1] == b[k-2] && a[i-2] == b[k-1]:
				rows[i][k] = 1 + min(rows[i-2][k-2], rows[i-1][k], rows[i][k-1])
			default:
				rows[i][k] = 1 + min(rows[i-1][k-1], rows[i-1][k], rows[i][k-1])
			}
		}
	}
	return rows[len(a)][len(b)]
}
