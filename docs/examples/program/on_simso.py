"""Serves SimSo as the model, to sweep the schedulers that rtsweep lacks. It needs: pip install simso."""

import random
from typing import Annotated, NamedTuple

import numpy
import rtsweep
from rtsweep import Param
from simso.configuration import Configuration
from simso.core import Model
from simso.generator.task_generator import StaffordRandFixedSum


class Counts(NamedTuple):
    preemptions: int
    migrations: int
    deadline_misses: int
    jobs: int


def simso(
    seed: int,
    scheduler: Annotated[str, Param(treatment=True, help="a module of simso.schedulers")] = "EDF",
    cores: Annotated[int, Param(min=1)] = 2,
    tasks: Annotated[int, Param(min=2)] = 6,
    utilization: Annotated[float, Param(min=0.01, max=1, help="of each core")] = 0.7,
    horizon_ms: Annotated[int, Param(min=1, unit="ms")] = 200,
) -> Counts:
    # SimSo draws from the global generators of both random and NumPy.
    random.seed(seed)
    numpy.random.seed(seed % 2**32)

    configuration = Configuration()
    configuration.duration = horizon_ms * configuration.cycles_per_ms
    configuration.scheduler_info.clas = f"simso.schedulers.{scheduler}"
    for i, share in enumerate(StaffordRandFixedSum(tasks, utilization * cores, 1)[0]):
        period_ms = random.choice([10, 20, 25, 40, 50, 100])
        wcet_ms = max(0.001, round(float(share) * period_ms, 3))
        configuration.add_task(name=f"T{i}", identifier=i, period=period_ms, deadline=period_ms, wcet=wcet_ms)
    for core in range(cores):
        configuration.add_processor(name=f"CPU {core}", identifier=core)
    configuration.check_all()

    model = Model(configuration)
    model.run_model()
    results = model.results
    jobs = sum(len(task.jobs) for task in model.task_list)
    return Counts(results.total_preemptions, results.total_migrations, results.total_exceeded_count, jobs)


if __name__ == "__main__":
    rtsweep.serve(simso)
