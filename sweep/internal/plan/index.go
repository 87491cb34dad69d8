package plan

// This file is the hash table from a point's id to its index. Plan.slots says how it is laid out.

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/rtsweep/rtsweep/output"
)

// IndexOf returns the index of a point, or -1.
func (p *Plan) IndexOf(id output.PointID) int { return int(*p.slot(&id)>>8) - 1 }

// home returns the slot at which the search for an id starts.
func (p *Plan) home(id *output.PointID) int {
	return int(binary.BigEndian.Uint64(id[:]) & uint64(len(p.slots)-1))
}

// slot returns the slot that holds an id, or else the empty slot where it belongs.
func (p *Plan) slot(id *output.PointID) *uint32 {
	for i := p.home(id); ; i++ {
		slot := &p.slots[i&(len(p.slots)-1)]
		if *slot == 0 || byte(*slot) == id[15] && p.Entries[*slot>>8-1].ID == *id {
			return slot
		}
	}
}

// keepDistinct sets Entries to the first entry of each distinct point. It is given one entry for each place of each
// grid, and reuses their memory.
func (p *Plan) keepDistinct(all []Entry) {
	p.Entries = all[:0]
	p.slots = make([]uint32, 1<<bits.Len(uint(len(all)+len(all)/2)))
	// A new page of memory that is read before it is written costs two faults, and not one.
	clear(p.slots)
	for _, s := range p.Studies {
		s.First = len(p.Entries)
		for batch := range slices.Chunk(all[:s.size], fetchedSlots) {
			p.fetchSlots(batch)
			for i := range batch {
				p.keepIfNew(&batch[i])
			}
		}
		s.End = len(p.Entries)
		all = all[s.size:]
	}
}

const fetchedSlots = 128

// fetchSlots brings the slots of some entries into the processor's cache. In a large table nearly every slot is a
// miss. Here the processor waits for many at once, which it cannot do while it has to branch on each.
func (p *Plan) fetchSlots(entries []Entry) {
	for i := range entries {
		atomic.LoadUint32(&p.slots[p.home(&entries[i].ID)]) // the compiler would drop a plain load
	}
}

func (p *Plan) keepIfNew(e *Entry) {
	if e.Seconds == 0 {
		return
	}
	if slot := p.slot(&e.ID); *slot == 0 {
		p.Entries = append(p.Entries, *e)
		*slot = uint32(len(p.Entries))<<8 | uint32(e.ID[15])
	}
}
