package report

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFrontIsThePointsThatNoneDominates(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for highest, sign := range map[string][2]float64{"": {1, 1}, "x": {-1, 1}, "y": {1, -1}, "both": {-1, -1}} {
		for count := range 40 {
			var rows []int
			var x, y []float64
			for row := range count {
				rows = append(rows, row)
				x = append(x, float64(random.IntN(6))) // So few values make many ties.
				y = append(y, float64(random.IntN(6)))
			}
			want := slices.DeleteFunc(slices.Clone(rows), func(row int) bool {
				return slices.ContainsFunc(rows, func(other int) bool {
					gainX, gainY := sign[0]*(x[row]-x[other]), sign[1]*(y[row]-y[other])
					return gainX >= 0 && gainY >= 0 && gainX+gainY > 0
				})
			})
			slices.SortStableFunc(want, func(a, b int) int { return int(x[a] - x[b]) })
			if got := frontOf(rows, x, y, highest); !slices.Equal(got, want) {
				t.Fatalf("highest %q, x %v, y %v: got %v, want %v", highest, x, y, got, want)
			}
		}
	}
}
