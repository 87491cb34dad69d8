package sweep

import (
	"strings"

	"go.yaml.in/yaml/v3"
)

// Overrides are laid over every study of a spec.
type Overrides struct {
	// Set holds "name=value", where the value may also be "a,b,c" or
	// "from:to:step". Files are relative to the working directory. The name may
	// also be seeding.
	Set []string
	// Reps and Seed apply unless they are empty.
	Reps, Seed string
}

// overrideLayer reads overrides as a study in which what is not given is zero, or -1 for the seed.
func (r *specReader) overrideLayer(o Overrides) (*study, error) {
	layer, fields := &study{seed: -1, axes: map[int]*axis{}}, map[string]node{}
	for key, text := range map[string]string{"reps": o.Reps, "seed": o.Seed} {
		if text != "" {
			fields[key] = node{Node: scalar(text), source: "--" + key}
		}
	}
	for _, setting := range o.Set {
		n := node{source: "--set " + setting, dir: "."}
		name, text, ok := strings.Cut(setting, "=")
		if name = strings.TrimSpace(name); !ok || strings.TrimSpace(text) == "" {
			return nil, place(n.source).errorf("write name=value, name=a,b,c or name=from:to:step")
		}
		if name == "seeding" {
			fields[name] = n.child(scalar(text))
			continue
		}
		param, err := r.find(name, place(n.source))
		if err != nil {
			return nil, err
		}
		if layer.axes[param] != nil {
			return nil, place(n.source).errorf("%s is set twice; for several values write %[1]s=a,b", name)
		}
		if layer.axes[param], err = r.axis(param, n.child(settingNode(r.params[param].Type, text))); err != nil {
			return nil, err
		}
	}
	return layer, r.lay(layer, fields, nil)
}

func scalar(text string) *yaml.Node {
	if text == "null" {
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null", Value: text}
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Value: text}
}

// settingNode returns what a spec would have for the text of a --set.
func settingNode(t Type, text string) *yaml.Node {
	if t == FloatList || t == File && isFile(text) {
		return scalar(text)
	}
	if ends := strings.Split(text, ":"); len(ends) > 1 && len(ends) <= 3 && (t == Float || t == Int) {
		n := &yaml.Node{Kind: yaml.MappingNode}
		for i, end := range ends {
			n.Content = append(n.Content, scalar([]string{"from", "to", "step"}[i]), scalar(end))
		}
		return n
	}
	n := &yaml.Node{Kind: yaml.SequenceNode}
	for item := range strings.SplitSeq(text, ",") {
		n.Content = append(n.Content, scalar(item))
	}
	return n
}
