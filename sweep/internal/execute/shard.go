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
		at := usererr.Place("shard " + s.String())
		return at.Errorf("I counts from 0 and must be below N, and N is limited to 10^6")
	}
	return nil
}
