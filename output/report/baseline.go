package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// findBaselines maps each row of the view to the row that its ratios divide by.
// A row that has none is left out.
//
// The summary does not name that row, so it is found by its values. It has the
// baseline's values, and otherwise those of the row itself. However, a parameter
// is null wherever it does not apply. With the baseline method=a, to which gain
// does not apply, all three rows here divide by the first:
//
//	method   gain   load
//	a        null   0.5
//	b        1      0.5
//	b        2      0.5
func (v *view) findBaselines() map[int]int {
	if len(v.study.Baseline) == 0 {
		return nil
	}
	// In a narrowed view, a parameter of the baseline may be left with a single value that is not the baseline's.
	given := slices.Sorted(maps.Keys(v.study.Baseline))
	free := slices.DeleteFunc(v.study.Varying(), func(name string) bool { return slices.Contains(given, name) })
	// baselines has the baseline's rows, by their free values. shapes has the
	// values of one such row for each pattern of nulls.
	baselines, shapes := map[string]int{}, map[string][]string{}
	for _, row := range v.baselineRows(given) {
		values := v.valuesOf(row, free)
		if _, isTaken := baselines[keyOf(values)]; !isTaken {
			baselines[keyOf(values)] = row
		}
		shapes[keyOf(withNullsOf(values, free))] = values
	}
	var tried [][]string
	for _, pattern := range slices.Sorted(maps.Keys(shapes)) {
		tried = append(tried, shapes[pattern])
	}
	slices.SortStableFunc(tried, fewerNullsFirst)

	baselineOf := map[int]int{}
	for _, row := range v.rows {
		values := v.valuesOf(row, free)
		for _, shape := range tried {
			if partner, found := baselines[keyOf(withNullsOf(shape, values))]; found {
				baselineOf[row] = partner
				break
			}
		}
	}
	return baselineOf
}

// baselineRows returns the rows in which each of the named parameters has the
// baseline's value, or is null. Those with the fewest nulls come first.
func (v *view) baselineRows(names []string) []int {
	rows := slices.DeleteFunc(slices.Clone(v.rows), func(row int) bool {
		for i, value := range v.valuesOf(row, names) {
			if value != "" && value != v.study.Baseline[names[i]] {
				return true
			}
		}
		return false
	})
	slices.SortStableFunc(rows, func(a, b int) int { return fewerNullsFirst(v.valuesOf(a, names), v.valuesOf(b, names)) })
	return rows
}

// valuesOf returns a row's values of the named parameters. A null is "".
func (v *view) valuesOf(row int, names []string) []string {
	values := make([]string, len(names))
	for i, name := range names {
		if column := v.Summary.Index(name); column >= 0 {
			values[i] = v.Summary.Format(row, column)
		}
	}
	return values
}

func keyOf(values []string) string { return strings.Join(values, "\x00") }

// withNullsOf returns a copy of values that is null wherever shape is.
func withNullsOf(shape, values []string) []string {
	masked := slices.Clone(values)
	for i := range masked {
		if shape[i] == "" {
			masked[i] = ""
		}
	}
	return masked
}

func fewerNullsFirst(a, b []string) int { return cmp.Compare(countNulls(a), countNulls(b)) }

func countNulls(values []string) (nulls int) {
	for _, value := range values {
		if value == "" {
			nulls++
		}
	}
	return nulls
}
