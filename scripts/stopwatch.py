"""Times the sweep command, and compares things side by side. It needs Linux, Go and GNU time."""

import csv
import json
import re
import shutil
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from peer import Task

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
        # GNU time starts the command, because a direct child of this process would inherit its peak
        # memory.
        report = self.folder / "time.txt"
        began = time.perf_counter()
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

    def task_sets(self, count: int, exec_ratio: float, *settings: str) -> list[list[Task]]:
        """Writes generated sets as set0.csv and so on, and returns them."""
        sets = []
        for rep in range(count):
            path = self.folder / f"set{rep}.csv"
            self.measure("sim", "--rep", str(rep), "--write-tasks", str(path), *(f"--set={text}" for text in settings))
            with path.open(newline="") as file:
                times = [(float(row["period_ms"]), float(row["wcet_ms"])) for row in csv.DictReader(file)]
            sets.append([Task(period, wcet, period, 0, wcet * exec_ratio) for period, wcet in times])
        return sets


def go_benchmark(package: str, name: str, unit: str, cpus: int = 1) -> float:
    command = ["go", "test", "-pgo=cmd/sweep/default.pgo", package, "-run=^$", f"-bench={name}", f"-cpu={cpus}"]
    out = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout
    return float(re.findall(rf"(\S+) {unit}", out)[0])


def compare(what: str, unit: str, above: Callable[[], float], below: Callable[[], float], pairs: int = PAIRS) -> None:
    """Measures two things in turn, several times. It prints the median and the range of above / below."""
    measured = [(above(), below()) for _ in range(pairs)]
    ratios = [a / b for a, b in measured]
    a, b = (statistics.median(side) for side in zip(*measured, strict=True))
    spread = f"{min(ratios):.4g} to {max(ratios):.4g}"
    print(f"{what}: {statistics.median(ratios):.4g} ({spread}); {a:.4g} and {b:.4g} {unit}", flush=True)
