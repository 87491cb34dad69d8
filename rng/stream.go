// Package rng derives seeds, draws random numbers and computes elementary
// functions. Its results have the same bits on every CPU and architecture.
//
// Seeds form a tree. [Derive] and [DeriveText] make the seed of a child from
// the seed of its parent and a label, and [New] turns a seed into a [Stream]:
//
//	stream := rng.New(rng.DeriveText(seed, "arrivals"))
//	gapMs := meanGapMs * stream.Exponential()
//
// Give each purpose a stream of its own. A new draw for one purpose then
// changes no draw for any other.
//
// The standard library does not promise equal bits. math.Exp, math.Log and
// math.Pow differ between machines, so code that computes results uses [Exp],
// [Log] and [Pow] instead. Compilers may also fuse a*b + c into one rounding,
// so such code writes float64(a*b) + c.
//
// Nothing here allocates. The tests hold every output to golden values.
package rng

import (
	"math"
	"math/bits"
)

// gamma is the increment of SplitMix64: 2^64 divided by the golden ratio.
const gamma = 0x9e3779b97f4a7c15

// mix is the output function of SplitMix64. It scrambles the bits of z.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Derive returns the seed of a child, given the seed of its parent and the
// child's label. Children are independent of each other, and of the order in
// which they are made.
func Derive(seed, label uint64) uint64 {
	return mix(mix(seed+gamma) + (label+1)*gamma)
}

// DeriveText is [Derive] for a label that is text.
func DeriveText(seed uint64, label string) uint64 {
	seed = Derive(seed, uint64(len(label)))
	for i := range len(label) {
		seed = mix(seed + gamma + uint64(label[i]))
	}
	return seed
}

// A Stream is a SplitMix64 generator (Steele, Lea and Flood, 2014). Unlike PCG
// or xoshiro it jumps to any draw with one multiplication, so a simulator can
// draw a job's work without drawing the jobs before it.
//
// A *Stream is a math/rand/v2 Source.
type Stream struct{ state uint64 }

// New returns the stream with the given seed.
func New(seed uint64) Stream { return Stream{seed} }

// Skip advances the stream by n calls of Uint64.
func (s *Stream) Skip(n uint64) { s.state += n * gamma }

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 {
	s.state += gamma
	return mix(s.state)
}

// Float64 returns a uniform draw strictly between 0 and 1.
func (s *Stream) Float64() float64 {
	return float64(float64(int64(s.Uint64()>>11|1)) * 0x1p-53)
}

// IntN returns a uniform draw from 0 to n-1, for positive n. It always uses
// exactly one call of Uint64. The price is a bias, which is below n/2^64.
func (s *Stream) IntN(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// Exponential returns a draw from the exponential distribution with mean 1.
func (s *Stream) Exponential() float64 { return -Log(s.Float64()) }

// Normal returns a standard normal draw, by Marsaglia's polar method.
func (s *Stream) Normal() float64 {
	for {
		x, y := float64(2*s.Float64())-1, float64(2*s.Float64())-1
		if square := float64(x*x) + float64(y*y); square < 1 {
			return float64(x * math.Sqrt(-2*Log(square)/square))
		}
	}
}
