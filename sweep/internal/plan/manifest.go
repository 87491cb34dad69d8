package plan

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/build"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

func (s *Schema) newManifest() *output.Manifest {
	p := s.Plan
	m := &output.Manifest{
		FormatVersion: output.FormatVersion, ToolVersion: build.ToolVersion(),
		Model: p.Name, ModelVersion: p.Version, Name: p.Spec.Name, Spec: p.Spec.JSON(), Inputs: map[string]string{},
		Derived: p.Spec.Derived, Figures: p.Spec.Figures, Labels: p.Spec.Labels,
		IsProgram: p.ProgramFlags != nil, Command: p.Command,
	}
	for _, note := range p.Notes {
		m.Notes = append(m.Notes, note.Text)
	}
	for _, param := range s.Params {
		column := p.Params[param].Param
		column.Versions = p.usage[param].versions
		m.Params = append(m.Params, column)
	}
	for _, metric := range s.Metrics {
		m.Metrics = append(m.Metrics, p.Metrics[metric].Metric)
	}
	dropDanglingLinks(m.Metrics)
	for name, file := range p.Spec.Inputs {
		m.Inputs[name] = file.Hash
	}
	for _, study := range p.Studies {
		described := study.describe(p.Catalog)
		described.Precision = study.Precision
		described.Design = p.designOf(study)
		if !hasMetric(m.Metrics, described.Headline) {
			described.Headline = ""
		}
		m.Studies = append(m.Studies, described)
	}
	m.Plan = s.fingerprint(m.Studies)
	return m
}

func hasMetric(metrics []output.Metric, name string) bool {
	return slices.ContainsFunc(metrics, func(m output.Metric) bool { return m.Name == name })
}

// dropDanglingLinks clears the references to metrics that are not in the list, as happens with the columns of an
// older folder.
func dropDanglingLinks(metrics []output.Metric) {
	for i := range metrics {
		for _, link := range []*string{&metrics[i].PartOf, &metrics[i].FloorOf, &metrics[i].CeilingOf} {
			if !hasMetric(metrics, *link) {
				*link = ""
			}
		}
	}
}

// fingerprint returns a hash of everything that the table of points depends on. The table's file is named by it.
func (s *Schema) fingerprint(studies []output.Study) string {
	hash := sha256.New()
	for _, study := range studies {
		fmt.Fprintf(hash, "%q %d %q\n", study.Name, study.Reps, study.Baseline)
	}
	fmt.Fprintf(hash, "%q\n", s.Plan.NamesOf(s.Params))
	for i := range s.Plan.Entries {
		hash.Write(s.Plan.Entries[i].ID[:])
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// describe returns the study's entry in a manifest.
func (s *Study) describe(c *model.Catalog) output.Study {
	d := output.Study{
		Name: s.Name, Seed: s.Seed, Seeding: s.Seeding, Reps: s.Reps, Points: int64(s.End - s.First),
		Title: s.Title, Baseline: map[string]string{},
	}
	for param, v := range s.Baseline {
		d.Baseline[c.Names[param]] = c.Format(param, v)
	}
	for _, together := range s.dimensions {
		var names []string
		for _, a := range together {
			names = append(names, c.Names[a.param])
		}
		if s.Samples(together[0].param) {
			d.Sampled = names
		} else {
			followers := c.NamesOf(s.followersOf(together))
			d.Followers = append(d.Followers, followers...)
			d.Varied = append(d.Varied, append(names, followers...))
		}
	}
	sets := func(name string) bool {
		param := slices.Index(c.Names, name)
		return param >= 0 && (s.varies(param) || !s.fixed[param].IsDefault() || s.Derived.Of(param) != nil)
	}
	for _, m := range c.Metrics {
		if len(s.Baseline) == 0 && slices.ContainsFunc(strings.Fields(m.LeadsWith), sets) {
			d.Headline = m.Name
		}
	}
	if s.Threshold != nil {
		d.Threshold = &s.Threshold.Threshold
		d.Headline = output.ThresholdMetric
	}
	return d
}

// InputContents returns the bytes of the input files, by name.
func (p *Plan) InputContents() map[string][]byte {
	contents := map[string][]byte{}
	for name, file := range p.Spec.Inputs {
		contents[name] = file.Data
	}
	return contents
}

// CheckVersions returns an error for the first word, such as a plug-in's name, whose version differs from the one
// in a manifest. A manifest lists no version 0, so a word that it lacks may be either unused or of version 0. Only
// if the plan comes from the manifest's own spec (isOwn) is such a word known to be in use, and checked.
func (p *Plan) CheckVersions(m *output.Manifest, isOwn bool) error {
	for _, stored := range m.Params {
		param := slices.Index(p.Names, stored.Name)
		if param < 0 {
			continue
		}
		used := slices.Sorted(maps.Keys(stored.Versions))
		if isOwn {
			used = append(used, slices.Sorted(maps.Keys(p.usage[param].versions))...)
		}
		for _, word := range used {
			now := p.Params[param].Versions[word]
			if now != stored.Versions[word] && slices.Contains(p.Params[param].Words, word) {
				return fmt.Errorf("its runs with %s=%s are of version %d, and this program has version %d",
					stored.Name, word, stored.Versions[word], now)
			}
		}
	}
	return nil
}
