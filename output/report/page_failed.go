package report

import "fmt"

// maxFailedPoints is the number of points with failed runs that the top of the page names.
const maxFailedPoints = 10

// failedPoints returns a line for each of the first points at which runs have failed.
func failedPoints(views []*view) (lines []string) {
	for _, shown := range views {
		v := shown.points
		for _, row := range v.rows {
			if failed := valueAt(v.failed, row); failed > 0 {
				place := printable(v.study.Name) + onlyIf(len(v.dimensions()) > 0, ", "+v.placeOf(row))
				lines = append(lines, fmt.Sprintf("%s: %.0f failed, %.0f done", place, failed, valueAt(v.y.runs, row)))
			}
		}
	}
	if more := len(lines) - maxFailedPoints; more > 1 {
		lines = append(lines[:maxFailedPoints], fmt.Sprintf("and %d more points", more))
	}
	return lines
}
