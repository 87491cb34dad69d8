"""Compares every job's finishing time in sweep and in SimSo.

python scripts/compare_simso.py PATH/TO/sweep
"""

import random
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from peer import Finishes, Task, run_simso, run_sweep

SETS = 30
HORIZON_MS = 1000.0
# SimSo counts time in whole cycles, which here are nanoseconds, and it rounds at each event of a
# busy period.
TOLERANCE_MS = 1e-3


@dataclass(frozen=True)
class Comparison:
    """One of SimSo's schedulers, and the settings that make sweep schedule in the same way."""

    scheduler: str
    settings: str
    cores: int
    loads: tuple[float, float] = (0.5, 0.8)
    any_deadline: bool = False
    # With whole periods, jobs of different tasks tie. SimSo's global schedulers break such ties by
    # the order of its event queue, so they are compared on sets without ties.
    ties: bool = True


FULL_SPEED = "policy=la-dvs critical_speed=1"
HEAVY = (0.7, 0.98)
COMPARISONS = [
    Comparison("P_EDF", f"{FULL_SPEED} partition=first-fit", 3),
    Comparison("worst fit", f"{FULL_SPEED} partition=worst-fit", 3),
    Comparison("EDF_mono", FULL_SPEED, 1, any_deadline=True),
    # Loads are high enough that cycle-conserving EDF stays above our lowest speed; SimSo has none.
    Comparison("CC_EDF", "policy=pure-dvs", 1),
    Comparison("P_EDF", "scheduler=edf partition=first-fit", 3),
    Comparison("P_RM", "scheduler=rm partition_order=given", 3, ties=False),
    Comparison("EDF", "scheduler=edf placement=global", 3, HEAVY, ties=False),
    Comparison("EDF", "scheduler=edf placement=global on_miss=abort", 3, (0.9, 1.2), ties=False),
    Comparison("RM", "scheduler=rm placement=global", 3, HEAVY, ties=False),
    Comparison("FP", "scheduler=fp placement=global priority_order=high-first", 3, HEAVY, ties=False),
    Comparison("EDZL", "scheduler=edzl placement=global", 3, HEAVY, ties=False),
]


def random_tasks(generator: random.Random, comparison: Comparison) -> list[Task]:
    weights = [generator.uniform(0.2, 1) for _ in range((6 if comparison.ties else 3) * comparison.cores)]
    scale = generator.uniform(*comparison.loads) * comparison.cores / sum(weights)
    tasks = []
    # The relative deadlines must differ. SimSo orders jobs with equal release and deadline by its
    # event queue, and not by task.
    for weight, deadline in zip(weights, generator.sample(range(10, 101), len(weights)), strict=True):
        period = deadline * generator.choice([0.75, 1, 2]) if comparison.any_deadline else deadline
        wcet = round(weight * scale * period, 3)
        offset = generator.choice([0, 0, generator.randrange(20)])
        tasks.append(Task(period, wcet, deadline, offset, round(wcet * generator.uniform(0.4, 1), 4)))
    if comparison.ties:
        return tasks
    priorities = generator.sample(range(100), len(tasks))
    return [untied(generator, task, priority) for task, priority in zip(tasks, priorities, strict=True)]


def untied(generator: random.Random, task: Task, priority: int) -> Task:
    """Returns the task with a fractional period and offset, so that its jobs tie with no others."""
    period = round(task.period_ms + generator.random(), 4)
    offset = round(generator.uniform(0, 10), 4)
    return replace(
        task, period_ms=period, deadline_ms=period, offset_ms=offset, acet_ms=task.wcet_ms, priority=priority
    )


def differences_ms(ours: Finishes, theirs: Finishes) -> list[float]:
    """Returns how far apart each job finished. If a simulator did not finish a job, it counts as at the horizon."""
    return [abs(ours.get(job, HORIZON_MS) - theirs.get(job, HORIZON_MS)) for job in ours.keys() | theirs.keys()]


def compare(sweep: str, comparison: Comparison) -> list[float]:
    generator, differences = random.Random(1), []
    settings: dict[str, object] = {"cores": comparison.cores, "horizon_ms": HORIZON_MS, "exec_model": "fixed"}
    settings.update(setting.split("=") for setting in comparison.settings.split())  # type: ignore[misc]
    for _ in range(SETS):
        tasks = random_tasks(generator, comparison)
        with tempfile.TemporaryDirectory() as folder:
            ours = run_sweep(sweep, tasks, settings, Path(folder))
        theirs, _ = run_simso(tasks, comparison.cores, comparison.scheduler, HORIZON_MS, aborts="on_miss" in settings)
        differences += differences_ms(ours, theirs)
    return differences


def main(sweep: str) -> int:
    failed = False
    for comparison in COMPARISONS:
        differences = compare(sweep, comparison)
        apart = sum(difference > TOLERANCE_MS for difference in differences)
        failed = failed or apart > 0
        print(
            f"{comparison.scheduler:9} {len(differences):6} jobs, {apart} apart;",
            f"largest difference {max(differences) * 1e6:.0f} ns ({comparison.settings})",
        )
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
