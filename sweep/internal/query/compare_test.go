package query

import (
	"math"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

func TestHowAColumnDiffers(t *testing.T) {
	null := math.NaN()
	var got ColumnDifference
	// The greatest difference is 10, between 90 and 100. The greatest share is 3 of 4, between 1 and 4.
	got.add([]float64{5, null, null, 7, 90, 1, 2}, []float64{5, null, 3, null, 100, 4, 2.5})
	if want := (ColumnDifference{Runs: 5, Nulls: 2, MaxDifference: 10, MaxRelative: 0.75}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestOnlyColumnsOfOneTypeAreCompared(t *testing.T) {
	inA := []output.Column{{Name: "both"}, {Name: "retyped"}, {Name: "old"}}
	inB := []output.Column{{Name: "new"}, {Name: "retyped", Type: output.Int}, {Name: "both"}}
	common, apart := splitColumns(inA, inB)
	if len(common) != 1 || common[0].Name != "both" || !slices.Equal(apart, []string{"retyped", "old", "new"}) {
		t.Errorf("compared %v, and not %v", common, apart)
	}
}
