"""Measures the figures of docs/performance.md, in about a quarter of an hour.

python scripts/benchmark.py [peers] [kinds] [loops] [programs] [serial_share] [scale] [answers]

It needs requirements-dev.txt, and an idle machine. The two sides of each ratio are measured in turn, several times,
and the median of those ratios is printed.
"""

import multiprocessing
import os
import shlex
import shutil
import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from peer import Task, run_simso
from stopwatch import ROOT, Bench, compare, go_benchmark

BUSY: dict[str, object] = {"cores": 4, "utilization": 0.7}
AT_WCET: dict[str, object] = {"policy": "full-speed", "exec_ratio": 1}


def simso_jobs_per_s(sets: list[list[Task]], cores: int, scheduler: str) -> float:
    runs = [run_simso(tasks, cores, scheduler, 10_000) for tasks in sets]
    return sum(len(finishes) for finishes, _ in runs) / sum(seconds for _, seconds in runs)


def peers(bench: Bench) -> None:
    files = str(bench.folder / "set*.csv")
    simso = partial(simso_jobs_per_s, bench.task_sets(3, 0.5), 2, "worst fit")
    compare("over SimSo, partitioned EDF", "jobs/s", partial(bench.jobs_per_s, 800, task_file=files), simso)
    busy_sets = bench.task_sets(3, 1, "cores=4", "utilization=0.7")
    for name in ("EDF", "RM"):
        params = AT_WCET | {"cores": 4, "placement": "global", "scheduler": name.lower()}
        ours = partial(bench.jobs_per_s, 600, task_file=files, **params)
        compare(f"over SimSo, global {name}", "jobs/s", ours, partial(simso_jobs_per_s, busy_sets, 4, name))


def kinds(bench: Bench) -> None:
    many: dict[str, object] = {"cores": 16, "tasks": 200}
    work: list[tuple[str, int, dict[str, object]]] = [
        ("2,000 tasks", 20, {"tasks": 2000}),
        ("200 tasks on 16 cores", 100, many),
        ("la-realloc, 4 busy cores", 1500, BUSY | {"policy": "la-realloc"}),
        ("la-gather", 1000, {"policy": "la-gather"}),
        ("la-hybrid", 700, {"policy": "la-hybrid"}),
        ("la-dvs on juno-r0", 1000, {"policy": "la-dvs", "chip": "juno-r0"}),
        ("partitioned RM, 4 busy cores", 3000, BUSY | AT_WCET | {"scheduler": "rm"}),
        ("global EDF, 4 busy cores", 1500, BUSY | AT_WCET | {"placement": "global"}),
        ("global EDF, 16 busy cores", 120, BUSY | AT_WCET | many | {"placement": "global"}),
    ]
    for what, reps, params in work:
        measured = partial(bench.jobs_per_s, reps, **params)
        compare(f"{what}, over the default", "jobs/s", measured, partial(bench.jobs_per_s, 1500))
    compare("two workers over one", "s", lambda: bench.run(3000, 1).wall_s, lambda: bench.run(3000, 2).wall_s)


def loops(bench: Bench) -> None:
    def jobs_per_s(name: str) -> float:
        return 1e9 / go_benchmark("./engine", name, "ns/job")

    engine = partial(jobs_per_s, "Engine/cores=2/tasks=20$")
    compare("over the reference simulator", "jobs/s", engine, partial(jobs_per_s, "Reference"))
    compare("over the event loop alone", "jobs/s", engine, partial(jobs_per_s, "EventLoop"))


def nothing(seed: int) -> float:
    return 0.0


def programs(bench: Bench) -> None:
    runs = 200_000
    model, spec = bench.folder / "model.py", bench.folder / "nothing.yaml"
    model.write_text("import rtsweep\ndef nothing(seed: int) -> float: return 0.0\nrtsweep.serve(nothing)\n")
    spec.write_text(f"reps: {runs}")
    os.environ["PYTHONPATH"] = str(ROOT / "scripts/python")

    def ours(workers: int) -> float:
        results = bench.folder / "results"
        program = "--program=" + shlex.join([sys.executable, str(model)])
        usage = bench.measure("run", str(spec), "-j", str(workers), "-o", str(results), "--no-report", program)
        shutil.rmtree(results)
        return runs / usage.wall_s / workers

    def pool(workers: int, chunk: int | None) -> float:
        calls = runs // 10 if chunk else runs
        began = time.perf_counter()
        with multiprocessing.Pool(workers) as processes:
            processes.map(nothing, range(calls), chunk)
        return calls / (time.perf_counter() - began) / workers

    for workers, chunk in [(1, None), (1, 1), (2, 1)]:
        what = f"a Python model that does nothing on {workers} workers, over Pool.map with chunksize={chunk}"
        compare(what, "runs/s each", partial(ours, workers), partial(pool, workers, chunk), 3)


def serial_share(bench: Bench) -> None:
    def rate(name: str, cpus: int) -> float:
        return statistics.median(go_benchmark("./sweep", name, "runs/s", cpus) for _ in range(3))

    print(f"runs a second into Parquet, model that does nothing: {rate('Store/nothing', os.cpu_count() or 1):.3g}")
    # On one CPU the time includes the workers' share, so it is an upper bound on the serial share.
    store_us, summary_us = 1e6 / rate("Store/noise", 1), 1e6 / rate("Summarize", 1)
    run_us = 1e6 * bench.run(2000).cpu_s / 6000
    print(f"a default run takes {run_us:.0f} us, storing it at most {store_us:.2f} us,", end=" ")
    print(f"summarizing it {summary_us:.2f} us")
    print(f"the writer binds at {run_us / store_us:.0f} workers,", end=" ")
    print(f"and the summary doubles the time at {run_us / summary_us:.0f}")


def scale(bench: Bench) -> None:
    def short(runs: int) -> float:
        return bench.run(runs // 2, 2, policy=["la-dvs", "la-realloc"], tasks=4, horizon_ms=50).peak_mb

    def long(horizon_ms: float) -> float:
        return bench.run(100, 2, horizon_ms=horizon_ms).peak_mb

    compare("peak memory, 10 million short runs over 1 million", "MB", lambda: short(10**7), lambda: short(10**6), 3)
    compare("peak memory, horizon 100 s over 10 s", "MB", lambda: long(1e5), lambda: long(1e4), 3)
    compare("peak memory, horizon 1,000 s over 100 s", "MB", lambda: long(1e6), lambda: long(1e5), 3)
    for values in (100, 1000, 3162):
        axis = {"from": 0.05, "to": 1, "count": values}
        reps = -(-(10**9) // values**2)
        usage = bench.measure("plan", bench.spec(reps, {"policy": "la-dvs", "utilization": axis, "exec_ratio": axis}))
        print(f"plan of 10^9 runs in {values**2} points: {usage.wall_s:.2f} s, {usage.peak_mb:.0f} MB")


def answers(bench: Bench) -> None:
    spec = bench.spec(1, {"policy": ["la-dvs", "la-realloc"], "tasks": 4, "horizon_ms": 20})
    small, large = str(bench.folder / "small"), str(bench.folder / "large")
    for folder, runs in [(small, 10**6), (large, 10**7)]:
        bench.measure("run", spec, "--reps", str(runs // 2), "-o", folder, "--no-report")
    for command, folders in [("summary", 1), ("worst", 1), ("compare", 2)]:
        times_s: list[float] = []

        def peak_mb(args: list[str], times_s: list[float] = times_s) -> float:
            usage = bench.measure(*args)
            times_s.append(usage.wall_s)
            return usage.peak_mb

        above, below = (partial(peak_mb, [command, *[folder] * folders]) for folder in (large, small))
        compare(f"peak memory of {command}, 10 million runs over 1 million", "MB", above, below, 3)
        print(f"{command} of 10 million runs takes {statistics.median(times_s[::2]):.1f} s")


def main() -> None:
    sections = {section.__name__: section for section in (peers, kinds, loops, programs, serial_share, scale, answers)}
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        for name in sys.argv[1:] or sections:
            sections[name](bench)


if __name__ == "__main__":
    main()
