# Each core asks for the utilization of its active tasks. A task stays active until its 0-lag time.

def start(chip):
    state["sums"] = [0.0] * chip.core_count
    state["cores"] = {}  # has the core of each active task
    return {"sleeps": True, "paces_idle_cores": True}

def deactivate(task):
    if task in state["cores"]:
        state["sums"][state["cores"].pop(task).index] -= task.utilization

def job_released(task, core):
    deactivate(task)
    state["cores"][task] = core
    state["sums"][core.index] += task.utilization

job_started = job_released

def job_ended(task, deadline_ms, work_ms):
    unused_ms = (task.wcet_ms - work_ms) / task.utilization
    return deadline_ms - math.floor(unused_ms * 1e6 + 1e-6) / 1e6  # rounded up to a nanosecond

def timer_expired(task):
    if task.pending == 0:
        deactivate(task)

def pace(core):
    return state["sums"][core.index]
