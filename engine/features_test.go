package engine

import (
	"reflect"
	"testing"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/internal/event"
	"github.com/rtsweep/rtsweep/engine/internal/lazy"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// listedFields names every field that a loop other than the general one may be given, under its feature.
// Add a name only once those loops simulate the field, and a test compares them with the general loop.
var listedFields = map[state.Features][]string{
	everyLoop: {
		"Cores", "Power", "PerCoreSpeed", "IdleAtMinSpeed", "AlwaysOnW", "SleepPowerW", "SwitchEnergyMJ",
		"MigrationEnergyMJ", "CriticalSpeed", "SleepThresholdMs", "Partition", "PartitionCapacity", "WakesLate",
		"TightBound", "Scheduling.Timed", "Tasks", "Execution.Model", "Execution.Ratio", "Seed", "Horizon",
		"Task.Name", "Task.Period", "Task.Deadline", "Task.Offset", "Task.WCETMs", "Task.BCETMs", "Task.ACETMs",
		"Task.Priority", "Task.HasPriority", "Task.Core", "Task.HasCore", "Rules.SpeedFloor", "Partitioner",
		"Task.HasStall",
	},
	state.OtherScheduling: {
		"Scheduling.Scheduler", "Scheduling.GroupCores", "Scheduling.InGivenOrder", "Scheduling.Quantum",
		"Scheduling.Test", "Scheduling.Tester",
	},
	state.NonPreemption: {"Scheduling.NonPreemptive"},
	state.Aborts:        {"Scheduling.Aborts"},
	state.ResumeCosts:   {"Scheduling.PreemptionCostMs", "Scheduling.MigrationCostMs"},
	state.IrregularJobs: {"ArrivalSpread", "Task.Jitter", "Task.Jobs"},
	state.Latencies:     {"WakeLatencyMs", "SpeedChangeMs", "SpeedChangeMJ"},
	state.Islands:       {"CoresPerDomain", "Hardware"},
	state.UnlikeTasks:   {"Task.Stall", "Task.PowerRatio", "Task.HasPowerRatio"},
	state.Sleep:         {"Rules.Sleeps"},
}

// A slicePlugin cannot be compared with ==, which must not make the choice of a loop panic.
type slicePlugin []Rank

func (s slicePlugin) Rank(*Job) Rank           { return s[0] }
func (slicePlugin) Test(*analysis.System) bool { return true }
func (slicePlugin) Place(*Chip, *Task) *Group  { return nil }

// setEachField gives each field of a struct a value in turn, with all the others zero, and calls visit.
func setEachField(t *testing.T, prefix string, v reflect.Value, visit func(name string)) {
	for i := range v.NumField() {
		name := prefix + v.Type().Field(i).Name
		switch field := v.Field(i); {
		case field.Kind() == reflect.Struct:
			setEachField(t, name+".", field, visit)
			continue
		case field.Kind() == reflect.Bool:
			field.SetBool(true)
		case field.Kind() == reflect.Pointer:
			field.Set(reflect.New(field.Type().Elem()))
		case field.Kind() == reflect.Slice:
			field.Set(reflect.MakeSlice(field.Type(), 1, 1))
		case field.Kind() == reflect.Interface:
			field.Set(reflect.ValueOf(slicePlugin{}))
		case reflect.TypeFor[int]().ConvertibleTo(field.Type()):
			field.Set(reflect.ValueOf(2).Convert(field.Type())) // a ratio of 1 would change nothing
		default:
			t.Fatalf("add a case here that gives %s a value", name)
		}
		visit(name)
		v.Field(i).SetZero()
	}
}

func TestAFieldThatIsNotListedNeedsTheGeneralLoop(t *testing.T) {
	wanted := map[string]state.Features{}
	for feature, names := range listedFields {
		for _, name := range names {
			wanted[name] = feature
		}
	}
	var input struct {
		platform Platform
		workload Workload
		rules    Rules
	}
	check := func(name string) {
		want, isListed := wanted[name]
		if !isListed {
			want = state.Unlisted
		}
		delete(wanted, name)
		got := platformFeatures(input.platform) | workloadFeatures(input.workload) |
			policyFeatures(input.rules, new(state.Rules), new(Chip))
		if got != want {
			t.Errorf("%s has the features %b, want %b", name, got, want)
		}
	}
	setEachField(t, "", reflect.ValueOf(&input.platform).Elem(), check)
	setEachField(t, "", reflect.ValueOf(&input.workload).Elem(), check)
	setEachField(t, "Rules.", reflect.ValueOf(&input.rules).Elem(), check)
	input.workload.Tasks = make([]taskset.Task, 2)
	setEachField(t, "Task.", reflect.ValueOf(&input.workload.Tasks[1]).Elem(), check)
	if len(wanted) > 0 {
		t.Errorf("these fields are listed, but do not exist: %v", wanted)
	}
	if state.Unlisted.Within(event.Supports | lazy.Supports) {
		t.Error("the fast path claims to support fields that it does not know")
	}
}
