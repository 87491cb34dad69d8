package experiments

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/sweep"
)

// This file takes a drawn point through plan, as a user's spec would go, and mends it until plan accepts it.

const replacedByChip = `cores power_model power_rows dvs_domain switch_energy_mj sleep_threshold_ms sleep_power_w
	wake_latency_ms speed_change_ms speed_change_mj cores_per_domain cluster_cores`

// avoidCommonRefusals changes the settings that plan would most likely refuse, which only saves time. Some points
// skip this step, so that it cannot hide a combination that plan accepts.
func (d *drawing) avoidCommonRefusals() {
	if d.is("policy", "cc-rm") {
		d.values["scheduler"] = text{"rm"}
		delete(d.values, "placement")
		delete(d.values, "preemption")
	}
	delete(d.values, "cluster_cores")
	if d.is("placement", "clustered") {
		size := 1 + d.IntN(3)
		d.values["cluster_cores"], d.values["cores"] = text{size}, text{size * (1 + d.IntN(3))}
	}
	if !d.is("chip", "") {
		for name := range strings.FieldsSeq(replacedByChip) {
			delete(d.values, name)
		}
	}
	isEDF, isFixed := d.is("scheduler", "", "edf"), d.is("scheduler", "rm", "dm", "fp")
	isPartitioned, isPreemptive := d.is("placement", "", "partitioned"), d.is("preemption", "", "full")
	policies, tests := []string{"full-speed", "race-to-idle"}, []string{"none"}
	switch {
	case isEDF && isPartitioned:
		tests = []string{"qpa", "qpa", "density"}
	case isFixed && isPartitioned:
		tests = []string{"rta"}
	}
	switch {
	case isEDF && isPreemptive:
		tests = append(tests, "gfb", "global-rta")
	case d.is("scheduler", "rm") && isPreemptive && isPartitioned:
		tests = append(tests, "rta", "global-rta", "liu-layland", "hyperbolic")
	case isFixed && isPreemptive:
		tests = append(tests, "global-rta")
	}
	if !d.is("test", "") {
		d.values["test"] = text{oneOf(d, tests...)}
	}
	if !slices.Equal(tests, []string{"none"}) {
		policies = append(policies, "static")
	}
	// If a file has long deadlines, la-procrastinate can take a second to work out its delays.
	if isFixed && isPartitioned && isPreemptive && (d.is("task_file", "") || d.chance(0.1)) {
		policies = append(policies, "la-procrastinate")
	}
	suitsEveryPolicy := isEDF && isPartitioned && isPreemptive
	if !suitsEveryPolicy && !d.is("policy", "cc-rm") {
		d.values["policy"] = text{oneOf(d, policies...)}
	}
}

// is reports whether a parameter has one of some words, where "" stands for no value.
func (d *drawing) is(name string, words ...string) bool {
	return slices.Contains(words, strings.Trim(d.values[name].stretched(1), `"`))
}

// write saves the files of the stretched point in a folder, and returns its spec and the parameter on each line.
func (d *drawing) write(dir string, stretch float64) (spec string, names []string, err error) {
	spec, names = "params:\n", []string{"", ""}
	for _, p := range d.params {
		value, isSet := d.values[p.Name]
		if !isSet {
			continue
		}
		written := value.stretched(stretch)
		spec += "  " + p.Name + ": " + written + "\n"
		names = append(names, p.Name)
		if content, isFile := d.files[written]; isFile {
			err = errors.Join(err, os.WriteFile(filepath.Join(dir, written), []byte(content.stretched(stretch)), 0o666))
		}
	}
	return spec, names, err
}

// describe returns the stretched point's spec and files, for a message.
func (d *drawing) describe(dir string, stretch float64) string {
	spec, _, _ := d.write(dir, stretch)
	for name, content := range d.files {
		if strings.Contains(spec, name) {
			spec += "--- " + name + "\n" + content.stretched(stretch)
		}
	}
	return spec
}

var (
	lineOfRefusal = regexp.MustCompile(`point\.yaml:(\d+)`)
	wordOfRefusal = regexp.MustCompile(`[a-z_]+`)
)

// plan returns the stretched point. If plan refuses it, blamed has the parameters that the message points to.
func (d *drawing) plan(ctx context.Context, dir string, stretch float64) (_ *sweep.Point, blamed []string, _ error) {
	spec, names, err := d.write(dir, stretch)
	if err != nil {
		return nil, nil, err
	}
	plan, refusal := sweep.Parse(ctx, d.model, filepath.Join(dir, "point.yaml"), []byte(spec), sweep.Overrides{})
	if refusal == nil {
		run, err := plan.Find("", nil, 0)
		if err != nil {
			return nil, nil, err
		}
		return run.Point(), nil, nil
	}
	if !errors.Is(refusal, sweep.ErrBadInput) {
		return nil, nil, refusal
	}
	blamed = wordOfRefusal.FindAllString(refusal.Error(), -1)
	if found := lineOfRefusal.FindStringSubmatch(refusal.Error()); found != nil {
		line, _ := strconv.Atoi(found[1])
		blamed = append(blamed, names[line], names[line])
	}
	return nil, blamed, nil
}

// repair draws new values for the parameters that plan blames, until plan accepts the point. It returns nil if that
// takes too many tries.
func (d *drawing) repair(ctx context.Context, dir string) (*sweep.Point, error) {
	for range 200 {
		point, blamed, err := d.plan(ctx, dir, 1)
		suspects := slices.DeleteFunc(slices.Clone(d.params), func(p sweep.Param) bool {
			return !slices.Contains(blamed, p.Name)
		})
		if len(suspects) == 0 {
			return point, err
		}
		suspect := oneOf(d, suspects...)
		// A chip replaces some parameters, which then have to go, even those that are always set.
		// The periods and the horizon must stay, since their defaults would not stretch.
		_, hasChip := d.values["chip"]
		mayGo := chanceOf(&suspect, 0) < 1 || hasChip && ownDraws[suspect.Name] == nil
		switch {
		case hasChip && suspect.Name == "chip" && d.chance(0.9):
		case suspect.Name != "chip" && suspect.Name != "quantum_ms" && mayGo && d.chance(0.4):
			delete(d.values, suspect.Name)
		default:
			d.draw(&suspect)
		}
	}
	return nil, nil
}
