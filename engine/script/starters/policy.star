# A policy decides how fast the cores run, when they sleep, and whether tasks move. Try it with
#
#   sweep sim --set policy=policy.star --set margin=0.1 --gantt run.svg
#
# The language is Starlark, which has the syntax of Python. Times are in ms, and speeds are shares of the top speed.
# Every hook is optional. The dict state is empty at the start of each run, and print shows under sim.

# Each of these is a parameter of the sweep, and a column of its results.
PARAMS = {"margin": param(0.0, min=0, max=1, help="added to the speed")}

def start(chip):
    """Sets the rules of a run. It may also call chip.move, set_floor, fix_speed and keep_awake."""
    return {"speed_floor": chip.critical_speed, "sleeps": True}

def pace(core):
    """Returns the speed that a busy core asks for. Without this hook, that is its dynamic utilization."""
    return core.dynamic_utilization + params.margin

# def released(chip, task):
#     """Is called for each new job, and may call chip.move(task, core) if task.pending is 1."""

# def idle(core):
#     """Returns whether a core with no job sleeps. With (True, ms), it sleeps for at least that long."""
#     return core.next_release_ms >= core.sleep_threshold_ms

def objection(scheduling):
    """Says why the policy cannot work under a scheduling, so that plan refuses such a point."""
    if not scheduling.is_partitioned_edf:
        return "follows the utilization, which meets deadlines only under partitioned EDF"
