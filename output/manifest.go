package output

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
)

// FormatVersion is the version of the results folder that this release writes.
const FormatVersion = 1

// A Manifest says what a results folder is meant to hold. The manifest and the
// table of points that it names are enough for any later release to read the
// folder, even without the model.
type Manifest struct {
	FormatVersion int `json:"format_version"`
	// ToolVersion is the release that made the folder. ToolVersions lists every
	// release that added runs. See [Manifest.Releases].
	ToolVersion  string   `json:"tool_version"`
	ToolVersions []string `json:"tool_versions,omitempty"`
	Model        string   `json:"model"`
	ModelVersion int      `json:"model_version"`
	Name         string   `json:"name"`
	// Notes say what was assumed, ignored or replaced in the spec and its files.
	Notes []string `json:"notes,omitempty"`
	// Spec is a JSON spec with all overrides applied and all globs expanded.
	Spec json.RawMessage `json:"spec"`
	// Inputs maps the name of each input file to its SHA-256.
	Inputs map[string]string `json:"inputs"`
	// Plan is the fingerprint of the table of points.
	Plan    string   `json:"plan"`
	Studies []Study  `json:"studies"`
	Params  []Param  `json:"params"`
	Metrics []Metric `json:"metrics"`

	// IsProgram says that the model runs as another process. Command is nil
	// unless that is an unchanged command.
	IsProgram bool     `json:"is_program,omitempty"`
	Command   *Command `json:"command,omitempty"`

	Derived []Derived `json:"derived,omitempty"`
	Figures []Figure  `json:"figures,omitempty"`
	// Labels holds for all tables and figures. The labels of a figure win over it.
	Labels *Labels `json:"labels,omitempty"`

	// Outdated describes the runs that a later correction concerns, and is nil
	// if there are none. It is worked out when the folder is opened with its
	// model, and is never stored.
	Outdated *Outdated `json:"-"`
}

// A Study describes one grid of a sweep.
type Study struct {
	Name string `json:"name"`
	// Title, unless it is empty, is shown in place of the name.
	Title   string `json:"title,omitempty"`
	Seed    int64  `json:"seed"`
	Seeding string `json:"seeding"`
	Reps    int64  `json:"reps"`
	Points  int64  `json:"points"`
	// Baseline holds the parameter values of the runs that ratios are relative
	// to.
	Baseline map[string]string `json:"baseline,omitempty"`
	// Varied lists the parameters that have several values. The parameters
	// within one entry change together.
	Varied [][]string `json:"varied,omitempty"`
	// Followers lists those of Varied that are derived from the others in their entry.
	Followers []string `json:"followers,omitempty"`
	// Sampled lists the parameters that were drawn at random.
	Sampled []string `json:"sampled,omitempty"`
	// Headline, unless it is empty, is the metric to show in place of
	// [Manifest.Headline].
	Headline string `json:"headline,omitempty"`
	// If Precision is set, Reps counts only the first round of reps.
	Precision *Precision `json:"precision,omitempty"`
	Design    *Design    `json:"design,omitempty"`
	Threshold *Threshold `json:"threshold,omitempty"`
	// Pooled names a parameter that the rows of a table are averaged over. It
	// describes a table in memory, and is never stored.
	Pooled string `json:"-"`
}

// MostReps returns the greatest number of reps that a point of the study can
// have.
func (s *Study) MostReps() int64 {
	if s.Precision != nil {
		return s.Precision.MaxReps
	}
	return s.Reps
}

// A Param is the column of a parameter.
type Param struct {
	Column
	// Words lists the declared values of a text parameter, so that each value
	// keeps its colour in all figures.
	Words     []string `json:"words,omitempty"`
	Treatment bool     `json:"treatment,omitempty"`
	// Versions maps each word in use to the version that it declares.
	Versions map[string]int `json:"versions,omitempty"`
}

// A Metric is the column of a result. See sweep.Metric for the fields.
type Metric struct {
	Column
	Ratio   bool   `json:"ratio,omitempty"`
	PartOf  string `json:"part_of,omitempty"`
	FloorOf string `json:"floor_of,omitempty"`
	Trouble string `json:"trouble,omitempty"`

	CeilingOf string `json:"ceiling_of,omitempty"`
	Volatile  bool   `json:"volatile,omitempty"`
	// TroubleIfTrue is a field of its own, since earlier releases take the false of a Bool with a Trouble for that.
	TroubleIfTrue string `json:"trouble_if_true,omitempty"`
}

// TroublePhrase returns the phrase for a metric's trouble of either kind, or "" if it declares none.
func (m Metric) TroublePhrase() string { return cmp.Or(m.Trouble, m.TroubleIfTrue) }

// FalseIsTrouble reports whether a run is in trouble if the metric is false, and not if it is above 0.
func (m Metric) FalseIsTrouble() bool { return m.Type == Bool && m.Trouble != "" }

// Runs returns the number of runs of the complete sweep. For a study with a
// precision, it counts only the first round.
func (m *Manifest) Runs() (runs int64) {
	for _, study := range m.Studies {
		runs += study.Points * study.Reps
	}
	return runs
}

// Releases returns the release that made the folder, followed by every other
// release that added runs.
func (m *Manifest) Releases() []string {
	if len(m.ToolVersions) == 0 {
		return []string{m.ToolVersion}
	}
	return slices.Clone(m.ToolVersions)
}

// ParamColumns returns the columns of the parameters.
func (m *Manifest) ParamColumns() []Column {
	columns := make([]Column, len(m.Params))
	for i, p := range m.Params {
		columns[i] = p.Column
		columns[i].Repeats = true
	}
	return columns
}

// MetricColumns returns the columns of the metrics.
func (m *Manifest) MetricColumns() []Column {
	columns := make([]Column, len(m.Metrics))
	for i, metric := range m.Metrics {
		columns[i] = metric.Column
	}
	return columns
}

// RunColumns returns the columns of runs/: study, rep, seed, seeding, the
// parameters and the metrics.
func (m *Manifest) RunColumns() []Column {
	return slices.Concat([]Column{
		{Name: "study", Type: Text, Repeats: true},
		{Name: "rep", Type: Int},
		{Name: "seed", Type: Int, Repeats: true},
		{Name: "seeding", Type: Text, Repeats: true},
	}, m.ParamColumns(), m.MetricColumns())
}

// VolatileMetrics returns the names of the metrics that a replay need not give again.
func (m *Manifest) VolatileMetrics() (names []string) {
	for _, metric := range m.Metrics {
		if metric.Volatile {
			names = append(names, metric.Name)
		}
	}
	return names
}

// Headline returns the metric that tables and figures show first. That is the
// first metric with a ratio, or else the first metric.
func (m *Manifest) Headline() Metric {
	return m.Metrics[max(0, slices.IndexFunc(m.Metrics, func(metric Metric) bool { return metric.Ratio }))]
}

func (m *Manifest) encode(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(m)
}

func decodeManifest(data []byte) (*Manifest, error) {
	var m Manifest
	err := json.Unmarshal(data, &m)
	switch {
	case m.FormatVersion > FormatVersion:
		return nil, fmt.Errorf("it has format %d, and this release reads up to %d; use a newer one",
			m.FormatVersion, FormatVersion)
	case err != nil:
		return nil, err
	case m.FormatVersion < 1 || len(m.Metrics) == 0 || len(m.Studies) == 0:
		return nil, fmt.Errorf("it is not the manifest of a sweep")
	}
	return &m, nil
}
