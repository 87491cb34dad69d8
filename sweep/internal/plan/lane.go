package plan

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/internal/rerun"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// A lane is a point that is resolved again and again, each time with the values of a cursor. The model is told which
// of them have changed since the last time, and may skip every check that looks at none of those.
type lane struct {
	point   model.Point
	tracker *rerun.Tracker
	// moving has the parameters that vary or are derived, with the values that they last had as written.
	moving []movingValue

	// counted has the resolved values that are in the identity, or nil for one that must be put there again.
	counted  []*model.Value
	identity model.Identity
	// fresh is the memory for the result of count.
	fresh []int
}

// A movingValue has the number beside the value, because a computed value is overwritten in its place.
type movingValue struct {
	param  int
	value  *model.Value
	number uint64
}

// A track is a cursor with its lanes.
type track struct {
	cursor *cursor
	lanes  []*lane
}

// newTrack returns a track on which the pinned parameters have the same values at every place.
func newTrack(c *model.Catalog, s *Study, pinned map[int]*model.Value, noted func(text string)) track {
	return track{newCursor(c, s, pinned), newLanes(c, s, noted)}
}

// fillLane gives the cursor's values to the lane of the place where it is, and returns that lane.
func (t *track) fillLane() *lane {
	l := t.lanes[t.cursor.place%len(t.lanes)]
	l.take(t.cursor)
	return l
}

// newLanes returns the lanes of a study. A place belongs to the lane with its index modulo their number.
//
// There is a lane for each combination of the words that move fastest, so that no lane has to change those. With three
// policies for each of many utilizations, each of three lanes keeps one policy. That pays because a model has many
// rules that look at a word, and few that look at a number.
func newLanes(c *model.Catalog, s *Study, noted func(text string)) (lanes []*lane) {
	// Below some number of places, a lane does not make up for its start.
	const mostLanes, leastPlaces = 256, 32
	combinations, count := 1, 1
	for _, d := range slices.Backward(s.dimensions) {
		combinations *= d[0].size
		if combinations > min(mostLanes, s.size/leastPlaces) {
			break
		}
		if slices.ContainsFunc(d, func(a *axis) bool { return !c.Params[a.param].Type.IsNumber() }) {
			count = combinations
		}
	}
	for range count {
		lanes = append(lanes, newLane(c, s, noted))
	}
	return lanes
}

func newLane(c *model.Catalog, s *Study, noted func(text string)) *lane {
	l := &lane{
		point:    model.Point{Catalog: c, At: s.At, StudyName: s.Name, Noted: noted},
		counted:  make([]*model.Value, len(c.Params)),
		identity: c.NewIdentity(),
	}
	l.tracker = l.point.Track()
	for _, a := range slices.Concat(s.dimensions...) {
		l.moving = append(l.moving, movingValue{param: a.param})
	}
	for _, d := range s.Derived {
		l.moving = append(l.moving, movingValue{param: d.Param})
	}
	return l
}

// take gives the point the values of a cursor, which hold until that moves. It does not resolve the point.
func (l *lane) take(c *cursor) {
	l.point.Values = append(l.point.Values[:0], c.written.Values...)
	for i := range l.moving {
		last := &l.moving[i]
		v := l.point.Values[last.param]
		if number := math.Float64bits(v.Number); v != last.value || number != last.number {
			last.value = v
			last.number = number
			l.tracker.Changed(last.param)
			l.counted[last.param] = nil
		}
	}
	l.tracker.NextPoint()
}

// count brings the identity up to date with the resolved point. It returns the parameters whose values may differ
// from those of the last point that was counted.
func (l *lane) count() (fresh []int) {
	values := l.point.Values
	counted := l.counted[:len(values)]
	fresh = l.fresh[:0]
	for param, v := range values {
		if v != counted[param] {
			fresh = append(fresh, param)
		}
	}
	for _, param := range fresh {
		counted[param] = values[param]
		l.identity.Put(param, values[param])
	}
	l.fresh = fresh
	return fresh
}
