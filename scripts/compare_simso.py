"""Compares every job's finishing time in sweep and in SimSo.

python scripts/compare_simso.py PATH/TO/sweep
"""

import random
import sys
import tempfile
from pathlib import Path

from peer import Finishes, Task, run_simso, run_sweep

SETS = 30
HORIZON_MS = 1000.0
# SimSo counts whole cycles, here nanoseconds, and rounds at each event of a busy period.
TOLERANCE_MS = 1e-3

FULL_SPEED: dict[str, object] = {"policy": "la-dvs", "critical_speed": 1}
# SimSo's scheduler, our settings, and whether deadlines may differ from periods.
COMPARISONS: list[tuple[str, dict[str, object], int, bool]] = [
    ("P_EDF", {**FULL_SPEED, "partition": "first-fit"}, 3, False),
    ("worst fit", {**FULL_SPEED, "partition": "worst-fit"}, 3, False),
    ("EDF_mono", FULL_SPEED, 1, True),
    ("CC_EDF", {"policy": "pure-dvs"}, 1, False),
]


def random_tasks(generator: random.Random, cores: int, any_deadline: bool) -> list[Task]:
    """Loads are high enough that cycle-conserving EDF stays above our lowest speed; SimSo has none."""
    weights = [generator.uniform(0.2, 1) for _ in range(6 * cores)]
    scale = generator.uniform(0.5, 0.8) * cores / sum(weights)
    tasks = []
    # Distinct relative deadlines: SimSo orders jobs of equal release and deadline by its event queue, not by task.
    for weight, deadline in zip(weights, generator.sample(range(10, 101), len(weights)), strict=True):
        period = deadline * generator.choice([0.75, 1, 2]) if any_deadline else deadline
        wcet = round(weight * scale * period, 3)
        offset = generator.choice([0, 0, generator.randrange(20)])
        tasks.append(Task(period, wcet, deadline, offset, round(wcet * generator.uniform(0.4, 1), 4)))
    return tasks


def differences_ms(ours: Finishes, theirs: Finishes) -> list[float]:
    """A job that only one of the two finished counts as ending at the horizon in the other."""
    return [abs(ours.get(job, HORIZON_MS) - theirs.get(job, HORIZON_MS)) for job in ours.keys() | theirs.keys()]


def main(sweep: str) -> int:
    failed = False
    for scheduler, settings, cores, any_deadline in COMPARISONS:
        generator, differences = random.Random(1), []
        for _ in range(SETS):
            tasks = random_tasks(generator, cores, any_deadline)
            settings = {**settings, "cores": cores, "horizon_ms": HORIZON_MS, "exec_model": "fixed"}
            with tempfile.TemporaryDirectory() as folder:
                ours = run_sweep(sweep, tasks, settings, Path(folder))
            differences += differences_ms(ours, run_simso(tasks, cores, scheduler, HORIZON_MS)[0])
        apart = sum(difference > TOLERANCE_MS for difference in differences)
        failed = failed or apart > 0
        print(f"{scheduler:9} {len(differences):6} jobs, {apart} apart; largest difference {max(differences) * 1e6:.0f} ns")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
