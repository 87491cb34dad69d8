# first-fit.star, a partition. Tasks come in partition_order.
def place(task, cores):
    fits = [core for core in cores if core.utilization + task.utilization <= 1]
    return fits[0] if fits else min(cores, key=lambda core: core.utilization)
