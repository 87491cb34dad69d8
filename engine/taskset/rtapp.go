package taskset

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/table"
)

// blockingEvents start the keys by which an rt-app thread waits for something other than its timer.
var blockingEvents = []string{
	"sleep", "lock", "unlock", "wait", "signal", "broad", "sync", "barrier", "suspend", "resume", "mem", "iorun", "yield", "fork", "sem_",
}

func parseRTApp(path, text string) (*File, error) {
	root, err := table.ReadJSON(path, text)
	if err != nil {
		return nil, err
	}
	threads, global := root.Get("tasks"), root.Get("global")
	if len(threads.Members) == 0 || threads.Members[0].Key == "" {
		return nil, table.Errorf(path, max(1, threads.Line), `not an rt-app file: it needs an object "tasks" with a member for each thread`)
	}
	file := &File{}
	if seconds, _ := global.Get("duration").Value.(float64); seconds > 1e9 {
		return nil, table.Errorf(path, global.Get("duration").Line, "duration is past the limit of 10^12 ms")
	} else if seconds > 0 {
		file.Horizon = FromMs(seconds * 1000)
	}
	defaultPolicy, _ := global.Get("default_policy").Value.(string)
	for _, member := range threads.Members {
		t := rtAppThread{file: file, path: path, policy: cmp.Or(defaultPolicy, "SCHED_OTHER"), numbers: map[string]float64{"instance": 1}}
		t.read(member, false)
		if err := cmp.Or(t.err, t.add(member.Key)); err != nil {
			return nil, table.Errorf(path, cmp.Or(t.errLine, member.Line), "thread %q: %w", member.Key, err)
		}
	}
	return file, nil
}

// An rtAppThread gathers the keys of a thread and of its phase. Times are in µs.
type rtAppThread struct {
	file         *File
	path, policy string
	numbers      map[string]float64
	runUs        float64
	timersUs     []float64
	err          error
	errLine      int
}

func (t *rtAppThread) fail(m table.Member, format string, args ...any) {
	if t.err == nil {
		t.err, t.errLine = fmt.Errorf(format, args...), m.Line
	}
}

func (t *rtAppThread) number(m table.Member) float64 {
	number, ok := m.Value.(float64)
	if !ok {
		t.fail(m, "%s must be a number", cmp.Or(m.Key, "the timer's period"))
	}
	return number
}

func (t *rtAppThread) read(object table.Member, inPhase bool) {
	for _, m := range object.Members {
		starts := func(prefix string) bool { return strings.HasPrefix(m.Key, prefix) }
		switch {
		case starts("dl-") || slices.Contains([]string{"instance", "delay", "period", "deadline", "exec"}, m.Key):
			t.numbers[m.Key] = t.number(m)
		case m.Key == "policy":
			t.policy, _ = m.Value.(string)
		case m.Key == "loop":
			if t.number(m) >= 0 && !inPhase {
				t.file.note(t.path, "loop is not modelled: tasks repeat up to the horizon")
			}
		case m.Key == "phases" && len(m.Members) == 1:
			t.read(m.Members[0], true)
		case m.Key == "phases":
			t.fail(m, "it has %d phases, and only threads with one are modelled", len(m.Members))
		case m.Key == "cpus":
			t.file.note(t.path, "cpus (affinity) is not modelled; the parameters cores and partition place the tasks")
		case starts("run"):
			t.runUs += t.number(m)
		case starts("timer"):
			t.timersUs = append(t.timersUs, t.number(m.Get("period")))
			if ref, _ := m.Get("ref").Value.(string); !strings.HasPrefix(ref, "unique") {
				t.file.note(t.path, "a timer that threads share is not modelled: each task has its own")
			}
		case slices.ContainsFunc(blockingEvents, starts) && m.Key != "membind_nodes":
			t.fail(m, "the event %s is not modelled; only run or runtime with one timer is", m.Key)
		default:
			t.file.note(t.path, "%s is not modelled", m.Key)
		}
	}
}

func (t *rtAppThread) add(name string) error {
	if len(t.timersUs) > 1 {
		return fmt.Errorf("it has %d timers, and only threads with one are modelled", len(t.timersUs))
	}
	n, timerUs := t.numbers, cmp.Or(t.timersUs...)
	periodUs, wcetUs := cmp.Or(n["dl-period"], n["period"], timerUs), cmp.Or(n["dl-runtime"], t.runUs, n["exec"])
	if periodUs == 0 || wcetUs == 0 {
		return errors.New("it is not periodic: it needs dl-runtime and dl-period, or run and a timer")
	}
	if t.runUs != 0 && t.runUs != wcetUs {
		t.file.note(t.path, "dl-runtime is the WCET; the times of the run and runtime events are not used")
	}
	if timerUs != 0 && timerUs != periodUs {
		t.file.note(t.path, "dl-period is the period; a timer with another period is not modelled")
	}
	if t.policy != "SCHED_DEADLINE" {
		t.file.note(t.path, "the policy %s is not modelled; the tasks run under partitioned EDF", t.policy)
	}
	ms := times{period: periodUs / 1000, wcet: wcetUs / 1000, offset: n["delay"] / 1000}
	if deadlineUs := cmp.Or(n["dl-deadline"], n["deadline"]); deadlineUs != 0 {
		ms.deadline = new(deadlineUs / 1000)
	}
	if n["instance"] == 0 {
		t.file.note(t.path, "thread %q has no instance", name)
	}
	for i := 0; float64(i) < n["instance"]; i++ {
		instance := name
		if n["instance"] > 1 {
			instance = fmt.Sprintf("%s-%d", name, i)
		}
		if err := t.file.add(instance, ms); err != nil {
			return err
		}
	}
	return nil
}
