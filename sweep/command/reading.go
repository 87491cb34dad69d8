package command

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/command/internal/harvest"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/process"
)

// A source is a stream or a file in which some outputs are found.
type source struct {
	name string
	want harvest.Want
	// outputs has the index of each of them.
	outputs []int
}

func (s *source) isFile() bool { return s.name != model.Stdout && s.name != model.Stderr }

// useOutputs takes the metrics from the spec's outputs, and groups them by their source.
func (d *declared) useOutputs() {
	var metrics []model.Metric
	for index, o := range d.outline.Outputs {
		o.Help = fmt.Sprintf("the last match of '%s' in %s", o.PatternText, o.File)
		if o.Pattern == nil {
			o.Help = fmt.Sprintf("the key %s in %s", o.Key, o.File)
		}
		metrics = append(metrics, o.Metric)
		place := slices.IndexFunc(d.sources, func(s *source) bool { return s.name == o.File })
		if place < 0 {
			place = len(d.sources)
			d.sources = append(d.sources, &source{name: o.File})
		}
		s := d.sources[place]
		s.outputs = append(s.outputs, index)
		if o.Pattern != nil {
			s.want.Patterns = append(s.want.Patterns, o.Pattern)
		} else {
			s.want.Keys = append(s.want.Keys, o.Key)
		}
	}
	d.setMetrics(metrics)
}

func badAnswer(format string, args ...any) error {
	return model.Failf(output.CauseBadAnswer, format, args...)
}

// readMetrics fills in the metrics of a run whose process has succeeded.
func (r *run) readMetrics(metrics []float64) error {
	if r.discovery != nil {
		return r.readDiscovered(metrics)
	}
	for _, s := range r.sources {
		found, err := r.search(s)
		if err != nil {
			return err
		}
		for _, index := range s.outputs {
			o := &r.outline.Outputs[index]
			text, err := textOf(o, s, found)
			if err != nil {
				return badAnswer("the output %s: %w%s", o.Name, err, r.endOf(s))
			}
			if metrics[index], err = numberOf(text, o.Type); err != nil {
				return badAnswer("the output %s in %s %w", o.Name, s.name, err)
			}
		}
	}
	return nil
}

// search returns what a source has.
func (r *run) search(s *source) (*harvest.Found, error) {
	switch s.name {
	case model.Stdout:
		return r.stdout.found, nil
	case model.Stderr:
		return r.stderr.found, nil
	}
	file, err := r.openFile(s.name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, badAnswer("the command wrote no file %s into {dir}, %s%s", s.name, r.listing(), r.lastWords())
	}
	var found *harvest.Found
	if err == nil {
		found, err = harvest.Read(file, &s.want)
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		return nil, badAnswer("cannot read %s in {dir}: %w", s.name, err)
	}
	return found, nil
}

// listing says what the run's folder holds.
func (r *run) listing() string {
	const most = 10
	entries, _ := fs.ReadDir(r.root.FS(), ".") // The command may have removed the folder.
	var names []string
	for _, entry := range entries[:min(len(entries), most)] {
		names = append(names, entry.Name())
	}
	switch {
	case len(entries) > most:
		return fmt.Sprintf("which has %s and %d more", strings.Join(names, ", "), len(entries)-most)
	case len(entries) > 0:
		return "which has " + strings.Join(names, ", ")
	case r.options.InRunDir:
		return "which is empty"
	}
	return "which is empty; to start the command in that folder, add --in-run-dir"
}

// endOf quotes the end of a source for a message. Every message ends with the end of stderr anyway.
func (r *run) endOf(s *source) string {
	var tail process.Tail
	switch s.name {
	case model.Stderr:
		return ""
	case model.Stdout:
		tail = r.stdout.tail
	default:
		if file, err := r.openFile(s.name); err == nil {
			_, _ = io.Copy(&tail, file) // This is only for a message.
			_ = file.Close()
		}
	}
	if tail.String() == "" {
		return ", which is empty"
	}
	return ", which ends with:\n" + shortened(&tail)
}

// shortened returns the last few lines' worth of a tail.
func shortened(tail *process.Tail) string {
	const most = 500
	text := tail.String()
	if len(text) > most {
		return "..." + strings.ToValidUTF8(text[len(text)-most:], "")
	}
	return text
}

// textOf returns the piece of a source that holds an output. Its error ends with the source's name.
func textOf(o *model.Output, s *source, found *harvest.Found) (string, error) {
	if o.Pattern != nil {
		place := slices.Index(s.want.Patterns, o.Pattern)
		match := found.Matches[place]
		if match == nil {
			return "", fmt.Errorf("the pattern '%s' matches nothing in %s", o.PatternText, s.name)
		}
		if whole := found.CutFrom[place]; whole != "" {
			return "", fmt.Errorf(`the pattern '%s' takes only %s of the number %s, where (\S+) would take all, in %s`,
				o.PatternText, *match, whole, s.name)
		}
		return *match, nil
	}
	text, isFound := found.ByKey[o.Key]
	switch {
	case found.Broken != "":
		return "", fmt.Errorf("the JSON %s is not valid, in %s", process.Quoted([]byte(found.Broken)), s.name)
	case !isFound:
		return "", fmt.Errorf("no JSON object has the key %s in %s", o.Key, s.name)
	}
	// Some programs print a number as a text, as in "12".
	if inner, err := strconv.Unquote(text); err == nil && isNumber(inner) {
		return inner, nil
	}
	return text, nil
}

func isNumber(text string) bool {
	_, isDecimal := model.ParseDecimal(text)
	return isDecimal
}

// numberOf reads the value of a metric. As under --program, NaN and an infinity are stored as null. The error
// completes the sentence "the metric ...".
func numberOf(text string, kind model.Type) (float64, error) {
	text = strings.TrimSpace(text)
	switch strings.ToLower(text) {
	case "true":
		return 1, nil
	case "false":
		return 0, nil
	case "null", "nan", "+nan", "-nan", "inf", "+inf", "-inf", "infinity", "+infinity", "-infinity":
		return math.NaN(), nil
	}
	number, isDecimal := model.ParseDecimal(text)
	isWhole := number == math.Trunc(number) && math.Abs(number) <= model.MaxInt
	if isDecimal && (kind == model.Float || kind == model.Int && isWhole || number == 0 || number == 1) {
		return number, nil
	}
	wanted := [...]string{"a number", "a whole number below 2^53", "true or false"}[kind]
	return 0, fmt.Errorf("is %s, which is not %s", process.Quoted([]byte(text)), wanted)
}
