// Package shard says which runs of a plan each shard owns, and which of those a
// folder lacks. A share does not depend on what is done, so shards need not talk.
//
// Neighbouring points with one workload make a bundle. Take two, with 5 reps each,
// for 2 shards. A rep of A is guessed to cost 1 s, and a rep of B 3 s:
//
//	         shard 0   shard 1   spare
//	A reps   0 1       2 3       4
//	B reps   0 1       2 3       4
//
// Equal slices of every bundle are even, whatever the guesses are worth. The spare
// reps are laid end to end by cost, that line is cut into equal pieces, and a rep
// goes to the piece that has its middle:
//
//	0 s     1 s     2 s             4 s
//	| A 4   |          B 4          |
//	|    shard 0    |    shard 1    |
//
// Every slice is a span that each reader of the folder must hold, so in a very
// large split all reps are spare.
package execute

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Shard is one of Count shares of a sweep; Index counts from 0.
type Shard struct{ Index, Count int }

const maxShards = 1_000_000

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	i, indexErr := strconv.Atoi(index)
	n, countErr := strconv.Atoi(count)
	if indexErr != nil || countErr != nil || n == 0 {
		return Shard{}, usererr.Place("--shard " + text).Errorf("write I/N, such as 0/4")
	}
	return Shard{i, n}, Shard{i, n}.Check()
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Check returns an error unless the shard exists.
func (s Shard) Check() error {
	if s.Count < 1 || s.Count > maxShards || s.Index < 0 || s.Index >= s.Count {
		return usererr.Place("shard " + s.String()).Errorf("I counts from 0 and must be below N, and N is limited to 10^6")
	}
	return nil
}
