# edf-us.star, a scheduler. The least rank runs: a number, or a pair. Ties go to the lower task.
PARAMS = {"heavy": 0.5}

def rank(job):
    return (0 if job.task.utilization > params.heavy else 1, job.deadline_ms)
