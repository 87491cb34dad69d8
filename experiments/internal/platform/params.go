package platform

import (
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// Params declares the parameters of the processor. The number of cores is declared with the workload, which it shapes.
func Params() param.Stage {
	powerModel := sweep.Param{
		Name: "power_model", Default: "cmos-70nm", Words: []string{"cmos-70nm", "jejurikar-70nm"},
		ReadWith: []string{"power_rows"},
	}
	return param.Stage{AreTreatments: true, Params: []*param.Declaration{
		param.File(param.Chip, sweep.Param{Name: "chip", Words: param.ChipNames}, loadChip).
			Help("a real chip or a chip file, in place of cores, power_model, the domains, sleep and the latencies").
			Check(noteBuiltInChip).
			Timed(),
		param.File(param.PowerModel, powerModel, loadPower).
			Help("the paper's equations, eleven points of them, or a file of constants or of operating points").
			ExcludedBy(param.ByChip),
		param.New(param.PowerRows, sweep.Param{Name: "power_rows", Type: sweep.Text}).
			Help(`which rows of a power table to use, as in "workload=idle cpu=big"`).
			ExcludedBy(param.ByChip).
			Applies(withPowerFile),
		param.Choice(param.DVSDomain, "dvs_domain", "shared", "per-core").
			Help("one speed for all cores, or one each").
			ExcludedBy(param.ByChip).
			Applies(withoutIslands).
			Otherwise(refusePerCoreIslands),
		param.Fraction(param.CriticalSpeed, "critical_speed", "0.4", "auto").
			Help("floor of the leakage-aware policies; auto, the default with a power table, minimizes P(s)/s").
			DependsOn("`auto` with a power table; the column holds the number that `auto` gave", deriveCriticalSpeed).
			Applies(withOneCriticalSpeed),
		param.Choice(param.IdleSpeed, "idle_speed", "global", "min").
			Help("speed whose power an awake idle core draws"),
		param.Amount(param.AlwaysOn, "always_on_w", "0", "W").
			Help("added to the static power of an awake core"),
		param.Amount(param.MigrationEnergy, "migration_energy_mj", "0", "mJ").
			Help("paid at each move of a task"),

		param.Amount(param.SwitchEnergy, "switch_energy_mj", "0.5", "mJ").
			Help("paid at each wake-up").
			ExcludedBy(param.ByChip),
		param.Amount(param.SleepThreshold, "sleep_threshold_ms", "", "ms", "derived").
			Help("shortest idle time to sleep through; by default the break-even time").
			ExcludedBy(param.ByChip).
			Applies(withOwnThreshold),
		param.Amount(param.SleepPower, "sleep_power_w", "0", "W").
			Help("drawn by a sleeping core").
			ExcludedBy(param.ByChip).
			Check(noteCostlySleep),
		param.Amount(param.WakeLatency, "wake_latency_ms", "0", "ms").
			Help("from the start of a wake-up until the core can run").
			ExcludedBy(param.ByChip).
			Timed(),
		param.Choice(param.WakeTiming, "wake_timing", "ahead", "late").
			Help("whether a core is up when it is due, or starts to wake then").
			TimedIfGiven(),

		param.Amount(param.SpeedChange, "speed_change_ms", "0", "ms").
			Help("taken by a change of speed").
			ExcludedBy(param.ByChip).
			Timed(),
		param.Amount(param.SpeedChangeEnergy, "speed_change_mj", "0", "mJ").
			Help("paid at each change of speed").
			ExcludedBy(param.ByChip).
			Timed(),
		param.CoreCount(param.CoresPerDomain, "cores_per_domain", "").
			Help("islands of this many cores, each with a speed of its own").
			ExcludedBy(param.ByChip).
			Check(checkIslands).
			Timed(),
		param.Choice(param.Bound, "bound", "even", "tight").
			Help("whether energy_bound_mj spreads the work evenly, or respects releases and deadlines"),
	}}
}

var (
	withPowerFile = &param.Condition{
		Text:  "to a `power_model` that is a file",
		Holds: func(p *param.Point) bool { return p.Loaded(param.PowerModel) != nil },
	}
	withoutIslands = &param.Condition{
		Text:  "without `cores_per_domain`",
		Holds: func(p *param.Point) bool { return p.IsNull(param.CoresPerDomain) },
	}
	withOneCriticalSpeed = &param.Condition{
		Text: "with a chip, only if it is given as a number, since each cluster has its own",
		Holds: func(p *param.Point) bool {
			return p.IsNull(param.Chip) || p.Given(param.CriticalSpeed) && p.Text(param.CriticalSpeed) != "auto"
		},
	}
	withOwnThreshold = &param.Condition{
		Text:  "unless it is `derived`",
		Holds: func(p *param.Point) bool { return p.Text(param.SleepThreshold) != "derived" },
	}
)

func loadChip(path string, data []byte, _ map[string]string) (any, []string, error) {
	return hardware.Parse(path, data)
}

func loadPower(path string, data []byte, settings map[string]string) (any, []string, error) {
	return power.ParseWith(path, data, power.ReadOptions{Rows: settings["power_rows"]})
}

func deriveCriticalSpeed(p *param.Point) {
	model := param.PowerOf(p.Point)
	isAuto := p.Text(param.CriticalSpeed) == "auto" || model.Discrete() && !p.Given(param.CriticalSpeed)
	if isAuto && p.IsNull(param.Chip) {
		p.SetFloat(param.CriticalSpeed, model.EfficientSpeed(p.Float(param.AlwaysOn)))
	}
}

func noteBuiltInChip(p *param.Point) error {
	if !p.IsNull(param.Chip) && p.Loaded(param.Chip) == nil {
		p.Notef("the powers of %s are LISA's bogo-watts, read as mW, so ratios mean more than totals",
			p.Text(param.Chip))
	}
	return nil
}

func noteCostlySleep(p *param.Point) error {
	if sleepW := p.Float(param.SleepPower); sleepW > 0 {
		if model := param.PowerOf(p.Point); sleepW > model.At(model.MinSpeed()).IdleW+p.Float(param.AlwaysOn) {
			p.Note("sleep_power_w is above the power of an idle core at the lowest speed, so sleep can cost energy; " +
				"a core with no task sleeps all the same")
		}
	}
	return nil
}

func refusePerCoreIslands(p *param.Point) error {
	if p.Text(param.DVSDomain) != "per-core" {
		return nil
	}
	return p.Errorf([]int{param.CoresPerDomain},
		"cores_per_domain and dvs_domain=per-core both say which cores share a speed; set one")
}

func checkIslands(p *param.Point) error {
	if p.IsNull(param.CoresPerDomain) || p.Int(param.Cores)%p.Int(param.CoresPerDomain) == 0 {
		return nil
	}
	return p.Errorf([]int{param.CoresPerDomain},
		"%d cores do not divide into islands of %d; change cores_per_domain, or leave the point out with where",
		p.Int(param.Cores), p.Int(param.CoresPerDomain))
}
