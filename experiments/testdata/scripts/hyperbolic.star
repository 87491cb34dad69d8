# hyperbolic.star, a test. It is asked for each core, or group of cores.
def test(tasks, cores):
    product = 1.0
    for task in tasks:
        product *= 1 + task.wcet_ms / task.period_ms
    return product <= 2
