"""Compares the bounds of the test rta with those of the package response-time-analysis.

python scripts/compare_rta.py PATH/TO/sweep
"""

import json
import random
import subprocess
import sys
import tempfile
from dataclasses import astuple, dataclass
from pathlib import Path

from response_time_analysis import fp, model

SETS = 100
# The package counts time in whole units, which here are nanoseconds. It assumes that a job which
# blocks another has already run for one unit, so without preemption its bounds may be 1 ns lower.
NS_PER_MS = 1_000_000


@dataclass(frozen=True)
class Task:
    period_ms: int
    wcet_ms: int
    deadline_ms: int
    jitter_ms: int
    priority: int


def random_tasks(generator: random.Random, jitter: bool) -> list[Task]:
    while True:
        count, load = generator.randint(2, 8), generator.uniform(0.4, 0.95)
        tasks = []
        for priority in generator.sample(range(100), count):
            period = generator.randint(10, 200)
            wcet = max(1, round(period * load / count * generator.uniform(0.3, 1.7)))
            tasks.append(Task(period, wcet, 3 * period, generator.randint(0, period // 2) if jitter else 0, priority))
        if sum(task.wcet_ms / task.period_ms for task in tasks) < 0.98:
            return tasks


def our_bounds_ms(sweep: str, tasks: list[Task], preemption: str) -> list[float]:
    settings = f"scheduler=fp priority_order=high-first test=rta cores=1 horizon_ms=0 preemption={preemption}"
    rows = [vars(tasks[0]), *map(astuple, tasks)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tasks.csv"
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        flags = [f"--set={setting}" for setting in settings.split()]
        command = [sweep, "sim", str(path), "--per-task", "--json", *flags]
        row = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return [task["response_bound_ms"] for task in row["per_task"]]


def their_bounds_ms(tasks: list[Task], preemption: str) -> list[float]:
    execution = model.FullyPreemptive if preemption == "full" else model.FullyNonPreemptive
    theirs = [
        model.Task(
            model.PeriodicWithJitter(task.period_ms * NS_PER_MS, task.jitter_ms * NS_PER_MS),
            execution(model.WCET(task.wcet_ms * NS_PER_MS)),
            model.Deadline(task.deadline_ms * NS_PER_MS),
            model.Priority(task.priority),
        )
        for task in tasks
    ]
    bounds = []
    for task, own in zip(tasks, theirs, strict=True):
        jobs = fp.rta(model.taskset(*theirs), own, model.IdealProcessor()).search_space or ()
        # Their bounds count from a job's release, and ours from its arrival. The two differ only
        # for the first job of a busy period, which is the only one that is released late.
        responses_ms = [(bound or 0) / NS_PER_MS + (task.jitter_ms if offset == 0 else 0) for offset, _, bound in jobs]
        bounds.append(max(responses_ms))
    return bounds


def main(sweep: str) -> int:
    failed = False
    for preemption, jitter in [("full", False), ("full", True), ("none", False), ("none", True)]:
        generator, differences = random.Random(1), []
        for _ in range(SETS):
            tasks = random_tasks(generator, jitter)
            pairs = zip(our_bounds_ms(sweep, tasks, preemption), their_bounds_ms(tasks, preemption), strict=True)
            differences += [round(abs(ours - theirs) * NS_PER_MS) for ours, theirs in pairs]
        largest_ns = max(differences)
        failed = failed or largest_ns > (0 if preemption == "full" else 1)
        print(f"preemption={preemption} jitter={jitter}: {len(differences)} tasks, largest difference {largest_ns} ns")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
