"""A queue with one server, as a model in plain Python."""

import json
import random
import sys

CUSTOMERS = 2000
load = {"name": "load", "type": "float", "default": 0.5, "min": 0.01, "max": 0.99}
wait = {"name": "wait_ms", "unit": "ms"}
print(json.dumps({"name": "queue", "version": 1, "params": [load], "metrics": [wait]}), flush=True)

for line in sys.stdin:
    request = json.loads(line)
    draws = random.Random(request["seed"])
    wait_ms = total_ms = 0.0
    for _ in range(CUSTOMERS):
        service_ms, gap_ms = draws.expovariate(1), draws.expovariate(request["params"]["load"])
        wait_ms = max(0, wait_ms + service_ms - gap_ms)
        total_ms += wait_ms
    print(json.dumps({"wait_ms": total_ms / CUSTOMERS}), flush=True)
