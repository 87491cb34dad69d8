package platform

import (
	"fmt"

	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// replaced lists the parameters for which a chip has its own values.
var replaced = []struct {
	param int
	name  string
}{
	{param.Cores, "cores"}, {param.PowerModel, "power_model"}, {param.PowerRows, "power_rows"}, {param.DVSDomain, "dvs_domain"},
	{param.SwitchEnergy, "switch_energy_mj"}, {param.SleepThreshold, "sleep_threshold_ms"}, {param.SleepPower, "sleep_power_w"},
	{param.WakeLatency, "wake_latency_ms"}, {param.SpeedChange, "speed_change_ms"}, {param.SpeedChangeEnergy, "speed_change_mj"},
	{param.CoresPerDomain, "cores_per_domain"}, {param.ClusterCores, "cluster_cores"},
}

// CheckChip refuses a point that sets a chip and something that the chip replaces.
func CheckChip(p *sweep.Point) error {
	for i := 0; i < len(replaced) && !p.IsNull(param.Chip); i++ {
		if r := replaced[i]; p.Given(r.param) {
			return p.Errorf([]int{r.param}, "%s cannot be set with chip, which replaces it; leave it out, or put it in the chip's file", r.name)
		}
	}
	return nil
}

func resolveChip(p *sweep.Point) {
	for _, r := range replaced {
		p.SetNull(r.param)
	}
	if p.Text(param.CriticalSpeed) == "auto" || !p.Given(param.CriticalSpeed) {
		p.SetNull(param.CriticalSpeed) // each cluster has its own
	}
	if p.Loaded(param.Chip) == nil {
		p.Note("the powers of " + p.Text(param.Chip) + " are LISA's bogo-watts, read as mW, so ratios mean more than totals")
	}
}

// A Domain is neighbouring cores that share a speed.
type Domain struct {
	Name         string
	First, Cores int
	TopSpeed     float64
	// CanSleep says that it is a cluster that can, as a whole.
	CanSleep bool
}

// Domains returns those of a resolved point.
func Domains(p *sweep.Point) (domains []Domain) {
	platform, first := Of(p), 0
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
			domains = append(domains, Domain{Name: fmt.Sprint("island ", first/size), First: first, Cores: size, TopSpeed: 1})
		}
	default:
		domains = []Domain{{Name: "shared", Cores: platform.Cores, TopSpeed: 1}}
	}
	return domains
}
