package slurm

import (
	"fmt"
	"slices"
	"testing"
)

func TestShardsAreSplitIntoArraysWithinTheLimit(t *testing.T) {
	s := Submission{Shards: []int{0, 1, 2, 7, 999, 1002, 1003, 5000}, maxArrayElements: 1000}
	var got []string
	for _, a := range s.arrays() {
		got = append(got, fmt.Sprintf("%s at offset %d", indexList(a.shards, a.offset), a.offset))
	}
	want := []string{"0-2,7,999 at offset 0", "2-3 at offset 1000", "0 at offset 5000"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
