package query

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// A SpecDifference is a setting that differs between two folders. The side that lacks it has "".
type SpecDifference struct {
	Key string `json:"key"`
	A   string `json:"a"`
	B   string `json:"b"`
}

// CompareSpecs compares the specs of two folders, and the models, releases and input files that made them.
func CompareSpecs(a, b *output.Manifest) (differing []SpecDifference) {
	inA, inB := settingsOf(a), settingsOf(b)
	keys := slices.Concat(slices.Collect(maps.Keys(inA)), slices.Collect(maps.Keys(inB)))
	for _, key := range slices.Compact(slices.Sorted(slices.Values(keys))) {
		if inA[key] != inB[key] {
			differing = append(differing, SpecDifference{key, inA[key], inB[key]})
		}
	}
	return differing
}

func settingsOf(m *output.Manifest) map[string]string {
	settings := specOf(m)
	settings["model"] = m.Origin()
	settings["releases"] = strings.Join(m.Releases(), ", ")
	for name, hash := range m.Inputs {
		settings["inputs."+name] = hash
	}
	for _, p := range m.Params {
		for word, version := range p.Versions {
			settings["versions."+p.Name+"."+word] = fmt.Sprint(version)
		}
	}
	for _, c := range m.RunColumns() {
		settings["columns."+c.Name] = string(c.Type)
	}
	return settings
}

func specOf(m *output.Manifest) map[string]string {
	settings := map[string]string{}
	flatten(settings, "", m.Spec)
	return settings
}

// flatten adds each value in a JSON object to settings, under a path of keys such as studies.main.reps.
func flatten(settings map[string]string, path string, value json.RawMessage) {
	var members map[string]json.RawMessage
	if json.Unmarshal(value, &members) != nil {
		var text bytes.Buffer
		_ = json.Compact(&text, value) // it was read as JSON
		settings[path[1:]] = text.String()
	}
	for key, member := range members {
		flatten(settings, path+"."+key, member)
	}
}
