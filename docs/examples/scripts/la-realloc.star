# Huang et al.'s reallocation: a task moves away when that lets its core sleep.

def start(chip):
    state["takers"] = [False for core in chip.cores]  # the paper's set S
    return {"speed_floor": chip.critical_speed, "sleeps": True}

def released(chip, task):
    home = task.core
    state["takers"][home.index] = False
    to = destination(chip, task) if lets_sleep(home, task) else None
    if to:
        chip.move(task, to)
    else:
        state["takers"][home.index] = True

def lets_sleep(home, task):
    gap_ms = home.next_release_ms - home.load_ms / home.critical_speed
    freed_ms = task.wcet_ms / home.critical_speed
    return task.pending == 1 and gap_ms + freed_ms >= home.sleep_threshold_ms - TOLERANCE

def destination(chip, task):
    best = None
    for core in chip.cores:
        if state["takers"][core.index] and core.utilization + task.utilization_on(core) <= 1 + TOLERANCE:
            if not best or core.dynamic_utilization < best.dynamic_utilization - TOLERANCE:
                best = core
    if best and best.dynamic_utilization + task.utilization_on(best) <= best.critical_speed + TOLERANCE:
        return best
    return None
