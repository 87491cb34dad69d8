package experiments

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/sweep"
)

// This file draws points for TestProperties. It reads the model's own table of parameters, and
// draws each from its type, range and unit. So a new parameter is drawn without a change here,
// unless it is a file or free text, which needs an entry in ownDraws.

// A stretchy is an amount that grows when a point is stretched: a time in ms, or an energy in mJ that is paid at an
// instant.
type stretchy float64

// A text is a parameter's value or the content of a file, in pieces. Only its stretchy pieces change on stretching.
type text []any

func (t text) stretched(factor float64) string {
	var b strings.Builder
	for _, piece := range t {
		if amount, stretches := piece.(stretchy); stretches {
			// Round to whole nanoseconds first, so that the stretched time is an exact multiple.
			piece = strconv.FormatFloat(math.Round(float64(amount)*1e6)*factor/1e6, 'f', -1, 64)
		}
		fmt.Fprint(&b, piece)
	}
	return b.String()
}

// A drawing is one point, as a user would write it.
type drawing struct {
	*rand.Rand
	model  *Model
	params []sweep.Param
	// Periods lie from shortestMs to longestMs.
	shortestMs, longestMs float64
	// isRound makes times simple multiples of each other, so that events coincide.
	isRound bool
	// values holds the value of each parameter that is set, and files holds the content of each file by its name.
	values, files map[string]text
}

func newDrawing(model *Model, params []sweep.Param, seed uint64) *drawing {
	d := &drawing{Rand: rand.New(rand.NewPCG(seed, 21)), model: model, params: params}
	d.values, d.files = map[string]text{}, map[string]text{}
	d.isRound = d.chance(0.4)
	// The shortest period lies between a microsecond and ten seconds. Once stretched, periods reach 28 hours.
	d.shortestMs = math.Pow(10, float64(d.IntN(8)-3))
	if !d.isRound {
		d.shortestMs = d.logUniform(1e-3, 1e4)
	}
	d.longestMs = min(1e5, d.shortestMs*oneOf(d, 2.0, 4, 4, 10, 10, 10, 30, 100))
	richness := oneOf(d, 0.03, 0.1, 0.2, 0.35)
	for i := range params {
		if d.chance(chanceOf(&params[i], richness)) {
			d.draw(&params[i])
		}
	}
	if d.chance(richness) {
		d.drawHeat()
	}
	if d.chance(0.9) {
		d.avoidCommonRefusals()
	}
	return d
}

// chanceOf returns the probability that a parameter is set. richness is that probability for an ordinary parameter.
func chanceOf(p *sweep.Param, richness float64) float64 {
	if chance, isListed := ownChances[p.Name]; isListed {
		return chance
	}
	if slices.Contains(heatParams, p.Name) {
		return 0 // any one of them turns heat on, so drawHeat draws them together
	}
	if isStretchy(p) && p.Default != "" && p.Default != "0" {
		return 1 // a default would not stretch
	}
	return richness
}

func isStretchy(p *sweep.Param) bool { return p.Unit == "ms" || p.Unit == "mJ" }

var ownChances = map[string]float64{
	"policy": 0.97, "cores": 0.8, "tasks": 0.95, "utilization": 0.9, "exec_ratio": 0.8,
	"scheduler": 0.4, "test": 0.6, "task_file": 0.3,
	"wake_latency_ms": 0.3, "wake_timing": 0.5, // each matters only with the other
	"quantum_ms": 0,    // it is drawn with the scheduler
	"bound":      0.02, // the tight bound takes as long as hundreds of runs
}

func (d *drawing) draw(p *sweep.Param) {
	if own, hasOwn := ownDraws[p.Name]; hasOwn {
		d.values[p.Name] = own(d, p)
		return
	}
	d.values[p.Name] = d.usualValue(p)
}

func (d *drawing) usualValue(p *sweep.Param) text {
	switch {
	case len(p.Words) > 0 && (p.Type == sweep.Text || d.chance(0.2)):
		return text{`"`, oneOf(d, p.Words...), `"`}
	case p.Type == sweep.Bool:
		return text{d.chance(0.5)}
	case p.Type == sweep.Int:
		return text{max(p.Min, min(p.Max, oneOf(d, 1.0, 1, 2, 2, 3, 4, 4, 6, 8)))}
	case p.Type != sweep.Float:
		panic("the parameter " + p.Name + " needs an entry in ownDraws")
	case isStretchy(p):
		return text{d.smallAmount()}
	case p.Unit == "W":
		return text{d.logUniform(0.001, 0.5)}
	}
	return text{p.Min + d.share()*(min(p.Max, p.Min+2)-p.Min)}
}

// ownDraws has the parameters that need a draw of their own, either to keep runs short or to make a file.
var ownDraws = map[string]func(d *drawing, p *sweep.Param) text{
	"period_min_ms": func(d *drawing, _ *sweep.Param) text { return text{stretchy(d.shortestMs)} },
	"period_max_ms": func(d *drawing, _ *sweep.Param) text { return text{stretchy(d.longestMs)} },
	"period_step_ms": func(d *drawing, _ *sweep.Param) text {
		return text{stretchy(max(1e-6, d.shortestMs*oneOf(d, 1, 0.5, 0.1, 0.001)))}
	},
	"period_menu_ms": func(d *drawing, _ *sweep.Param) text {
		return text{"[", d.period(), ", ", d.period(), ", ", d.period(), "]"}
	},
	"horizon_ms": func(d *drawing, _ *sweep.Param) text {
		if d.chance(0.01) {
			return text{0}
		}
		// Most runs are short, so that there can be many. A few have thousands of jobs.
		lengthMs := min(d.longestMs*oneOf(d, 1.0, 2, 3, 3, 5), d.shortestMs*60)
		if d.chance(0.02) {
			lengthMs = d.shortestMs * 600
		}
		return text{stretchy(lengthMs)}
	},
	"scheduler": func(d *drawing, p *sweep.Param) text {
		d.values["quantum_ms"] = text{stretchy(d.shortestMs * oneOf(d, 0.1, 0.25, 0.5, 1))}
		return d.usualValue(p)
	},
	"cores": func(d *drawing, p *sweep.Param) text {
		if d.chance(0.003) {
			return text{65 + d.IntN(10)} // more than the bits of a word
		}
		return d.usualValue(p)
	},
	"tasks": func(d *drawing, _ *sweep.Param) text {
		if d.chance(0.01) {
			return text{65 + d.IntN(30)}
		}
		return text{1 + d.IntN(oneOf(d, 4, 8, 8, 8, 20))}
	},
	"max_task_utilization": func(d *drawing, _ *sweep.Param) text { return text{max(0.1, d.share())} },
	"exec_ratio":           func(d *drawing, _ *sweep.Param) text { return text{oneOf(d, 1, d.share())} },
	"wcet_scale":           func(d *drawing, _ *sweep.Param) text { return text{d.wcetScale()} },
	"task_file":            func(d *drawing, _ *sweep.Param) text { return d.file("tasks.csv", d.taskTable()) },
	"task_columns":         func(*drawing, *sweep.Param) text { return text{strings.ReplaceAll(taskHeader, ",", " ")} },
	"power_rows":           func(*drawing, *sweep.Param) text { return text{"workload=light"} },
	"power_model": func(d *drawing, p *sweep.Param) text {
		return oneOf(d, text{oneOf(d, p.Words...)}, d.file("power.csv", d.powerTable()))
	},
	"chip": func(d *drawing, p *sweep.Param) text {
		own := d.file("chip.yaml", d.chipFile())
		return oneOf(d, text{oneOf(d, p.Words...)}, own, own, own)
	},
}

func (d *drawing) file(name string, content text) text {
	d.files[name] = content
	return text{name}
}

func oneOf[T any](d *drawing, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d *drawing) chance(probability float64) bool { return d.Float64() < probability }

func (d *drawing) logUniform(least, most float64) float64 {
	return least * math.Pow(most/least, d.Float64())
}

// share returns a number above 0 and at most 1, which is often exactly 1.
func (d *drawing) share() float64 {
	switch {
	case d.chance(0.12):
		return 1
	case d.isRound:
		return float64(1+d.IntN(10)) / 10
	}
	return 0.02 + 0.98*d.Float64()
}

// wcetScale returns a factor that is mostly near 1, and at times makes the jobs tiny or overloads the cores.
func (d *drawing) wcetScale() float64 {
	if d.isRound {
		return oneOf(d, 0.1, 0.5, 0.5, 2, 2, 10)
	}
	return oneOf(d, d.logUniform(0.5, 2), d.logUniform(0.01, 10))
}

func (d *drawing) period() stretchy {
	periodMs := d.logUniform(d.shortestMs, d.longestMs)
	if d.isRound {
		periodMs = d.shortestMs * math.Round(periodMs/d.shortestMs)
	}
	return stretchy(periodMs)
}

// smallAmount returns a latency or a cost, which is mostly well under the shortest period.
func (d *drawing) smallAmount() stretchy {
	if d.isRound {
		return stretchy(d.shortestMs * oneOf(d, 0.01, 0.1, 0.1, 0.25, 0.5, 1))
	}
	return stretchy(d.shortestMs * d.logUniform(0.003, 1.5))
}
