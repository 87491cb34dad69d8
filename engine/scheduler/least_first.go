package scheduler

// An entry is the index of a task or of a server, with the key to order it by.
type entry struct {
	key   int64
	index int
}

func (e entry) before(other entry) bool {
	return e.key < other.key || e.key == other.key && e.index < other.index
}

// leastFirst is a binary heap whose first entry has the least key. Of equal keys, the lowest index is first. It does
// not use container/heap, which would allocate for each entry.
type leastFirst []entry

func (h *leastFirst) add(e entry) {
	*h = append(*h, e)
	entries := *h
	for place := len(entries) - 1; place > 0 && e.before(entries[(place-1)/2]); place = (place - 1) / 2 {
		entries[place], entries[(place-1)/2] = entries[(place-1)/2], e
	}
}

// raiseFirst gives the first entry a key that is no less than its old one.
func (h *leastFirst) raiseFirst(key int64) {
	entries := *h
	raised, hole := entry{key, entries[0].index}, 0
	for child := 1; child < len(entries); child = 2*hole + 1 {
		if child+1 < len(entries) && entries[child+1].before(entries[child]) {
			child++
		}
		if raised.before(entries[child]) {
			break
		}
		entries[hole], hole = entries[child], child
	}
	entries[hole] = raised
}
