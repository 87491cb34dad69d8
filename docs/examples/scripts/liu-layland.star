# The bound of Liu and Layland, for rate-monotonic priorities on one core.

def test(tasks, cores):
    if any([task.deadline_ms < task.period_ms or task.jitter_ms > 0 for task in tasks]):
        return False
    n = len(tasks)
    return sum([task.utilization for task in tasks]) <= n * (pow(2, 1 / n) - 1)

def objection(scheduling):
    if scheduling.order != "rm" or not scheduling.partitioned or scheduling.non_preemptive:
        return "is for preemptive rm on one core at a time"
