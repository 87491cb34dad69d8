package model

import (
	"encoding/binary"

	"github.com/rtsweep/rtsweep/output"
)

// An Identity gives what [Point.Identify] does, for a point of which only a few values change at a time.
type Identity struct {
	sum hashes
	// terms has, by parameter, what is now in the sum.
	terms []hashes
}

// NewIdentity returns the identity of a point that has no values yet.
func (c *Catalog) NewIdentity() Identity { return Identity{terms: make([]hashes, len(c.Params))} }

// Put replaces the value of a parameter.
func (i *Identity) Put(param int, v *Value) {
	i.sum = i.sum.minus(i.terms[param]).plus(v.hash)
	i.terms[param] = v.hash
}

// Identify is [Point.Identify] for the values that have been put.
func (i *Identity) Identify(salt [2]uint64) (id output.PointID, workload uint64) {
	return i.sum.id(salt), i.sum.workload
}

func (h hashes) plus(other hashes) hashes {
	return hashes{h.idHigh + other.idHigh, h.idLow + other.idLow, h.workload + other.workload}
}

func (h hashes) minus(other hashes) hashes {
	return hashes{h.idHigh - other.idHigh, h.idLow - other.idLow, h.workload - other.workload}
}

// id returns the id of a point whose values' hashes have this sum.
func (h hashes) id(salt [2]uint64) (id output.PointID) {
	binary.BigEndian.PutUint64(id[:], salt[0]+h.idHigh)
	binary.BigEndian.PutUint64(id[8:], salt[1]+h.idLow)
	return id
}
