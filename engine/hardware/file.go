package hardware

import (
	"fmt"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/format"
	"github.com/rtsweep/rtsweep/engine/internal/format/chipfile"
	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// These bound what a chip file may describe.
const (
	maxCores    = 1024
	maxPoints   = 200
	maxStates   = 20
	maxTopSpeed = 16
	leastSpeed  = 1e-3
)

// Parse reads a chip file, in YAML or JSON, and returns notes on what it assumed and on what
// looks wrong. The path is for messages. docs/chips.md describes the format.
func Parse(path string, data []byte) (chip *Chip, notes []string, err error) {
	chip, notes, err = parse(path, data)
	return chip, notes, source.ExplainDeviceTree(err, path, data, chipfile.Formats)
}

// A reader turns the objects of a chip file into clusters, and judges whether their numbers make sense.
type reader struct{ *chipfile.Reader }

func parse(path string, data []byte) (chip *Chip, notes []string, err error) {
	s, err := format.Open(path, data)
	if err != nil {
		return nil, nil, fmt.Errorf("%w; %s", err, chipfile.Formats)
	}
	root, err := chipfile.ReadDocument(path, s.Text)
	if err != nil {
		return nil, nil, err
	}
	if root.Get("clusters").Line == 0 {
		return nil, nil, syntax.Errorf(path, max(1, root.Line), `a chip file has a list "clusters"; `+
			`"sweep init chip" prints one, and a table of operating points is a power_model`)
	}
	r := reader{&chipfile.Reader{Path: path, Notes: s.Notes}}
	top := r.Object(root, "the chip", slices.Concat([]string{"name", "clusters"}, chipHeatKeys, coreHeatKeys)...)
	heat := r.heat(top)
	var clusters []Cluster
	cores := 0
	for i, m := range top.List("clusters") {
		o := r.Object(m, "this cluster", slices.Concat(clusterKeys, coreHeatKeys)...)
		clusters = append(clusters, r.cluster(o, i))
		heat.addCluster(o)
		cores += clusters[i].Cores
		if cores > maxCores {
			r.Fail(m.Line, "the chip is past the limit of 1,024 cores")
		}
		if r.Err != nil {
			break
		}
	}
	if r.Err != nil {
		return nil, nil, r.Err
	}
	if chip, err = New(clusters); err != nil {
		return nil, nil, syntax.Errorf(path, top.Members["clusters"].Line, "%w", err)
	}
	chip.Heat = heat.given()
	return chip, r.Notes, nil
}

var clusterKeys = []string{
	"name", "cores", "points", "core_sleep", "cluster_sleep", "cluster_idle_w", "speed_change_ms", "speed_change_mj",
}

func (r reader) cluster(o chipfile.Object, index int) Cluster {
	o.Require("cores", "points")
	cores := o.Amount("cores", 1)
	if cores < 1 || cores != math.Trunc(cores) {
		r.Fail(o.Members["cores"].Line, "cores must be a whole number from 1")
	}
	c := Cluster{
		Name: o.Text("name", fmt.Sprint("cluster ", index)), Cores: int(cores),
		SpeedChangeMs: o.Amount("speed_change_ms", 0), SpeedChangeMJ: o.Amount("speed_change_mj", 0),
	}
	points := o.List("points")
	states := o.List("core_sleep")
	if len(points) == 0 || len(points) > maxPoints || len(states) > maxStates {
		r.Fail(o.Line, "a cluster has from 1 to %d points, and at most %d sleep states", maxPoints, maxStates)
	}
	if r.Err != nil {
		return c
	}
	lowest := Point{Speed: math.Inf(1)}
	for _, m := range points {
		p := r.point(m, o.Amount("cluster_idle_w", -1))
		if slices.ContainsFunc(c.Points, func(other Point) bool { return other.Speed == p.Speed }) {
			r.Fail(m.Line, "the cluster has the speed %g twice", p.Speed)
		}
		c.Points = append(c.Points, p)
		if p.Speed < lowest.Speed {
			lowest = p
		}
	}
	r.noteFallingPower(points, c.Points)
	for i, m := range states {
		c.CoreSleep = append(c.CoreSleep, r.sleepState(m, fmt.Sprint("state ", i), lowest.IdleW))
	}
	r.noteOutdone(states, c.CoreSleep, lowest.IdleW)
	if m := o.Members["cluster_sleep"]; o.Has("cluster_sleep") {
		c.ClusterSleep = new(r.sleepState(m, "", lowest.ClusterIdleW))
		if len(states) == 0 {
			r.Note(m.Line,
				"cluster_sleep can never pay: a cluster sleeps only when all its cores do, and it has no core_sleep")
		}
	}
	return c
}

// point reads a point. It is given the cluster's own cluster_idle_w, which is negative if the cluster has none.
func (r reader) point(m syntax.Member, clusterIdleW float64) (p Point) {
	o := r.Object(m, "this point", "speed", "mhz", "active_w", "idle_w", "cluster_w", "cluster_idle_w")
	o.Require("speed", "active_w")
	// The frequency is only for the file's human reader, but it must be a number.
	o.Amount("mhz", 0)
	p.Speed = o.Amount("speed", 1)
	p.ActiveW = o.Amount("active_w", 1)
	p.IdleW = o.Assumed("idle_w", p.ActiveW)
	p.ClusterW = o.Assumed("cluster_w", 0)
	if clusterIdleW < 0 {
		clusterIdleW = p.ClusterW
	}
	p.ClusterIdleW = o.Amount("cluster_idle_w", clusterIdleW)
	switch {
	case p.Speed < leastSpeed || p.Speed > maxTopSpeed:
		r.Fail(o.Members["speed"].Line, "speed is %g; it is work for each ms, where a WCET is at speed 1, "+
			"from %g to %d. Divide a frequency or a capacity by the highest",
			p.Speed, leastSpeed, maxTopSpeed)
	case p.ActiveW == 0 || p.IdleW > p.ActiveW:
		r.Fail(o.Members["active_w"].Line, "active_w (%g) must be above 0, and at least idle_w (%g); are both in W?",
			p.ActiveW, p.IdleW)
	}
	return p
}

// noteFallingPower looks for a point that draws more than a faster one, as when two clusters are listed as one.
func (r reader) noteFallingPower(members []syntax.Member, points []Point) {
	for i, p := range points {
		beats := func(other Point) bool { return other.Speed > p.Speed && other.ActiveW < p.ActiveW }
		if k := slices.IndexFunc(points, beats); k >= 0 {
			r.Note(members[i].Line, "this point draws more than the faster one on line %d; "+
				"if they are of unequal cores, give each kind a cluster of its own", members[k].Line)
			return
		}
	}
}

// sleepState reads a sleep state. It is given a default name, and the power that is drawn awake at the lowest point.
func (r reader) sleepState(m syntax.Member, name string, idleW float64) (s SleepState) {
	o := r.Object(m, "this sleep state", "name", "power_w", "wake_ms", "wake_mj", "residency_ms")
	o.Require("power_w")
	s.Name = o.Text("name", name)
	s.PowerW = o.Amount("power_w", 0)
	s.WakeMs = o.Assumed("wake_ms", 0)
	switch residencyMs := o.Amount("residency_ms", 0); {
	case !o.Has("residency_ms"):
		s.WakeMJ = o.Assumed("wake_mj", 0)
	case o.Has("wake_mj"):
		r.Fail(o.Line, "give wake_mj or residency_ms, not both")
	case residencyMs < s.WakeMs:
		r.Fail(o.Members["residency_ms"].Line, "residency_ms (%g) is less than wake_ms (%g), "+
			"so it cannot be where the state breaks even", residencyMs, s.WakeMs)
	default:
		s.breakEvenAt(residencyMs, idleW)
	}
	if breakEvenMs := s.BreakEvenMs(idleW); math.IsInf(breakEvenMs, 1) {
		r.Note(o.Line, "this sleep state can never pay: it draws %g W, and staying awake at the lowest point %g W",
			s.PowerW, idleW)
	} else if breakEvenMs > 1000 {
		r.Note(o.Line, "this sleep state pays only in gaps of over %.4g ms; are its units right?", breakEvenMs)
	}
	return s
}

// noteOutdone looks for a sleep state that is never worth using, because another costs no more in every gap that it
// fits.
func (r reader) noteOutdone(members []syntax.Member, states []SleepState, idleW float64) {
	for i, s := range states {
		gapMs := s.BreakEvenMs(idleW)
		beats := func(other SleepState) bool {
			return other != s && other.PowerW <= s.PowerW && other.WakeMs <= gapMs &&
				other.CostMJ(gapMs, idleW) <= s.CostMJ(gapMs, idleW)
		}
		if k := slices.IndexFunc(states, beats); k >= 0 && !math.IsInf(gapMs, 1) {
			r.Note(members[i].Line, "the sleep state %q can never pay: in every gap, %q costs no more",
				s.Name, states[k].Name)
		}
	}
}
