"""Measures the figures of docs/performance.md, in about five minutes, on Linux.

python scripts/benchmark.py

It needs Go, GNU time and requirements-dev.txt.
Run it on an idle machine. Each ratio is the median of pairs measured in turn.
"""

import csv
import json
import os
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from peer import Task, run_simso

ROOT = Path(__file__).resolve().parent.parent
PAIRS = 5
POLICIES = ["pure-dvs", "la-dvs", "la-realloc"]


@dataclass(frozen=True)
class Usage:
    cpu_s: float
    wall_s: float
    peak_mb: float
    jobs: float = 0


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.sweep = str(folder / "sweep")
        subprocess.run(["go", "build", "-o", self.sweep, "./cmd/sweep"], cwd=ROOT, check=True)

    def measure(self, *args: str) -> Usage:
        # Through GNU time: a child of this process would inherit its peak memory.
        began, report = time.perf_counter(), self.folder / "time.txt"
        command = ["/usr/bin/time", "-o", str(report), "-f", "%U %S %M", self.sweep, *args]
        subprocess.run(command, check=True, capture_output=True)
        wall_s = time.perf_counter() - began
        user_s, system_s, peak_kib = map(float, report.read_text().split())
        return Usage(user_s + system_s, wall_s, peak_kib * 1024 / 1e6)

    def spec(self, reps: int, params: dict[str, object]) -> str:
        path = self.folder / "spec.json"
        path.write_text(json.dumps({"reps": reps, "params": {"policy": POLICIES, **params}}))
        return str(path)

    def run(self, reps: int, workers: int = 1, **params: object) -> Usage:
        """Measures the whole process, with its summary and report."""
        results, summary = self.folder / "results", self.folder / "summary.csv"
        usage = self.measure("run", self.spec(reps, params), "-j", str(workers), "-o", str(results))
        self.measure("export", str(results), "--summary", "-o", str(summary))
        shutil.rmtree(results)
        with summary.open(newline="") as file:
            jobs = sum(reps * float(row["jobs_released_mean"]) for row in csv.DictReader(file))
        return Usage(usage.cpu_s, usage.wall_s, usage.peak_mb, jobs)

    def jobs_per_s(self, reps: int, **params: object) -> float:
        usage = self.run(reps, 1, **params)
        return usage.jobs / usage.cpu_s

    def task_sets(self, count: int) -> list[list[Task]]:
        sets = []
        for rep in range(count):
            path = self.folder / f"set{rep}.csv"
            self.measure("sim", "--rep", str(rep), "--write-tasks", str(path))
            with path.open(newline="") as file:
                times = [(float(row["period_ms"]), float(row["wcet_ms"])) for row in csv.DictReader(file)]
            sets.append([Task(period, wcet, period, 0, wcet / 2) for period, wcet in times])
        return sets


def simso_jobs_per_s(sets: list[list[Task]]) -> float:
    runs = [run_simso(tasks, 2, "worst fit", 10_000) for tasks in sets]
    return sum(len(finishes) for finishes, _ in runs) / sum(seconds for _, seconds in runs)


def go_benchmark(package: str, name: str, unit: str, cpus: int = 1) -> float:
    command = ["go", "test", "-pgo=cmd/sweep/default.pgo", package, "-run=^$", f"-bench={name}", f"-cpu={cpus}"]
    out = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout
    return float(re.findall(rf"(\S+) {unit}", out)[0])


def compare(what: str, unit: str, above: Callable[[], float], below: Callable[[], float], pairs: int = PAIRS) -> None:
    measured = [(above(), below()) for _ in range(pairs)]
    ratios = [a / b for a, b in measured]
    a, b = (statistics.median(side) for side in zip(*measured, strict=True))
    spread = f"{min(ratios):.4g} to {max(ratios):.4g}"
    print(f"{what}: {statistics.median(ratios):.4g} ({spread}); {a:.4g} and {b:.4g} {unit}", flush=True)


def speed(bench: Bench) -> None:
    sets, files = bench.task_sets(5), str(bench.folder / "set*.csv")
    compare("over SimSo", "jobs/s", lambda: bench.jobs_per_s(500, task_file=files), lambda: simso_jobs_per_s(sets))
    compare(
        "over the reference simulator",
        "jobs/s",
        lambda: 1e9 / go_benchmark("./engine", "Engine/cores=2/tasks=20$", "ns/job"),
        lambda: 1e9 / go_benchmark("./engine", "Reference", "ns/job"),
    )
    compare(
        "over the event loop alone",
        "jobs/s",
        lambda: 1e9 / go_benchmark("./engine", "Engine/cores=2/tasks=20$", "ns/job"),
        lambda: 1e9 / go_benchmark("./engine", "EventLoop", "ns/job"),
    )
    variants: list[tuple[str, int, dict[str, object]]] = [
        ("with 2,000 tasks", 20, {"tasks": 2000}),
        ("with 200 tasks on 16 cores", 200, {"cores": 16, "tasks": 200}),
        ("at utilization 0.7", 1500, {"utilization": 0.7}),
        ("under la-hybrid", 1000, {"policy": "la-hybrid"}),
    ]
    for what, reps, params in variants:

        def cost(reps: int = reps, params: dict[str, object] = params) -> float:
            return 1e9 / bench.jobs_per_s(reps, **params)

        compare(f"cost of a job {what}, over the default", "ns", cost, lambda: 1e9 / bench.jobs_per_s(2000))
    compare("two workers over one", "s", lambda: bench.run(3000, 1).wall_s, lambda: bench.run(3000, 2).wall_s)


def serial_share(bench: Bench) -> None:
    def rate(name: str, cpus: int) -> float:
        return statistics.median(go_benchmark("./sweep", name, "runs/s", cpus) for _ in range(3))

    print(f"runs a second into Parquet, model that does nothing: {rate('Store/nothing', os.cpu_count() or 1):.3g}")
    # On one CPU the time includes the workers' share, so it bounds the serial one.
    store_us, summary_us = 1e6 / rate("Store/noise", 1), 1e6 / rate("Summarize", 1)
    run_us = 1e6 * bench.run(2000).cpu_s / 6000
    print(f"a default run takes {run_us:.0f} us, storing it at most {store_us:.2f} us, summarizing it {summary_us:.2f} us")
    print(f"the writer binds at {run_us / store_us:.0f} workers, and the summary doubles the time at {run_us / summary_us:.0f}")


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


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        speed(bench)
        serial_share(bench)
        scale(bench)


if __name__ == "__main__":
    main()
