# A scheduler decides which of the ready jobs run. Try it with
#
#   sweep sim --set scheduler=scheduler.star --set placement=global --set utilization=0.8 --gantt run.svg
#
# The language is Starlark, which has the syntax of Python. A job's times are in ms from the start of the run.
# The dict state is empty at the start of each run, and print shows under sim.

# Each of these is a parameter of the sweep, and a column of its results.
PARAMS = {"heavy": param(0.5, min=0, max=1, help="tasks above this utilization go first")}

def rank(job):
    """Returns a number or a pair. The jobs with the least ranks run, and ties go to the lower task."""
    return (0 if job.task.utilization > params.heavy else 1, job.deadline_ms)

# def expiry_ms(job):
#     """Returns when to rank the job again. With this hook, that is also done when it starts or stops running."""
#     return job.latest_start_ms if job.laxity_ms > 0 and not job.running else math.inf

# def assign(group, ready):
#     """Chooses the jobs that run from the ranked ones. With (jobs, ms), it is asked again after that time."""
#     return ready[:group.core_count]
