# A schedulability test gives the column schedulable. Try it with
#
#   sweep sim --set scheduler=rm --set test=test.star --set utilization=0.7 --set horizon_ms=0
#
# The language is Starlark, which has the syntax of Python. Times are in ms, and print shows under sim.

# Each of these is a parameter of the sweep, and a column of its results.
PARAMS = {"overhead_ms": param(0.0, min=0, unit="ms", help="added to each WCET")}

def test(tasks, cores):
    """Is asked for each core, or group of cores, and is given the number of those. This is the hyperbolic bound."""
    product = 1.0
    for task in tasks:
        if task.deadline_ms < task.period_ms or task.jitter_ms > 0:
            return False
        product *= 1 + (task.wcet_ms + params.overhead_ms) / task.period_ms
    return product <= 2

def objection(scheduling):
    """Says why the test does not apply to a scheduling, so that plan refuses such a point."""
    if scheduling.order != "rm" or not scheduling.partitioned or scheduling.non_preemptive:
        return "is for preemptive rm on one core at a time"
