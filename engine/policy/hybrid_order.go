package policy

import (
	"math"
	"slices"
	"sort"
)

// A key is the bits of a job's deadline, with the job's place in a list for the last few. So
// whole numbers sort the jobs, but for those that are due at nearly the same time.
type key int64

// placeMask has room for two jobs of each task.
const placeMask = 1<<15 - 1

func (k key) place() int { return int(k & placeMask) }

// now returns the key of the same job, as it is due now.
func (k key) now(jobs []job) key {
	bits := bitsOf(jobs[k.place()].dueMs)
	bits ^= bits >> 63 & math.MaxInt64 // the more negative, the less
	return key(bits)&^placeMask | k&placeMask
}

// fewKeys is the number up to which sorting by insertion is quicker.
const fewKeys = 64

// sortKeys renews some keys, and sorts them. Only the tasks that were released since the last time move.
func sortKeys(keys []key, jobs []job) {
	if len(keys) > fewKeys {
		for i, k := range keys {
			keys[i] = k.now(jobs)
		}
		slices.Sort(keys)
		return
	}
	// From the end, since a released task moves that way.
	for i := len(keys) - 1; i >= 0; i-- {
		k, at := keys[i].now(jobs), i
		for ; at+1 < len(keys) && keys[at+1] < k; at++ {
			keys[at] = keys[at+1]
		}
		keys[at] = k
	}
}

// mergeKeys fills a list from two sorted ones, each of which has room for one more.
func mergeKeys(into, a, b []key) []key {
	into = into[:len(a)+len(b)]
	a, b = append(a, math.MaxInt64), append(b, math.MaxInt64)
	inB := 0
	for i := range into {
		fromA, fromB := a[i-inB], b[inB]
		into[i] = min(fromA, fromB)
		inB += oneIf(fromB < fromA)
	}
	return into
}

// breakTies gives sorted keys their exact order. Without it, two jobs may swap places, which only understates the slack.
func breakTies(keys []key, jobs []job) {
	for i := 1; i < len(keys); i++ {
		if uint64(keys[i]^keys[i-1]) <= placeMask {
			breakTie(keys[:i+1], jobs)
		}
	}
}

// breakTie puts the last key in its exact place.
func breakTie(keys []key, jobs []job) {
	last := len(keys) - 1
	k := keys[last]
	if !jobs[k.place()].isBefore(&jobs[keys[last-1].place()]) {
		return
	}
	place := last - 1
	if place > 0 && jobs[k.place()].isBefore(&jobs[keys[place-1].place()]) {
		place = sort.Search(place, func(i int) bool { return jobs[k.place()].isBefore(&jobs[keys[i].place()]) })
	}
	copy(keys[place+1:], keys[place:last])
	keys[place] = k
}

func (j *job) isBefore(other *job) bool {
	switch {
	case j.dueMs != other.dueMs:
		return j.dueMs < other.dueMs
	case j.workMs != other.workMs:
		return j.workMs < other.workMs
	}
	return j.rate < other.rate
}
