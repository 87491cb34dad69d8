# margin.star, a policy: a busy core asks for a little more speed than under la-dvs.
PARAMS = {"margin": 0.0}

def start(chip):
    return {"speed_floor": chip.critical_speed, "sleeps": True}

def pace(core):
    return core.dynamic_utilization + params.margin
