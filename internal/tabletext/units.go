package tabletext

import (
	"maps"
	"slices"
	"strings"
)

// Units maps the lower-case name of a unit to its power of ten over the base unit. If the base is the ms, "s" maps
// to 3.
type Units map[string]int

// String lists the short names of the units, for messages.
func (u Units) String() string {
	isLong := func(name string) bool { return len(name) > 3 }
	return strings.Join(slices.DeleteFunc(slices.Sorted(maps.Keys(u)), isLong), ", ")
}

var micro = strings.NewReplacer("µ", "u", "μ", "u")

// Find returns the power of a unit. It takes the name in any case, and reads the micro sign and the Greek mu as u.
func (u Units) Find(name string) (power int, ok bool) {
	if len(u) == 0 || len(name) > 20 {
		return 0, false
	}
	power, ok = u[micro.Replace(strings.ToLower(strings.Trim(name, " .")))]
	return power, ok
}

// Has reports whether a name is that of one of the units.
func (u Units) Has(name string) bool {
	_, ok := u.Find(name)
	return ok
}

// TimeUnits has the units of a time, each with its power of ten over the millisecond.
var TimeUnits = Units{
	"ns": -6, "nsec": -6, "nsecs": -6, "nanosec": -6, "nanosecond": -6, "nanoseconds": -6,
	"us": -3, "usec": -3, "usecs": -3, "microsec": -3, "microsecond": -3, "microseconds": -3, "micros": -3,
	"ms": 0, "msec": 0, "msecs": 0, "millisec": 0, "millisecond": 0, "milliseconds": 0, "millis": 0,
	"s": 3, "sec": 3, "secs": 3, "second": 3, "seconds": 3,
}
