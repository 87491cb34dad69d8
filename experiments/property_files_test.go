package experiments

import "math"

// This file makes the input files of the points that TestProperties draws.

const taskHeader = "period,wcet,deadline,offset,jitter,priority,core,arrival_times,job_work,stall,power_ratio"

// taskTable returns a task file. Each optional column is filled in only some files, and there for only some tasks.
func (d *drawing) taskTable() text {
	count := 1 + d.IntN(oneOf(d, 3, 6, 10))
	load := d.share() * oneOf(d, 1.0, 1, 1, 2, 3)
	hasDeadlines, hasOffsets, hasJitter := d.chance(0.4), d.chance(0.3), d.chance(0.2)
	hasArrivals, hasWork := d.chance(0.1), d.chance(0.1)
	hasStalls, hasPowerRatios := d.chance(0.25), d.chance(0.2)
	table := text{taskHeader, "\n"}
	cell := func(isFilled bool, amountsMs ...float64) {
		for i := 0; isFilled && i < len(amountsMs); i++ {
			table = append(table, stretchy(amountsMs[i]), "ms ")
		}
		table = append(table, ",")
	}
	ratioCell := func(isFilled bool, ratio float64) {
		if isFilled {
			table = append(table, ratio)
		}
		table = append(table, ",")
	}
	for task := range count {
		periodMs := float64(d.period())
		utilization := min(1, load)
		if task < count-1 {
			utilization = min(1, load*d.share()*2/float64(count-task+1))
		}
		load -= utilization
		wcetMs := max(2e-6, utilization*periodMs)
		cell(true, periodMs)
		cell(true, wcetMs)
		cell(hasDeadlines && d.chance(0.7), wcetMs+(periodMs-wcetMs)*d.share()*oneOf(d, 1.0, 1, 3))
		cell(hasOffsets, periodMs*d.share())
		cell(hasJitter && d.chance(0.7), periodMs*d.share()*oneOf(d, 0.1, 0.5, 1.5))
		table = append(table, d.IntN(count), ",", d.IntN(2), ",")
		cell(hasArrivals && d.chance(0.6), d.arrivalsMs(periodMs)...)
		cell(hasWork && d.chance(0.6), wcetMs, max(1e-6, wcetMs*d.share()))
		ratioCell(hasStalls && d.chance(0.7), oneOf(d, 0, d.share(), d.share()))
		ratioCell(hasPowerRatios && d.chance(0.7), oneOf(d, 0, d.share(), 3*d.share()))
		table[len(table)-1] = "\n"
	}
	return table
}

// arrivalsMs lists arrivals, which in half of the draws may be closer than the period.
func (d *drawing) arrivalsMs(periodMs float64) (timesMs []float64) {
	leastGapMs, atMs := periodMs*oneOf(d, 0.4, 1), 0.0
	for range 1 + d.IntN(12) {
		timesMs = append(timesMs, atMs)
		atMs += math.Ceil(1e6*(leastGapMs+periodMs*oneOf(d, 0, d.share()))) / 1e6
	}
	return timesMs
}

func (d *drawing) powerTable() text {
	table := text{"workload,frequency_mhz,active_w,idle_w\n"}
	mhz, activeW := 0, 0.05
	for range 1 + d.IntN(5) {
		mhz += 100 * (1 + d.IntN(5))
		activeW += d.share()
		table = append(table, "light,", mhz, ",", activeW, ",", activeW*d.share()/2, "\n")
	}
	return table
}

func (d *drawing) chipFile() text {
	chip, hasHeat := text{}, d.chance(0.3)
	if hasHeat {
		chip = d.heatOfChip()
	}
	chip = append(chip, "clusters:\n")
	for cluster := range 1 + d.IntN(2) {
		chip = append(chip, "  - name: c", cluster, "\n    cores: ", 1+d.IntN(3), "\n    points:\n")
		topSpeed, points := oneOf(d, 1, 1, 0.5, 0.44, 2), 1+d.IntN(4)
		for point := 1; point <= points; point++ {
			share := float64(point) / float64(points)
			chip = append(chip, "      - {speed: ", topSpeed*share, ", active_w: ", 0.2+share*share*topSpeed,
				", idle_w: ", 0.1+share/20, ", cluster_w: ", 0.05+share/10, "}\n")
		}
		if d.chance(0.5) {
			chip = append(chip, "    speed_change_ms: ", d.smallAmount()/4,
				"\n    speed_change_mj: ", d.smallAmount()/100, "\n")
		}
		if hasHeat {
			chip = append(chip, d.heatOfCluster()...)
		}
		chip = append(chip, "    core_sleep:\n")
		for state := range 1 + d.IntN(2) {
			chip = append(chip, "      - {name: s", state, ", power_w: ", 0.02/float64(1+state*4),
				", wake_ms: ", oneOf(d, 0, d.smallAmount(), d.smallAmount()), ", wake_mj: ", d.smallAmount()/20, "}\n")
		}
		if d.chance(0.5) {
			chip = append(chip, "    cluster_sleep: {power_w: 0.01, wake_ms: ", d.smallAmount(),
				", wake_mj: ", d.smallAmount()/50, "}\n")
		}
	}
	return chip
}
