"""Runs task sets on SimSo and on sweep."""

import contextlib
import csv
import io
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from simso.configuration import Configuration
from simso.core import Model
from simso.core.Scheduler import SchedulerInfo
from simso.utils.PartitionedScheduler import PartitionedScheduler, worst_fit

CYCLES_PER_MS = 1_000_000

# The time at which each (task, job) finished, in ms.
Finishes = dict[tuple[int, int], float]


@dataclass(frozen=True)
class Task:
    period_ms: float
    wcet_ms: float
    deadline_ms: float
    offset_ms: float
    acet_ms: float
    priority: int = 0


class WorstFitEDF(PartitionedScheduler):  # type: ignore[misc]
    """SimSo 0.8.5's own P_EDF_WF packs by next fit, so this calls its worst fit directly."""

    def init(self) -> None:
        largest_first = sorted(self.task_list, key=lambda task: -task.wcet / task.period)
        super().init(SchedulerInfo("simso.schedulers.EDF_mono"), lambda _: worst_fit(self, largest_first))


def write_tasks(tasks: list[Task], path: Path) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(vars(tasks[0])))
        writer.writeheader()
        writer.writerows(vars(task) for task in tasks)


def run_simso(
    tasks: list[Task], cores: int, scheduler: str, horizon_ms: float, aborts: bool = False
) -> tuple[Finishes, float]:
    """Returns the finishing times, and the CPU seconds of the simulation alone."""
    configuration = Configuration()
    configuration.cycles_per_ms = CYCLES_PER_MS
    configuration.duration = round(horizon_ms * CYCLES_PER_MS)
    configuration.etm = "acet"
    configuration.scheduler_info.clas = WorstFitEDF if scheduler == "worst fit" else f"simso.schedulers.{scheduler}"
    for i, task in enumerate(tasks):
        configuration.add_task(
            name=f"T{i + 1}",
            identifier=i + 1,
            period=task.period_ms,
            activation_date=task.offset_ms,
            wcet=task.wcet_ms,
            acet=task.acet_ms,
            deadline=task.deadline_ms,
            abort_on_miss=aborts,
            data={"priority": task.priority},
        )
    for core in range(cores):
        configuration.add_processor(name=f"CPU {core + 1}", identifier=core + 1)
    configuration.check_all()
    model = Model(configuration)
    began = time.process_time()
    with contextlib.redirect_stdout(io.StringIO()):
        model.run_model()
    seconds = time.process_time() - began
    finishes = {
        (i, number): job.end_date / CYCLES_PER_MS
        for i, task in enumerate(model.task_list)
        for number, job in enumerate(task.jobs)
        if job.end_date is not None and not job.aborted
    }
    return finishes, seconds


def run_sweep(sweep: str, tasks: list[Task], settings: dict[str, object], folder: Path) -> Finishes:
    write_tasks(tasks, folder / "tasks.csv")
    flags = [f"--set={name}={value}" for name, value in settings.items()]
    command = [sweep, "sim", str(folder / "tasks.csv"), "--trace", str(folder / "trace.csv"), *flags]
    subprocess.run(command, check=True, capture_output=True)
    with (folder / "trace.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["kind"] == "finish"]
    return {(int(row["task"]), int(row["job"])): float(row["start_ms"]) for row in rows}
