// Package simso reads a configuration of the simulator SimSo:
//
//	<simulation duration="100000000" etm="wcet">
//	  <sched class="simso.schedulers.EDF"/>
//	  <processors><processor id="1"/></processors>
//	  <tasks><task name="a" period="10" WCET="2"/></tasks>
//	</simulation>
//
// It follows configuration/parser.py of SimSo 0.8.5. Unlike that, it takes names in any case, and does not need the
// attributes of the cache model.
package simso

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
	"github.com/rtsweep/rtsweep/engine/internal/format/xmlfile"
)

// Schema declares the format.
var Schema = xmlfile.Schema{
	Tool:      "SimSo",
	Name:      "a SimSo file",
	Roots:     []string{"simulation"},
	NewReader: func(f *taskfile.File) xmlfile.Reader { return &reader{File: f} },
}

// maxListed bounds the dates that a sporadic task lists.
const maxListed = 100_000

// A reader gathers what the elements say. The settings depend on all of them, so they are worked out at the end.
type reader struct {
	*taskfile.File
	// etm is SimSo's execution time model, which decides how long a job takes.
	scheduler, etm string
	// ownSource is the file or the module that the scheduler comes from. It is "" if the scheduler is surely
	// SimSo's own.
	ownSource string
	// processors maps the id of a processor to the number of its core. cpus has the processor id of each task,
	// deviations its et_stddev, and aborting counts the tasks whose late jobs are aborted.
	processors map[string]int
	cpus       []string
	deviations []float64
	aborting   int
}

func (r *reader) Read(e *xmlfile.Element) error {
	switch e.Name {
	case "simulation":
		return r.simulation(e)
	case "sched":
		r.readScheduler(cmp.Or(e.Text("class"), e.Text("className")))
		r.noteUnless(e, 0, "overhead", "overhead_activate", "overhead_terminate")
	case "processors":
		r.noteUnless(e, 0, "migration_overhead")
	case "processor":
		r.processors[e.Text("id")] = r.Cores
		r.Cores++
		r.noteUnless(e, 0, "cs_overhead", "cl_overhead")
		r.noteUnless(e, 1, "speed")
	case "task":
		if err := r.task(e); err != nil {
			return fmt.Errorf("task %.60q: %w", e.Text("name"), err)
		}
	case "cache":
		r.Note("caches are not modelled")
	case "field":
		if name := e.Word("name"); e.Parent != "tasks" || name != "priority" && name != "cpu" {
			r.Note("the field %.40s is ignored", e.Text("name"))
		}
	case "caches", "tasks":
	default:
		r.Note("the element <%.40s> is ignored", e.Name)
	}
	return nil
}

// noteUnless notes each of some attributes that we do not model, unless it has the value that changes nothing.
func (r *reader) noteUnless(e *xmlfile.Element, neutral float64, names ...string) {
	for _, name := range names {
		if e.Number(name, neutral) != neutral {
			r.Note("%s is not modelled, and is taken as %g", name, neutral)
		}
	}
}

func (r *reader) simulation(e *xmlfile.Element) error {
	r.processors = map[string]int{}
	durationMs := e.Number("duration", 0) / e.Number("cycles_per_ms", 1e6)
	if e.Err == nil && !(durationMs >= 0 && durationMs <= 1e12) {
		return errors.New("duration / cycles_per_ms must be from 0 to the limit of 10^12 ms")
	}
	r.HorizonMs = durationMs
	r.etm = e.Word("etm")
	if r.etm == "" {
		r.etm = "cache"
		if slices.Contains([]string{"", "true", "yes"}, e.Word("use_wcet")) {
			r.etm = "wcet"
		}
	}
	if r.etm == "fixedpenalty" {
		r.Note(
			"the penalties of preemption and migration are not applied; set preemption_cost_ms and migration_cost_ms")
	}
	return nil
}

// knownAttributes are the attributes of a task that get no note. They are read, or only the cache model needs them.
var knownAttributes = strings.Fields(`name id task_type periodic abort_on_miss period
	activationdate list_activation_dates deadline wcet acet et_stddev followed_by
	preemption_cost instructions mix base_cpi stack priority cpu`)

func (r *reader) task(e *xmlfile.Element) error {
	t := taskfile.Task{Name: e.Text("name"), Priority: e.Number("priority", 0), HasPriority: e.Text("priority") != ""}
	t.PeriodMs = e.Number("period", 0)
	t.WCETMs = e.Number("WCET", 0)
	t.OffsetMs = e.Number("activationDate", 0)
	if e.Text("deadline") != "" {
		t.DeadlineMs = new(e.Number("deadline", 0))
	}
	if r.etm == "acet" {
		t.ACETMs = min(e.Number("ACET", 0), t.WCETMs) // SimSo cuts each job off at the WCET.
		r.deviations = append(r.deviations, e.Number("et_stddev", 0))
	}
	if err := r.arrivals(e, &t); err != nil || e.Err != nil {
		return cmp.Or(e.Err, err)
	}
	if abort := e.Word("abort_on_miss"); abort == "" || abort == "yes" {
		r.aborting++
	}
	r.cpus = append(r.cpus, e.Text("cpu"))
	r.noteUnless(e, 0, "preemption_cost")
	var unknown []string
	for name := range e.Attributes {
		if !slices.Contains(knownAttributes, name) {
			unknown = append(unknown, name)
		}
	}
	if unknown != nil {
		r.Note("the attribute %.40s of a task is ignored", slices.Min(unknown))
	}
	return cmp.Or(e.Err, r.Add(t))
}

// arrivals reads when a task's jobs come.
func (r *reader) arrivals(e *xmlfile.Element, t *taskfile.Task) error {
	kind := e.Word("task_type")
	if kind == "" && e.Word("periodic") == "no" {
		kind = "aperiodic"
	}
	if e.Text("followed_by") != "" {
		return errors.New("followed_by is not modelled: tasks are independent")
	}
	switch kind {
	case "", "periodic":
		if t.PeriodMs > taskfile.MaxSpanMs && taskfile.SpanNs(r.HorizonMs) > 0 && !taskfile.IsTooLong(r.HorizonMs) {
			t.PeriodMs = taskfile.MaxSpanMs
			r.Note("a period of over 10^8 ms (28 hours) gives one job, and is taken as 10^8 ms")
		}
		return nil
	case "sporadic":
		isGap := func(r rune) bool { return r == ',' || r == ' ' }
		for date := range strings.FieldsFuncSeq(e.Text("list_activation_dates"), isGap) {
			t.ArrivalsMs = append(t.ArrivalsMs, e.Parse("a date of list_activation_dates", date))
			if len(t.ArrivalsMs) > maxListed {
				return errors.New("list_activation_dates is past the limit of 10^5 dates")
			}
		}
	case "aperiodic":
		r.Note("the aperiodic task %.60q has no job, as in SimSo only another task's followed_by releases one", t.Name)
	default:
		return fmt.Errorf("unknown task_type %.40q; it must be Periodic, Sporadic or APeriodic", e.Text("task_type"))
	}
	t.IsListed = true
	// SimSo uses neither the offset nor the period of such a task. We need a period to work out its load, so the
	// deadline stands in for a missing one.
	t.OffsetMs = 0
	if t.PeriodMs <= 0 && t.DeadlineMs != nil {
		t.PeriodMs = *t.DeadlineMs
	}
	t.PeriodMs = min(t.PeriodMs, taskfile.MaxSpanMs)
	return nil
}

func (r *reader) End() {
	r.NoteOptions(true)
	r.setExecution()
	r.setScheduler()
	switch r.aborting {
	case len(r.Tasks):
		r.Settings.OnMiss = "abort"
	case 0:
	default:
		r.Note("only %d of %d tasks have abort_on_miss, and on_miss holds for all; it is continue unless you set it",
			r.aborting, len(r.Tasks))
	}
}

func (r *reader) setExecution() {
	hasACET := func(t taskfile.Task) bool { return t.ACETMs > 0 }
	switch {
	case r.etm == "acet" && slices.ContainsFunc(r.Tasks, hasACET):
		r.setSpreads()
	case r.etm == "acet":
		r.Note(`etm is acet, but no task has an ACET; exec_ratio and exec_model apply`)
	case r.etm == "wcet" || r.etm == "fixedpenalty":
		r.Settings.AtWCET = true
	default:
		r.Settings.AtWCET = true
		r.Note("etm=%.40s is not modelled; jobs take their WCET, unless you set exec_ratio", r.etm)
	}
}

// setSpreads turns SimSo's deviations into BCETs. Our normal model reaches three deviations to each side of the
// mean, so an ACET of 5 ms with a deviation of 1 ms gets a BCET of 2 ms.
func (r *reader) setSpreads() {
	r.Settings.ExecModel = "fixed"
	for i := range r.Tasks {
		t := &r.Tasks[i]
		reachMs := float64(3 * max(0, r.deviations[i]))
		if t.ACETMs == 0 {
			t.ACETMs = t.WCETMs
			r.Note("a task with no ACET takes its WCET")
		}
		t.BCETMs = max(0, t.ACETMs-reachMs)
		if reachMs > 0 {
			r.Settings.ExecModel = "normal"
		}
		if reachMs > min(t.ACETMs, t.WCETMs-t.ACETMs) {
			r.Note("et_stddev is narrowed where three deviations reach past the WCET or 0, " +
				"so that the mean stays the ACET; SimSo cuts jobs off at the WCET instead")
		}
	}
}
