# A policy whose speed comes from arithmetic that a machine might fuse, or round in its own way.

def pace(core):
    u = core.dynamic_utilization
    return 0.3 * math.sqrt(u) + 0.3 * pow(u, 0.9) + 0.4 * math.log(1 + u * math.exp(0.6), 2) + u % 0.01
