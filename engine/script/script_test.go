package script

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	schedulers "github.com/rtsweep/rtsweep/engine/scheduler"
)

const (
	anyPace = "def pace(core): return 1\n"
	anyRank = "def rank(job): return job.deadline_ms\n"
)

func TestLoadErrors(t *testing.T) {
	for _, c := range []struct {
		kind               Kind
		source, line, want string
	}{
		{Policy, "\ndef pace(core)\n    return 1", "2", "syntax error: got newline, want ':'"},
		{Policy, "def pace(core):\n    return core.speed ** 2", "2", "write pow(x, y)"},
		{Policy, anyPace + "x = 1 // 0", "2", "division by zero"},
		{Policy, "", "", "a policy needs a function start(chip) or released(chip, task) or idle(core)"},
		{Test, "# nothing yet", "", "a test needs a function test(tasks, cores)"},
		{Policy, anyRank, "", "this script has rank, so give it as a value of scheduler"},
		{Policy, anyPace + "def relased(chip, task): pass", "2", "is no hook, and nothing calls it; write released"},
		{Policy, anyPace + "def on_idle(core): pass", "2", "write idle"},
		{Policy, anyPace + "def SleepState(core, gap): pass", "2", "write sleep_state"},
		{Scheduler, anyRank + "def expiry_ns(job): pass", "2", "write expiry_ms"},
		{Scheduler, anyRank + "order = 'edf'", "2", "the hook is a function, as in def order(...)"},
		{Policy, "\ndef pace(): return 1", "2", "must be written pace(core)"},
		{Policy, "\ndef pace(self, core): return 1", "2", "must be written pace(core)"},
		{Policy, "\nreleased = lambda task: None", "2", "must be written released(chip, task)"},
		{Test, "\ndef test(tasks): return True", "2", "must be written test(tasks, cores, [system])"},
		{Policy, "def start(chip): pass\ndef prepare(core): return 1", "2", "only for a policy that has pace too"},
		{Policy, anyPace + "def timer_expired(task): pass", "2", "only for a policy that has job_ended too"},
		{Policy, anyPace + "state = {}", "2", "state is there already"},
		{Policy, anyPace + "state['n'] = 0", "2", "frozen"},
		{Policy, "def start(chip):\n    state = {'n': 0}", "2", "a local variable that hides state"},
		{Policy, "def pace(core):\n    return state.n", "2", `write state["n"]`},
		{Policy, "def pace(core):\n    return core.utilisation", "2", "the nearest is utilization"},
		{Policy, "def pace(core):\n    core.hold_speed", "2", "write hold_speed()"},
		{Policy, "def pace(core):\n    core.tasks.sort()", "2", "write items = sorted(items)"},
		{Scheduler, "def rank(job):\n    return job.deadline", "2", "the nearest is deadline_ms"},
		{Policy, "def pace(core):\n    return math.sin(1)", "2", "math has no sin; it has ceil, e,"},

		{Policy, anyPace + "params = {'a': 1}", "2", "declare them in PARAMS"},
		{Policy, anyPace + "PARAM = {'a': 1}", "2", "to declare parameters, write PARAMS"},
		{Policy, anyPace + "PARAMS = ['a']", "2", "PARAMS must be a dict"},
		{Policy, anyPace + "PARAMS = {'a b': 1}", "2", `the name "a b" must be`},
		{Policy, anyPace + "PARAMS = {1: 1}", "2", "the name 1 must be"},
		{Policy, anyPace + "PARAMS = {'a': [1, 2]}", "2", "the values to sweep go in the spec"},
		{Policy, anyPace + "PARAMS = {'a': math.inf}", "2", "one finite number"},
		{Policy, anyPace + "PARAMS = {'a': None}", "2", "the default is None"},
		{Policy, anyPace + "PARAMS = {'a': 'x'}", "2", `as in param("x", choices=["x", ...])`},
		{Policy, anyPace + "PARAMS = {'a': param(1.5, type='int')}", "2", "1.5 is not of type int"},
		{Policy, anyPace + "PARAMS = {'a': param(1, type='long')}", "2", `unknown type "long"`},
		{Policy, anyPace + "PARAMS = {'a': param(1, min=2)}", "2", "must be from min to max"},
		{Policy, anyPace + "PARAMS = {'a': param(0, min=0, max=0)}", "2", "min must be below max"},
		{Policy, anyPace + "PARAMS = {'a': param(True, max=1)}", "2", "only for a number"},
		{Policy, anyPace + "PARAMS = {'a': param(1, mx=2)}", "2", `unexpected keyword argument "mx"`},
		{Policy, anyPace + "PARAMS = {'a': param(1, choices=['x'])}", "2", "only a text has choices"},
		{Policy, anyPace + "PARAMS = {'a': param('x', choices=['x', 'y z'])}", "2", `the choice "y z" must be`},
		{Policy, anyPace + "PARAMS = {'a': param('x', choices=['x', 'x'])}", "2", "is there twice"},
		{Policy, "PARAMS = {'margin': 1}\ndef pace(core): return params.margn", "2", "the nearest is margin"},
		{Policy, "PARAMS = {'a': 1}\ndef pace(core): return PARAMS['a']", "2", "PARAMS has only the defaults"},
		{Policy, "PARAMS = {'a': 1}\nA = PARAMS.get('a')\n" + anyPace, "2", "PARAMS has only the defaults"},
		{Policy, "PARAMS = {'a': 1}\nA = params.a\n" + anyPace, "2", "params has values only during a run"},

		{Scheduler, anyRank + "def order(): return 'llf'", "2", `order returned "llf", and must return "edf"`},
		{Policy, anyPace + "def traits(): pass", "2", "traits returned None"},
		{Policy, anyPace + "def traits(): return {'save': True}", "2", `"save" is unknown (valid: `},
		{Policy, anyPace + "def traits(): return {'safe': 1}", "2", "must be True or False"},
		{Policy, anyPace + "def traits(): return {'safe_despite': ['rain']}", "2", "a list of these: close_arrivals"},
		{Policy, anyPace + "def traits(): return {'safe_only_under': 'edf'}", "2", "must be a function"},
		{Scheduler, anyRank + "def traits(): return {'why_periodic': True}", "2", "must be a text"},
	} {
		_, err := Load(c.kind, "s.star", []byte(c.source))
		wantError(t, err, strings.TrimSuffix("s.star:"+c.line, ":")+": ", c.want)
	}
}

func TestNotes(t *testing.T) {
	source := "def used(core, extra=1): return 1\ndef _spare(): pass\ndef tidy_up(): pass\npace = used\n" +
		"def idle(*args): return False\nPARAMS = {}\nPARAMS['a'] = 1\nPARAMS.update(b=2)"
	loaded, err := Load(Policy, "s.star", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	wantLines(t, loaded.Notes, "3: nothing calls tidy_up; the hooks of a policy are "+
		"start, released, idle, pace, prepare, sleep_state, "+
		"job_released, job_started, job_ended, timer_expired, objection, traits")
}

func TestHowAFileIsSavedChangesNothing(t *testing.T) {
	const clean = "# é\ndef start(chip):\n    if chip:\n        print('é', \\\n            1)\n\n    print(2)\n"
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	wide := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		encoded, err := unicode.UTF16(order, mark).NewEncoder().String(crlf)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	for name, source := range map[string]string{
		"clean":              clean,
		"BOM":                "\ufeff" + clean,
		"CRLF":               crlf,
		"CR":                 strings.ReplaceAll(clean, "\n", "\r"),
		"tabs":               strings.ReplaceAll(clean, "    ", "\t"),
		"no-break spaces":    strings.ReplaceAll(clean, " ", "\u00a0"),
		"blanks at the ends": strings.ReplaceAll(clean, "\n", " \t\n"),
		"no last line end":   strings.TrimSpace(clean),
		"Windows-1252":       strings.ReplaceAll(crlf, "é", "\xe9"),
		"UTF-16":             wide(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, big-endian": wide(unicode.BigEndian, unicode.UseBOM),
		"UTF-16, no BOM":     wide(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, 1, task(10, 1))
			b.use(Policy, source)
			b.run()
			wantLines(t, b.host.TakePrints(), "s.star:4 before 0 ms: é 1", "s.star:7 before 0 ms: 2")
		})
	}
}

func TestParams(t *testing.T) {
	b := newBench(t, 1, task(10, 1))
	params := b.use(Policy, `
PARAMS = {
    "plain": 2,
    "on": True,
    "count": param(4, type="int", min=1),
    "wait_ms": param(0.5, max=9, unit="ms", help="how long"),
    "mode": param("b", choices=["a", "b"]),
}
def start(chip): print(params.plain, params.on, params.count, params.wait_ms, params.mode)
`).Traits().Params
	wantLines(t, b.printed(), "2.0 True 4 0.5 b")
	for i, value := range []float64{2.5, 0, 7, 3, 0} {
		*params[i].Value = value
		params[i].Value = nil
	}
	wantLines(t, b.printed(), "2.5 False 7 3.0 a")
	want := []engine.Param{
		{Name: "plain"}, {Name: "on", Truth: true}, {Name: "count", Whole: true, Min: 1, Max: math.Inf(1)},
		{Name: "wait_ms", Min: math.Inf(-1), Max: 9, Unit: "ms", Help: "how long"},
		{Name: "mode", Words: []string{"a", "b"}},
	}
	if !reflect.DeepEqual(params, want) {
		t.Errorf("got %+v\nwant %+v", params, want)
	}
}

func TestTraits(t *testing.T) {
	const declare = "def traits(): return "
	b := newBench(t, 1)
	for source, want := range map[string]engine.Traits{
		anyRank:                                   {},
		"def rank(job): return job.priority":      {NeedsPriorities: true},
		anyRank + "def order(): return 'fp'":      {NeedsPriorities: true},
		anyRank + "def plan(c): c.quantum_ms + 1": {UsesQuantum: true},
		"def rank(job): return job.priority\n" + declare + "{'needs_priorities': False, 'uses_quantum': True}": {
			UsesQuantum: true,
		},
		anyRank + declare + "{'optimal': True, 'why_periodic': 'plans'}": {Optimal: true, WhyPeriodic: "plans"},
		anyRank + declare + "{'rounds_to_quanta': True}":                 {RoundsToQuanta: true},
	} {
		want.Cost.PerJobNs = hookNs
		if got := b.use(Scheduler, source).Traits(); !reflect.DeepEqual(got, want) {
			t.Errorf("%s\nhas the traits %+v, want %+v", source, got, want)
		}
	}
	traits := b.use(Policy, anyPace+declare+`{"safe": True, "never_sleeps": True,
    "safe_despite": ["jitter", "dense_set"], "safe_only_under": lambda s: s.order == "edf"}`).Traits()
	edf, rm := &engine.Scheduling{}, &engine.Scheduling{Scheduler: schedulers.RM()}
	if !traits.IsSafe(edf, engine.Jitter|engine.DenseSet|engine.SlowWakeUp) || traits.IsSafe(rm, 0) ||
		traits.IsSafe(edf, engine.ResumeCosts) {
		t.Errorf("the policy has the traits %+v", traits)
	}
}

func TestOrderAndObjection(t *testing.T) {
	b := newBench(t, 1, task(10, 1))
	scheduling := &b.platform.Scheduling
	for hook, want := range map[string]analysis.Order{
		"": analysis.OtherOrder, "order = lambda: 'edf'": analysis.EDF, "order = lambda: 'rm'": analysis.RM,
		"order = lambda: 'dm'": analysis.DM, "order = lambda: 'fp'": analysis.FP,
	} {
		if b.use(Scheduler, anyRank+hook); scheduling.Order() != want {
			t.Errorf("%q gives the order %v, want %v", hook, scheduling.Order(), want)
		}
	}
	for kind, hook := range map[Kind]string{
		Policy: anyPace, Scheduler: anyRank,
		Test: "test = lambda t, c: True\n", Partition: "place = lambda t, c: None\n",
	} {
		b := newBench(t, 1, task(10, 1))
		b.use(kind, hook+"def objection(s): return 'must finish' if s.aborts else 0 if s.non_preemptive else None")
		b.run()
		b.platform.Scheduling.Aborts = true
		_, err := b.try()
		wantError(t, err, "the "+string(kind)+" must finish", "")
		b.platform.Scheduling.Aborts, b.platform.Scheduling.NonPreemptive = false, true
		_, err = b.try()
		wantError(t, err, "s.star:2: objection returned 0", "")
	}
}

func TestStartersRun(t *testing.T) {
	for _, kind := range []Kind{Policy, Scheduler, Test, Partition} {
		text, exists := Starter(string(kind) + Extension)
		if !exists {
			t.Fatalf("there is no starter for a %s", kind)
		}
		// The hooks that are comments must work too.
		uncommented := strings.NewReplacer("\n# def ", "\ndef ", "\n#     ", "\n    ").Replace(text)
		for _, source := range []string{text, uncommented} {
			b := newBench(t, 2, task(10, 2), task(20, 4), task(40, 8))
			b.platform.Scheduling.Test = analysis.QPA
			switch kind {
			case Test:
				b.platform.Scheduling.Scheduler = schedulers.RM()
			case Scheduler:
				b.platform.Scheduling.Test = analysis.None
			}
			b.use(kind, source)
			if r := b.run(); r.JobsCompleted != 7 || r.DeadlineMisses != 0 || r.Schedulable != (kind != Scheduler) {
				t.Errorf("%s\ngives %+v", source, r)
			}
			if loaded, _ := Load(kind, "s.star", []byte(source)); loaded.Notes != nil {
				t.Errorf("%s\nhas the notes %q", source, loaded.Notes)
			}
		}
	}
	if _, exists := Starter("other.star"); exists {
		t.Error("there is a starter other.star")
	}
}
