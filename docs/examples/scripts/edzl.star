# EDF until zero laxity: a job that can wait no longer goes before all others.

def rank(job):
    if job.laxity_ms > 0:
        return (job.deadline_ms, job.arrival_ms)
    return (-1 / job.deadline_ms, job.arrival_ms)  # below 0, and still in the order of the deadlines

def expiry_ms(job):
    return job.latest_start_ms if job.laxity_ms > 0 and not job.running else math.inf
