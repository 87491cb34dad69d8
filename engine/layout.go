package engine

import (
	"cmp"
	"errors"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A layout divides a platform's cores in two ways: into islands that share a speed, and into groups that share
// jobs.
type layout struct {
	islands    []state.Island
	groupSizes []int
	// These describe the cores of a platform with no Hardware.
	cluster hardware.Cluster
	sleep   [1]hardware.SleepState
}

// adoptHardware fills a platform's other fields from its Hardware, with the values of the fastest cluster. That
// lets a policy work which knows nothing of clusters.
func (p *Platform) adoptHardware() {
	_, fastest := p.Hardware.TopSpeeds()
	p.Cores = p.Hardware.Cores()
	for i := range p.Hardware.Clusters {
		if c := &p.Hardware.Clusters[i]; c.TopSpeed == fastest {
			p.Power, p.SleepThresholdMs = c.Power, c.BreakEvenMs(p.AlwaysOnW)
			p.CriticalSpeed = cmp.Or(p.CriticalSpeed, c.CriticalSpeed(p.AlwaysOnW))
			return
		}
	}
}

// divide makes the layout of a platform. criticalSpeed is the one that the user gave, before adoptHardware.
func (l *layout) divide(p *Platform, criticalSpeed float64) error {
	l.islands = state.Resize(l.islands, p.Cores)[:0]
	if p.Hardware == nil {
		l.divideEqualCores(p)
	} else {
		l.divideClusters(p, criticalSpeed)
	}
	l.groupSizes = state.Resize(l.groupSizes, p.Cores)[:0]
	size := max(1, p.Scheduling.GroupCores)
	if p.Scheduling.GroupCores == ByCluster {
		for _, island := range l.islands {
			l.groupSizes = append(l.groupSizes, island.Cores)
		}
		return nil
	}
	for range p.Cores / size {
		l.groupSizes = append(l.groupSizes, size)
	}
	for i, island := range l.islands {
		if island.First%size != 0 && island.Cluster.TopSpeed != l.islands[i-1].Cluster.TopSpeed {
			return errors.New("the cores of a group must have one top speed")
		}
	}
	return nil
}

func (l *layout) divideEqualCores(p *Platform) {
	size := cmp.Or(p.CoresPerDomain, p.Cores)
	if p.PerCoreSpeed {
		size = 1
	}
	l.sleep[0] = hardware.SleepState{PowerW: p.SleepPowerW, WakeMs: p.WakeLatencyMs, WakeMJ: p.SwitchEnergyMJ}
	l.cluster = hardware.Cluster{
		Cores: size, Power: p.Power, TopSpeed: 1, CoreSleep: l.sleep[:],
		SpeedChangeMs: p.SpeedChangeMs, SpeedChangeMJ: p.SpeedChangeMJ,
	}
	for first := 0; first < p.Cores; first += size {
		l.islands = append(l.islands, state.Island{
			First: first, Cores: size, Cluster: &l.cluster,
			ThresholdMs: p.SleepThresholdMs, CriticalSpeed: p.CriticalSpeed,
		})
	}
}

func (l *layout) divideClusters(p *Platform, criticalSpeed float64) {
	first := 0
	for i := range p.Hardware.Clusters {
		c := &p.Hardware.Clusters[i]
		l.islands = append(l.islands, state.Island{
			First: first, Cores: c.Cores, Cluster: c,
			ThresholdMs: c.BreakEvenMs(p.AlwaysOnW), CriticalSpeed: cmp.Or(criticalSpeed, c.CriticalSpeed(p.AlwaysOnW)),
		})
		first += c.Cores
	}
}
