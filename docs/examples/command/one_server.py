"""A queue with one server, as an ordinary script. It knows nothing of sweeps."""

import argparse
import random
import sys

CUSTOMERS = 2000

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--load", type=float, required=True, help="the share of the time that the server is busy")
parser.add_argument("--seed", type=int, required=True)
parser.add_argument("--max-wait", type=float, default=float("inf"), help="give up if a customer waits longer, in ms")
args = parser.parse_args()

draws = random.Random(args.seed)
wait_ms = total_ms = 0.0
for _ in range(CUSTOMERS):
    service_ms = draws.expovariate(1)
    gap_ms = draws.expovariate(args.load)
    wait_ms = max(0, wait_ms + service_ms - gap_ms)
    if wait_ms > args.max_wait:
        sys.exit(f"overflow: a customer has waited for over {args.max_wait:g} ms")
    total_ms += wait_ms
print(f"wait_ms={total_ms / CUSTOMERS}")
