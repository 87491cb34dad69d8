package script

import "testing"

// withTasks opens a block in which tasks are those of libraryBench.
const withTasks = "def start(chip):\n    tasks = chip.tasks\n    if tasks:"

// libraryBench has the tasks (4, 1), (6, 2) and (12, 3), whose utilization is 5/6. Under rm they end at 1, 3 and 10.
func libraryBench(t *testing.T) *bench { return newBench(t, 1, task(4, 1), task(6, 2), task(12, 3)) }

// TestMathematics has the values that Python gives.
func TestMathematics(t *testing.T) {
	var members []string
	for _, name := range mathModule.Members.Keys() {
		members = append(members, "math."+name)
	}
	wantValues(libraryBench(t), Policy, withTasks, `
		math.pi, math.e, math.inf > 1e308, TOLERANCE == 1e-9 is 3.141592654 2.718281828 True True
		math.sqrt(2), math.exp(1), math.exp(0), math.fabs(-2) is 1.414213562 2.718281828 1.0 2.0
		math.log(10), math.log(10, 4), math.log2(10), math.log10(2) is 2.302585093 1.660964047 3.321928095 0.301029996
		math.log2(1 << 29) == 29, math.log10(1000) == 3, math.log(0.125, 2) == -3 is True True True
		math.floor(-1.5), math.ceil(-1.5), math.trunc(-1.5) is -2 -1 -1
		math.ceil(1e18), math.floor(7) is 1000000000000000000 7
		math.pow(2, 3), math.pow(2, 1 / 3), math.pow(9, 0.5), math.pow(0, 0.3) is 8.0 1.25992105 3.0 0.0
		pow(2, 64), pow(-2, 3), pow(2, -2), pow(0, 0), pow(1.1, 2) == 1.1 * 1.1 is 18446744073709551616 -8 0.25 1 True
		pow(-1.0, 5001), pow(-1.0, 5000), pow(1, math.inf), pow(0.5, math.inf) is -1.0 1.0 1.0 0.0
		math.isinf(-math.inf), math.isinf(1) is True False
		math.isclose(0.1 + 0.2, 0.3), math.isclose(1, math.inf) is True False
		math.isclose(1, 1.1), math.isclose(1, 1.1, rel_tol=0.1), math.isclose(0, 0.1, abs_tol=0.1) is False True True
		math.gcd(12, -18), math.gcd(0, 0), math.gcd(), math.lcm(-4, 6), math.lcm(0, 6), math.lcm() is 6 0 0 12 0 1
		math.lcm(*[round(task.period_ms) for task in tasks]) is 12
		round(0.5), round(1.5), round(-2.5), round(7) is 0 2 -2 7
		round(7, 2), round(2.675, 2), round(1.25, 1) is 7 2.67 1.2
		sum([]), sum([1, 2]), sum((1, 0.5)), sum(range(5), 10), sum([True, False, True]) is 0 3 1.5 20 2`, members)
}

func TestBuiltInTests(t *testing.T) {
	wantValues(libraryBench(t), Policy, withTasks, `
		passes("liu-layland", tasks), passes("liu-layland", tasks[:2]), passes("liu-layland", []) is False True True
		passes("hyperbolic", tasks), passes("rta", tasks), passes("rta", tasks, speed=0.8) is False True False
		passes("density", tasks, speed=0.84) is True
		passes("qpa", tasks, speed=0.84), passes("qpa", tasks, speed=0.83) is True False
		passes("gfb", tasks, speed=0.6), passes("gfb", tasks, cores=2, speed=0.6) is False True
		passes("global-rta", tasks, 2, "rm"), passes("global-rta", tasks, 2, migration_cost_ms=9) is True False
		passes("rta", tasks, preemption_cost_ms=1) is False
		passes("qpa", tasks[::2], speed=0.9), passes("qpa", tasks[::2], speed=0.9, non_preemptive=True) is True False
		response_bounds_ms("rta", tasks), response_bounds_ms("rta", []) is [1.0, 3.0, 10.0] []
		response_bounds_ms("rta", reversed(tasks), order="dm", speed=2) is [3.0, 1.5, 0.5]
		[round(delay, 1) for delay in delays_ms("rta", tasks[::2])] is [3.0, 6.0]`)
}

func TestLibraryRefusals(t *testing.T) {
	for call, want := range map[string]string{
		"math.sqrt(-1)":                                "sqrt has no value there",
		"math.log(-1)":                                 "log has no value there",
		"math.log(8, 1)":                               "log has no value there",
		"pow(-8, 1 / 3)":                               "pow has no value there",
		"pow(2, 1 << 30)":                              "over 2048 bits; use a float",
		"math.floor(math.inf)":                         "must be finite",
		"math.sqrt('4')":                               `the argument x is "4", and must be a number`,
		"math.sqrt()":                                  "missing argument for x",
		"math.lcm(4.0, 6.0)":                           "was given 4.0; use round(x)",
		"math.lcm(*range(1, 10000))":                   "over 2048 bits",
		"round(1.5, -1)":                               "a whole number from 0 to 30",
		"sum(5)":                                       "must be a list",
		"sum(tasks)":                                   "sum adds only numbers, and was given task 0",
		"passes('none', tasks)":                        "must be one of liu-layland, hyperbolic, rta",
		"passes('rta', [1])":                           "takes a list of tasks",
		"passes('rta', tasks, order='edf')":            "the test rta is for fixed priorities",
		"passes('qpa', tasks, cores=2)":                "is for one core at a time",
		"passes('qpa', tasks, speed=0)":                "a speed above 0",
		"passes('qpa', tasks, preemption_cost_ms=-1)":  "finite and not negative",
		"passes('qpa', tasks * 10000)":                 "limit of 50 million steps",
		"response_bounds_ms('qpa', tasks)":             "only the tests rta and global-rta",
		"delays_ms('rta', tasks, non_preemptive=True)": "only with preemption",
	} {
		b := libraryBench(t)
		b.use(Policy, withTasks+" "+call)
		_, err := b.try()
		wantError(t, err, "before 0 ms: s.star:3: ", want)
	}
}
