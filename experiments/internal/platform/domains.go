package platform

import (
	"fmt"

	"github.com/rtsweep/rtsweep/sweep"
)

// A Domain is neighbouring cores that share a speed.
type Domain struct {
	Name         string
	First, Cores int
	TopSpeed     float64
	// CanSleep says that the domain is a cluster which can sleep as a whole.
	CanSleep bool
}

// Domains returns the domains of a resolved point.
func Domains(p *sweep.Point) (domains []Domain) {
	platform := Of(p)
	first := 0
	if platform.Hardware != nil {
		for _, c := range platform.Hardware.Clusters {
			domains = append(domains, Domain{c.Name, first, c.Cores, c.TopSpeed, c.ClusterSleep != nil})
			first += c.Cores
		}
		return domains
	}
	switch {
	case platform.PerCoreSpeed:
		for core := range platform.Cores {
			domains = append(domains, Domain{Name: fmt.Sprint("core ", core), First: core, Cores: 1, TopSpeed: 1})
		}
	case platform.CoresPerDomain > 0:
		for size := platform.CoresPerDomain; first < platform.Cores; first += size {
			name := fmt.Sprint("island ", first/size)
			domains = append(domains, Domain{Name: name, First: first, Cores: size, TopSpeed: 1})
		}
	default:
		domains = []Domain{{Name: "shared", Cores: platform.Cores, TopSpeed: 1}}
	}
	return domains
}
