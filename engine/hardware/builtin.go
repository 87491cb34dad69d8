package hardware

import (
	_ "embed"
	"sync"
)

// Starter is a commented chip file.
//
//go:embed starter.yaml
var Starter string

// A measured is a cluster of a real board. Its capacities and powers are from Arm's LISA (lisa/platforms,
// Apache-2.0), whose unit of power is read as mW. Its latencies are from the device trees of Linux 6.12.
type measured struct {
	name                          string
	cores                         int
	capacity, busyMW, clusterMW   [5]float64
	idleMW, clusterIdleMW, downMW float64
	// Each of these has the exit latency of a sleep state, and then its least residency.
	coreUs, clusterUs [2]float64
	changeUs          float64
}

func (m *measured) cluster() Cluster {
	c := Cluster{Name: m.name, Cores: m.cores, SpeedChangeMs: m.changeUs / 1000}
	for i := range m.capacity {
		c.Points = append(c.Points, Point{
			Speed: m.capacity[i] / 1024, ActiveW: m.busyMW[i] / 1000, IdleW: m.idleMW / 1000,
			ClusterW: m.clusterMW[i] / 1000, ClusterIdleW: m.clusterIdleMW / 1000,
		})
	}
	c.CoreSleep = []SleepState{{Name: "down", WakeMs: m.coreUs[0] / 1000}}
	c.CoreSleep[0].breakEvenAt(m.coreUs[1]/1000, c.Points[0].IdleW)
	c.ClusterSleep = &SleepState{PowerW: m.downMW / 1000, WakeMs: m.clusterUs[0] / 1000}
	c.ClusterSleep.breakEvenAt(m.clusterUs[1]/1000, c.Points[0].ClusterIdleW)
	return c
}

// breakEvenAt sets the energy of waking so that a gap of residencyMs costs as much asleep as awake.
func (s *SleepState) breakEvenAt(residencyMs, idleW float64) {
	s.WakeMJ = max(0, (residencyMs-s.WakeMs)*(idleW-s.PowerW))
}

func builtIn(little, big measured) func() *Chip {
	return sync.OnceValue(func() *Chip {
		chip, err := New([]Cluster{little.cluster(), big.cluster()})
		if err != nil {
			panic(err)
		}
		return chip
	})
}

// JunoR0 returns Arm's Juno r0 board: four Cortex-A53 and two Cortex-A57.
func JunoR0() *Chip { return junoR0() }

var junoR0 = builtIn(measured{
	name: "A53", cores: 4, capacity: [5]float64{235, 302, 368, 406, 447},
	busyMW: [5]float64{33, 46, 61, 76, 93}, idleMW: 6,
	clusterMW: [5]float64{26, 30, 39, 47, 57}, clusterIdleMW: 56, downMW: 17,
	coreUs: [2]float64{1200, 2000}, clusterUs: [2]float64{1200, 2500},
}, measured{
	name: "A57", cores: 2, capacity: [5]float64{417, 579, 744, 883, 1023},
	busyMW: [5]float64{168, 251, 359, 479, 616}, idleMW: 15,
	clusterMW: [5]float64{24, 32, 43, 49, 64}, clusterIdleMW: 65, downMW: 24,
	coreUs: [2]float64{1200, 2000}, clusterUs: [2]float64{1200, 2500},
})

// HiKey960 returns the HiKey 960 board, as of LISA's commit 83c6169c6: four Cortex-A53 and four Cortex-A73.
func HiKey960() *Chip { return hiKey960() }

var hiKey960 = builtIn(measured{
	name: "A53", cores: 4, capacity: [5]float64{133, 250, 351, 429, 462},
	busyMW: [5]float64{87, 164, 265, 388, 502}, idleMW: 5,
	clusterMW: [5]float64{12, 22, 36, 67, 144}, clusterIdleMW: 12,
	coreUs: [2]float64{650, 1500}, clusterUs: [2]float64{1600, 3500}, changeUs: 300,
}, measured{
	name: "A73", cores: 4, capacity: [5]float64{390, 615, 782, 915, 1024},
	busyMW: [5]float64{404, 861, 1398, 2200, 2848}, idleMW: 18,
	clusterMW: [5]float64{102, 124, 221, 330, 433}, clusterIdleMW: 102,
	coreUs: [2]float64{550, 1500}, clusterUs: [2]float64{2900, 3500}, changeUs: 300,
})
