# A partition gives each task its first core. Try it with
#
#   sweep sim --set partition=partition.star --set cores=4 --gantt run.svg
#
# The language is Starlark, which has the syntax of Python. The dict state is empty at the start of each run, and
# print shows under sim.

# Each of these is a parameter of the sweep, and a column of its results.
PARAMS = {"most_tasks": param(8, type="int", min=1, help="the most tasks on one core")}

def place(task, cores):
    """Returns one of the cores. Tasks come in partition_order, and None leaves a task to worst-fit."""
    for core in cores:
        # fits goes by partition_capacity, and by the test if there is one.
        if core.task_count < params.most_tasks and core.fits(task):
            return core
    return None
