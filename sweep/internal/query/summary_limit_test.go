package query

import "testing"

// LimitWorkBytes lowers maxWorkBytes until a test ends.
func LimitWorkBytes(t *testing.T, bytes int64) {
	before := maxWorkBytes
	maxWorkBytes = bytes
	t.Cleanup(func() { maxWorkBytes = before })
}
