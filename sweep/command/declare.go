package command

import (
	"bytes"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/encoding/unicode"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// undeclared is a command that waits for a spec. It is a [model.Undeclared].
type undeclared struct {
	command *Model
	// tried holds what a trial run has shown, or is nil before that.
	tried *discovery
}

func (u *undeclared) Describe() model.Description {
	m := u.command
	return model.Description{
		Name: modelName, Version: 1, Command: m.record, ProgramFlags: m.record.Flags(), ProgramBuild: m.build,
	}
}

func (u *undeclared) Resolve(*model.Point) (float64, error) { return 0, errUndeclared }

func (u *undeclared) NewSimulator() model.Simulator { return nil }

func (u *undeclared) Known(specName string) *output.Manifest {
	if u.command.options.FolderOf == nil {
		return nil
	}
	// A folder that cannot be read is refused later, with the reason.
	folder := output.Folder{FS: output.OS(), Dir: u.command.options.FolderOf(specName)}
	manifest, err := folder.Manifest()
	if err != nil || manifest.Command == nil || !folder.HasParts() {
		return nil
	}
	return manifest
}

// declared is a command with the parameters and the metrics of one spec.
type declared struct {
	*Model
	description model.Description
	outline     *model.Outline
	templates   []template
	// uses says, by parameter, where its value goes.
	uses    []use
	sources []*source
	// discovery is nil if the spec has outputs.
	discovery *discovery
	// executables caches the path for each filling of the first word.
	executables sync.Map
	// emptyGlobs holds the globs of keep that the user has been told match nothing.
	emptyGlobs sync.Map
}

// A template is a file to write into each run's folder.
type template struct {
	name string
	text text
}

func (u *undeclared) Declare(o *model.Outline) (model.Model, []usererr.Note, error) {
	d := &declared{Model: u.command, description: u.Describe(), outline: o}
	d.description.Params = o.Params
	for i, p := range o.Params {
		if isReserved(p.Name) || !model.IsFreeName(p.Name) {
			return nil, nil, o.ParamsAt[i].Errorf("a parameter cannot be named %.70q. Its name must be "+
				"letters, digits and _, and none of %s, study, seeding and n",
				p.Name, strings.Join(reservedNames, ", "))
		}
	}
	notes, err := d.readTemplates()
	if err != nil {
		return nil, nil, err
	}
	for _, word := range d.words {
		if err := d.checkNames(word, func(int) usererr.Place { return flag }); err != nil {
			return nil, nil, err
		}
	}
	if err := d.findUses(); err != nil {
		return nil, nil, err
	}
	templateNotes, err := d.checkTemplatesAreRead()
	if err != nil {
		return nil, nil, err
	}
	notes = slices.Concat(notes, templateNotes, d.usageNotes())
	if len(o.Outputs) > 0 {
		d.useOutputs()
		return d, notes, nil
	}
	d.useDiscovery(u.tried)
	if len(d.discovery.metrics) == 0 {
		return provisional{d}, notes, nil
	}
	return d, append(notes, d.discovery.notes...), nil
}

func (d *declared) Describe() model.Description { return d.description }

func (d *declared) NewSimulator() model.Simulator { return &launcher{declared: d} }

// setMetrics gives the model its metrics. Tables and figures show the first.
func (d *declared) setMetrics(metrics []model.Metric) {
	d.description.Metrics = slices.Clone(metrics)
	d.description.Metrics[0].Ratio = true
}

func (d *declared) readTemplates() (notes []usererr.Note, err error) {
	sources := map[string]string{}
	for _, file := range d.outline.Templates {
		name := path.Base(file.Name)
		if other, isTaken := sources[name]; isTaken && other != file.Name {
			return nil, file.At.Errorf("the templates %s and %s would both become {dir}/%s", other, file.Name, name)
		} else if isTaken {
			continue
		}
		sources[name] = file.Name
		content, wasWide := asNarrowText(file.Data)
		if wasWide {
			notes = append(notes, usererr.Note{Text: file.Name + ": the template is not UTF-8, but its copies are"})
		}
		t := template{name, parseText(content)}
		at := func(line int) usererr.Place { return usererr.Place(fmt.Sprintf("%s:%d", file.Path, line)) }
		if err := d.checkNames(t.text, at); err != nil {
			return nil, err
		}
		d.templates = append(d.templates, t)
	}
	return notes, nil
}

// asNarrowText returns a template with no byte-order mark. In UTF-16 no placeholder would be found, so that becomes
// UTF-8. Any other bytes stay as they are.
func asNarrowText(data []byte) (content string, wasWide bool) {
	if saved := syntax.EncodingOf(data); saved != nil && saved != unicode.UTF8 {
		if decoded, err := saved.NewDecoder().Bytes(data); err == nil {
			data, wasWide = decoded, true
		}
	}
	return string(bytes.TrimPrefix(data, []byte("\ufeff"))), wasWide
}

// checkNames refuses a placeholder that nothing would fill.
func (d *declared) checkNames(t text, at func(line int) usererr.Place) error {
	valid := slices.Clone(reservedNames)
	for _, p := range d.outline.Params {
		valid = append(valid, p.Name)
	}
	for i, name := range t.names {
		if !slices.Contains(valid, name) {
			return at(t.lines[i]).Errorf("%s. Give it values under params, or write {{%s}} for the text {%[2]s}",
				usererr.Unknown("placeholder", name, valid), name)
		}
	}
	return nil
}
