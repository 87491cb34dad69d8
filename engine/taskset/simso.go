package taskset

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/table"
)

// A simSoReader goes through the elements of a SimSo configuration.
type simSoReader struct {
	File
	path      string
	scheduler string
	// attributes are those of the present element, and err the first fault in them.
	attributes map[string]string
	err        error
}

func parseSimSo(path, text string) (*File, error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	r := &simSoReader{path: path}
	for root := true; ; {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return nil, table.Errorf(path, syntax.Line, "not valid XML: %s", syntax.Msg)
		} else if err != nil {
			return nil, table.Errorf(path, line, "not valid XML: %w", err)
		}
		element, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		if root && element.Name.Local != "simulation" {
			return nil, table.Errorf(path, line, "not a SimSo file: it starts with <%s>, not <simulation>", element.Name.Local)
		}
		if root = false; r.read(element) != nil {
			return nil, table.Errorf(path, line, "%w", r.err)
		}
	}
	// On one processor these are all plain EDF.
	if r.scheduler != "" && (r.Cores > 1 || !slices.Contains([]string{"EDF", "EDF_mono", "P_EDF", "P_EDF_WF"}, r.scheduler)) {
		r.note(path, "the scheduler %s is not modelled; the tasks run under partitioned EDF, placed as the parameter partition says", r.scheduler)
	}
	return &r.File, nil
}

func (r *simSoReader) read(element xml.StartElement) error {
	r.attributes = map[string]string{}
	for _, a := range element.Attr {
		r.attributes[a.Name.Local] = strings.TrimSpace(a.Value)
	}
	switch element.Name.Local {
	case "simulation":
		r.simulation()
	case "sched":
		// Either simso.schedulers.EDF or ../schedulers/EDF.py.
		name := strings.TrimSuffix(cmp.Or(r.attributes["class"], r.attributes["className"]), ".py")
		r.scheduler = name[strings.LastIndexAny(name, `./\`)+1:]
		r.noteUnless(0, "overhead", "overhead_activate", "overhead_terminate")
	case "processors":
		r.noteUnless(0, "migration_overhead")
	case "processor":
		r.Cores++
		r.noteUnless(0, "cs_overhead", "cl_overhead")
		r.noteUnless(1, "speed")
	case "task":
		r.task()
	case "cache":
		r.note(r.path, "caches are not modelled")
	case "field":
		r.note(r.path, "the field %s is ignored", r.attributes["name"])
	case "caches", "tasks":
	default:
		r.note(r.path, "the element <%s> is ignored", element.Name.Local)
	}
	return r.err
}

func (r *simSoReader) number(name string, otherwise float64) float64 {
	text := r.attributes[name]
	if text == "" {
		return otherwise
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		r.err = cmp.Or(r.err, fmt.Errorf("%s is %q, not a number", name, text))
	}
	return number
}

func (r *simSoReader) noteUnless(neutral float64, names ...string) {
	for _, name := range names {
		if r.number(name, neutral) != neutral {
			r.note(r.path, "%s is not modelled, and is taken as %g", name, neutral)
		}
	}
}

func (r *simSoReader) simulation() {
	durationMs := r.number("duration", 0) / r.number("cycles_per_ms", 1e6)
	if !(durationMs >= 0 && durationMs <= 1e12) {
		r.err = cmp.Or(r.err, errors.New("duration / cycles_per_ms must be from 0 to the limit of 10^12 ms"))
	}
	r.Horizon = FromMs(durationMs)
	switch model := cmp.Or(r.attributes["etm"], "wcet"); model {
	case "wcet":
		r.note(r.path, "etm=wcet is not applied: for jobs that always take their WCET, set exec_ratio=1")
	case "acet":
	default:
		r.note(r.path, "etm=%s is not modelled; exec_model and exec_ratio apply", model)
	}
	r.noteUnless(0, "penalty_preemption", "penalty_migration")
}

func (r *simSoReader) task() {
	name, kind := r.attributes["name"], cmp.Or(r.attributes["task_type"], "Periodic")
	if r.attributes["task_type"] == "" && r.attributes["periodic"] == "no" {
		kind = "APeriodic"
	}
	ms := times{period: r.number("period", 0), wcet: r.number("WCET", 0), offset: r.number("activationDate", 0), acet: r.number("ACET", 0)}
	if r.attributes["deadline"] != "" {
		ms.deadline = new(r.number("deadline", 0))
	}
	switch {
	case r.err != nil:
	case kind != "Periodic":
		r.err = fmt.Errorf("it is %s, and only periodic tasks are modelled; remove it or make it periodic", strings.ToLower(kind))
	case r.attributes["followed_by"] != "":
		r.err = errors.New("followed_by is not modelled: tasks are independent")
	default:
		r.err = r.add(name, ms)
	}
	if r.attributes["abort_on_miss"] != "no" {
		r.note(r.path, "abort_on_miss is not modelled: a late job runs on")
	}
	if r.number("et_stddev", 0) != 0 {
		r.note(r.path, "et_stddev is not modelled; exec_model gives the spread around ACET")
	}
	if r.noteUnless(0, "preemption_cost"); r.err != nil {
		r.err = fmt.Errorf("task %q: %w", name, r.err)
	}
}
