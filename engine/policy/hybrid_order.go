package policy

import (
	"math"
	"slices"
	"sort"
)

// A key stands for a job while jobs are sorted by deadline. Integers sort much faster than structs do, so a key packs
// the deadline and the job into one:
//
//	the upper 49 bits of the deadline, a float64 | 15 bits for the job's place in its list
//
// Keys sort as their deadlines do, unless two deadlines differ only in the lowest 15 bits. breakTies mends that.
type key int64

// placeMask has room for two jobs of each task in the largest task set.
const placeMask = 1<<15 - 1

func (k key) place() int { return int(k & placeMask) }

// now returns the key of the same job, with the deadline that the job has now.
func (k key) now(jobs []job) key {
	bits := bitsOf(jobs[k.place()].dueMs)
	bits ^= bits >> 63 & math.MaxInt64 // This makes negative deadlines sort in their order too.
	return key(bits)&^placeMask | k&placeMask
}

// fewKeys is the number of keys up to which insertion sort is quicker than the library's sort.
const fewKeys = 64

// sortKeys brings keys up to date, and sorts them. Keys from the last call are nearly sorted already, because only
// the tasks that have released a job since then change places.
func sortKeys(keys []key, jobs []job) {
	if len(keys) > fewKeys {
		for i, k := range keys {
			keys[i] = k.now(jobs)
		}
		slices.Sort(keys)
		return
	}
	// The sort starts from the end, because a task that has released a job moves toward the end.
	for i := len(keys) - 1; i >= 0; i-- {
		k, at := keys[i].now(jobs), i
		for ; at+1 < len(keys) && keys[at+1] < k; at++ {
			keys[at] = keys[at+1]
		}
		keys[at] = k
	}
}

// mergeKeys merges two sorted lists into a third. Both a and b must have room for one more key, which marks their end.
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

// breakTies gives sorted keys their exact order. Without it, two jobs with nearly equal deadlines may swap places.
// That is safe, because it can only understate the slack.
func breakTies(keys []key, jobs []job) {
	for i := 1; i < len(keys); i++ {
		if uint64(keys[i]^keys[i-1]) <= placeMask {
			breakTie(keys[:i+1], jobs)
		}
	}
}

// breakTie moves the last key back to its exact place among the keys before it.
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
