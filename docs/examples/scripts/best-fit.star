# Each task goes to the fullest core that has room for it.

def place(task, cores):
    best, most = None, -1
    for core in cores:
        filled = core.utilization + task.utilization_on(core)
        if filled > most + TOLERANCE and core.fits(task):
            best, most = core, filled
    return best  # None leaves the task to worst-fit
