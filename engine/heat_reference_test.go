package engine_test

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// The heat reference is docs/heat.md, line by line. A trace tells it what each core did and when, and what was paid at
// an instant. It takes the powers from the platform, and works out all temperatures itself. Keep it slow and obvious.
type heatReference struct {
	engine.Platform
	tasks     []taskset.Task
	horizonMs float64
	// domains has the domain of each core.
	domains []*heatDomain
	// steps has what is spent in each step at the reference temperature, and then what comes of it.
	steps []heatStep

	energyMJ, staticMJ, idleMJ, peakC, meanC, throttledMs float64
}

type heatDomain struct {
	first, cores int
	// cluster is nil on equal cores.
	cluster     *hardware.Cluster
	cooling     hardware.Cooling
	lowestSpeed float64
	changeMs    float64
	// changesAtMs has the times at which changes of speed began, and intervals has the cluster's own.
	changesAtMs []float64
	intervals   []engine.Event
}

type heatStep struct {
	startMs, endMs float64
	clustersMJ     float64
	// These are by core.
	spent       []heatedParts
	startC      []float64
	endC        []float64
	isThrottled []bool
}

// heatedParts divides a power or an energy. Only static and idle grow with heat.
type heatedParts struct{ fixed, static, idle float64 }

func newHeatReference(p engine.Platform, w engine.Workload, trace []engine.Event) *heatReference {
	r := &heatReference{Platform: p, tasks: w.Tasks, horizonMs: w.Horizon.Ms()}
	r.findDomains()
	step := taskset.Time(math.Round(p.Heat.StepMs * 1e6))
	for start := taskset.Time(0); start < w.Horizon; start += step {
		r.steps = append(r.steps, heatStep{
			startMs: start.Ms(), endMs: min(start+step, w.Horizon).Ms(), spent: make([]heatedParts, len(r.domains)),
		})
	}
	for _, e := range trace {
		if d := r.domains[e.Core]; e.Kind == engine.EventSpeedChange {
			d.changesAtMs = append(d.changesAtMs, e.StartMs)
		} else if e.Kind == engine.EventCluster {
			d.intervals = append(d.intervals, e)
		}
	}
	for _, e := range trace {
		r.book(e)
	}
	r.warm()
	return r
}

func (r *heatReference) findDomains() {
	add := func(d *heatDomain) {
		d.first = len(r.domains)
		r.domains = append(r.domains, slices.Repeat([]*heatDomain{d}, d.cores)...)
	}
	if r.Hardware != nil {
		for i := range r.Hardware.Clusters {
			c := &r.Hardware.Clusters[i]
			cooling := r.Heat.Cores[min(i, len(r.Heat.Cores)-1)]
			add(&heatDomain{
				cores: c.Cores, cluster: c, cooling: cooling, lowestSpeed: c.Points[0].Speed, changeMs: c.SpeedChangeMs,
			})
		}
		return
	}
	size := cmp.Or(r.CoresPerDomain, r.Cores)
	if r.PerCoreSpeed {
		size = 1
	}
	for len(r.domains) < r.Cores {
		add(&heatDomain{cores: size, cooling: r.Heat.Cores[0], lowestSpeed: r.Power.MinSpeed(), changeMs: r.SpeedChangeMs})
	}
}

// stepAt returns the index of the step that starts at or before a time.
func (r *heatReference) stepAt(ms float64) int {
	after, _ := slices.BinarySearchFunc(r.steps, ms+1e-9, func(s heatStep, ms float64) int { return cmp.Compare(s.startMs, ms) })
	return after - 1
}

// overlaps calls visit for each step that an interval lies in, with the part of the interval in that step.
func (r *heatReference) overlaps(e engine.Event, visit func(s *heatStep, fromMs, toMs float64)) {
	for i := max(0, r.stepAt(e.StartMs)-1); i < len(r.steps) && r.steps[i].startMs < e.EndMs; i++ {
		s := &r.steps[i]
		if fromMs, toMs := max(e.StartMs, s.startMs), min(e.EndMs, s.endMs); fromMs < toMs {
			visit(s, fromMs, toMs)
		}
	}
}

func (r *heatReference) book(e engine.Event) {
	switch e.Kind {
	case engine.EventWake, engine.EventMove, engine.EventSpeedChange:
		r.steps[r.stepAt(e.StartMs)].spent[e.Core].fixed += e.EnergyMJ
	case engine.EventClusterWake:
		r.steps[r.stepAt(e.StartMs)].clustersMJ += e.EnergyMJ
	case engine.EventCluster:
		r.overlaps(e, func(s *heatStep, fromMs, toMs float64) { s.clustersMJ += meanW(e) * (toMs - fromMs) })
	case engine.EventRun, engine.EventIdle, engine.EventWaking, engine.EventSleep:
		watts := r.powerIn(e)
		r.overlaps(e, func(s *heatStep, fromMs, toMs float64) {
			s.spent[e.Core].fixed += watts.fixed * (toMs - fromMs)
			s.spent[e.Core].static += watts.static * (toMs - fromMs)
			s.spent[e.Core].idle += watts.idle * (toMs - fromMs)
		})
	default:
	}
}

func meanW(e engine.Event) float64 { return e.EnergyMJ / (e.EndMs - e.StartMs) }

// powerIn returns what a core draws in an interval, at the reference temperature.
func (r *heatReference) powerIn(e engine.Event) heatedParts {
	d := r.domains[e.Core]
	if e.Kind == engine.EventSleep && d.cluster == nil {
		return heatedParts{fixed: r.SleepPowerW}
	} else if e.Kind == engine.EventSleep {
		named := slices.IndexFunc(d.cluster.CoreSleep, func(s hardware.SleepState) bool { return s.Name == e.State })
		return heatedParts{fixed: d.cluster.CoreSleep[named].PowerW}
	}
	speed := d.speedOfPower(e)
	if e.Kind != engine.EventRun && r.IdleAtMinSpeed {
		speed = d.lowestSpeed
	}
	var dynamicW, staticW, idleW float64
	if d.cluster == nil {
		level := r.Power.At(speed)
		dynamicW, staticW, idleW = level.DynamicW, level.StaticW, level.IdleW
	} else {
		point := d.cluster.Points[slices.IndexFunc(d.cluster.Points, func(p hardware.Point) bool { return p.Speed > speed-1e-6 })]
		dynamicW, staticW, idleW = point.ActiveW-point.IdleW, point.IdleW, point.IdleW
	}
	if e.Kind != engine.EventRun {
		return heatedParts{idle: idleW + r.AlwaysOnW}
	}
	return heatedParts{fixed: dynamicW * cmp.Or(r.tasks[e.Task].PowerRatio, 1), static: staticW + r.AlwaysOnW}
}

// speedOfPower returns the speed whose power is drawn in an interval. During a slow change that is the higher of two,
// and a trace shows only the lower. So equal cores must have just two speeds if they change slowly. On a chip, the
// cluster's own power tells which point it is at.
func (d *heatDomain) speedOfPower(e engine.Event) float64 {
	middleMs := (e.StartMs + e.EndMs) / 2
	switch {
	case d.changeMs == 0 || d.changeEndMs(middleMs) < middleMs-1e-9:
		return e.Speed
	case d.cluster == nil:
		return 1
	}
	own := d.intervals[slices.IndexFunc(d.intervals, func(own engine.Event) bool { return own.EndMs >= middleMs })]
	offW := func(p hardware.Point) float64 {
		if own.State == "busy" {
			return math.Abs(p.ClusterW - meanW(own))
		}
		return math.Abs(p.ClusterIdleW - meanW(own))
	}
	return slices.MinFunc(d.cluster.Points, func(a, b hardware.Point) int { return cmp.Compare(offW(a), offW(b)) }).Speed
}

// changeEndMs returns the end of the last change of speed that began before a time.
func (d *heatDomain) changeEndMs(beforeMs float64) float64 {
	begun, _ := slices.BinarySearch(d.changesAtMs, beforeMs)
	if begun == 0 {
		return math.Inf(-1)
	}
	return d.changesAtMs[begun-1] + d.changeMs
}

func (r *heatReference) factorAt(temperatureC float64) float64 {
	return math.Pow(2, (min(temperatureC, 150)-r.Heat.ReferenceC)/r.Heat.LeakageDoublingK)
}

func riseAfter(riseK float64, cooling hardware.Cooling, watts, lengthMs float64) float64 {
	lastingK := cooling.ResistanceKPerW * watts
	return lastingK + (riseK-lastingK)*math.Exp(-lengthMs/cooling.TimeConstantMs)
}

// warm goes through the steps in order.
func (r *heatReference) warm() {
	cores := len(r.domains)
	risesK, packageK := make([]float64, cores), 0.0
	temperaturesC := slices.Repeat([]float64{r.Heat.AmbientC}, cores)
	r.peakC = math.Inf(-1)
	for i := range r.steps {
		s := &r.steps[i]
		lengthMs, chipMJ := s.endMs-s.startMs, s.clustersMJ
		s.startC = temperaturesC
		for core, d := range r.domains {
			isThrottled := slices.Max(s.startC[d.first:d.first+d.cores]) > r.Heat.ThrottleC
			s.isThrottled = append(s.isThrottled, isThrottled)
			if isThrottled {
				r.throttledMs += lengthMs
			}
			spent, factor := s.spent[core], r.factorAt(s.startC[core])
			r.staticMJ += spent.static * factor
			r.idleMJ += spent.idle * factor
			coreMJ := spent.fixed + spent.static*factor + spent.idle*factor
			risesK[core] = riseAfter(risesK[core], d.cooling, coreMJ/lengthMs, lengthMs)
			chipMJ += coreMJ
		}
		r.energyMJ += chipMJ
		packageK = riseAfter(packageK, r.Heat.Package, chipMJ/lengthMs, lengthMs)
		for _, riseK := range risesK {
			temperatureC := r.Heat.AmbientC + packageK + riseK
			s.endC = append(s.endC, temperatureC)
			r.peakC = max(r.peakC, temperatureC)
			r.meanC += temperatureC / float64(cores*len(r.steps))
		}
		temperaturesC = s.endC
	}
}

// heatedMJ returns the energy of a core's interval.
func (r *heatReference) heatedMJ(e engine.Event) (energyMJ float64) {
	watts := r.powerIn(e)
	r.overlaps(e, func(s *heatStep, fromMs, toMs float64) {
		energyMJ += (watts.fixed + (watts.static+watts.idle)*r.factorAt(s.startC[e.Core])) * (toMs - fromMs)
	})
	return energyMJ
}

// tooFastMs returns for how long a core's interval is above the lowest speed in throttled steps. A slow change of speed
// that is under way when a step starts may first come to its end.
func (r *heatReference) tooFastMs(e engine.Event) (ms float64) {
	d := r.domains[e.Core]
	r.overlaps(e, func(s *heatStep, fromMs, toMs float64) {
		if s.isThrottled[e.Core] && e.Speed > d.lowestSpeed+1e-8 {
			ms += max(0, toMs-max(fromMs, d.changeEndMs(s.startMs-1e-9)))
		}
	})
	return ms
}
