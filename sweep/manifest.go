package sweep

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// release is the version of this source.
const release = "0.1.0"

// ToolVersion returns the release, and the commit if the build recorded one.
func ToolVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == "github.com/rtsweep/rtsweep" {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return fmt.Sprintf("%s+%.12s", release, setting.Value)
			}
		}
	}
	return release
}

// Manifest returns the manifest of the plan's results folder. The caller must not change it.
func (p *Plan) Manifest() *output.Manifest {
	p.manifestOnce.Do(func() { p.manifest = p.newManifest() })
	return p.manifest
}

func (p *Plan) newManifest() *output.Manifest {
	m := &output.Manifest{
		FormatVersion: output.FormatVersion, ToolVersion: ToolVersion(),
		Model: p.modelName, ModelVersion: p.version, Name: p.name, Inputs: map[string]string{},
	}
	for _, d := range p.params {
		m.Params = append(m.Params, output.Param{
			Column: output.Column{Name: d.Name, Type: d.Type.column(), Unit: d.Unit, Help: d.Help}, Words: d.Words, Treatment: d.Treatment,
		})
	}
	for _, d := range p.metrics {
		m.Metrics = append(m.Metrics, output.Metric{
			Column: output.Column{Name: d.Name, Type: d.Type.column(), Unit: d.Unit, Help: d.Help},
			Ratio:  d.Ratio, PartOf: d.PartOf, FloorOf: d.FloorOf, Trouble: d.Trouble,
		})
	}
	for name, file := range p.inputs.byName {
		m.Inputs[name] = file.hash
	}
	var studies object
	for i, s := range p.studies {
		from, to := p.pointsOf(i)
		m.Studies = append(m.Studies, s.describe(p.catalog, to-from))
		studies = append(studies, member{s.name, s.json(p.catalog)})
	}
	m.Spec, _ = object{{"name", p.name}, {"studies", studies}}.MarshalJSON() // only finite numbers and text

	fingerprint := sha256.New()
	for _, s := range m.Studies {
		fmt.Fprintf(fingerprint, "%q %d %q\n", s.Name, s.Reps, s.Baseline)
	}
	fmt.Fprintf(fingerprint, "%q\n", p.names)
	for i := range p.points {
		fingerprint.Write(p.points[i].id[:])
	}
	m.Plan = hex.EncodeToString(fingerprint.Sum(nil)[:16])
	return m
}

func (p *Plan) inputContents() map[string][]byte {
	contents := map[string][]byte{}
	for name, file := range p.inputs.byName {
		contents[name] = file.data
	}
	return contents
}

// Snapshot stores the spec and its input files in a new folder, from which
// [Load] makes the same plan whatever becomes of the originals.
func (p *Plan) Snapshot(dir string) error {
	return output.Folder{FS: output.OS(), Dir: dir}.WriteManifest(p.Manifest(), p.inputContents())
}

// The table of points has these columns, then the parameters.
const (
	planID = iota
	planBaseline
	planStudy
	planFirstParam
)

func planColumns(m *output.Manifest) []output.Column {
	return slices.Concat([]output.Column{
		{Name: "point-id", Type: output.Text}, {Name: "baseline-id", Type: output.Text}, {Name: "study", Type: output.Text, Repeats: true},
	}, m.ParamColumns())
}

// planBatchPoints bounds the points that are summarized at once.
const planBatchPoints = 4096

// table lists the points, so that a folder can be read without the model.
func (p *Plan) table(ctx context.Context) output.Table {
	columns := planColumns(p.Manifest())
	return output.Table{Columns: columns, Batches: func(yield func(*output.Batch) error) error {
		batch := output.NewBatch(columns)
		for i := range p.points {
			point, baseline := p.point(i), ""
			if id, lack := p.baselineOf(i, point); lack == "" {
				baseline = id.String()
			}
			for column, text := range []string{planID: p.points[i].id.String(), planBaseline: baseline, planStudy: point.study.name} {
				batch.Append(column, output.Cell{Text: text}, 1)
			}
			for param, v := range point.values {
				batch.Append(planFirstParam+param, v.Cell, 1)
			}
			if batch.Rows() < planBatchPoints && i < len(p.points)-1 {
				continue
			}
			if err := yield(batch); err != nil {
				return err
			}
			if batch.Reset(); ctx.Err() != nil {
				return ctx.Err()
			}
		}
		return nil
	}}
}
