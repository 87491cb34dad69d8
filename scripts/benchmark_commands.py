"""Measures how quickly a sweep gets through runs that do nothing, in a few minutes.

python scripts/benchmark_commands.py [launchers] [grids] [--runs N] [--pairs N]

It needs requirements-dev.txt, GNU parallel, gcc and an idle machine. The two sides of each ratio are measured in turn,
several times, and the median of those ratios is printed. Each time is that of a whole command, which for a sweep
includes storing and summarizing its rows, but no report.
"""

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from stopwatch import PAIRS, ROOT, Bench, compare

WORKER_COUNTS = sorted({1, len(os.sched_getaffinity(0))})
# With its full path, echo is a process of its own even for GNU parallel, which hands each command to a shell.
ECHO = "/bin/echo"

PYTHON_MODEL = """
import rtsweep
def nothing(seed: int, x: int = 0) -> float: return 0.0
rtsweep.serve(nothing)
"""

C_MODEL = r"""
#include <stdio.h>
int main(void) {
  char request[256];
  puts("{\"name\": \"nothing\", \"params\": [{\"name\": \"x\", \"type\": \"int\"}], \"metrics\": [{\"name\": \"y\"}]}");
  while (fflush(stdout) == 0 && fgets(request, sizeof request, stdin) != NULL) puts("{\"y\": 0}");
}
"""


def sweep_rate(bench: Bench, spec: dict[str, object], runs: int, workers: int, model_flag: str) -> float:
    spec_file, results = bench.folder / "spec.json", bench.folder / "results"
    spec_file.write_text(json.dumps(spec))
    usage = bench.measure("run", str(spec_file), "-j", str(workers), "-o", str(results), "--no-report", model_flag)
    stored = json.loads(subprocess.check_output([bench.sweep, "status", results, "--json"]))["done"]
    if stored != runs:
        sys.exit(f"the sweep has stored {stored} rows, and not {runs}")
    shutil.rmtree(results)
    return runs / usage.wall_s


def launcher_rate(bench: Bench, launcher: list[str], runs: int) -> float:
    """Times a launcher that reads one number a line. What its commands print goes to a file."""
    numbers = "".join(f"{number}\n" for number in range(runs))
    printed = bench.folder / "printed.txt"
    with printed.open("w") as file:
        began = time.perf_counter()
        subprocess.run([*launcher, ECHO, "value={}"], input=numbers, text=True, stdout=file, check=True)
        wall_s = time.perf_counter() - began
    values = printed.read_text().count("value=")
    if values != runs:
        sys.exit(f"{launcher[0]} has printed {values} values, and not {runs}")
    return runs / wall_s


def launchers(bench: Bench, pairs: int, runs: int = 5000) -> None:
    for workers in WORKER_COUNTS:
        ours = partial(sweep_rate, bench, {"reps": runs}, runs, workers, f"--command={ECHO} value={{rep}}")
        for launcher in (["parallel", "-j", str(workers)], ["xargs", "-P", str(workers), "-I{}"]):
            what = f"--command on {runs} runs of echo, over {shlex.join(launcher[:3])}"
            compare(what, "runs/s", ours, partial(launcher_rate, bench, launcher, runs), pairs)


def grids(bench: Bench, pairs: int, runs: int = 100_000) -> None:
    script, compiled = bench.folder / "model.py", bench.folder / "model"
    script.write_text(PYTHON_MODEL)
    os.environ["PYTHONPATH"] = str(ROOT / "scripts/python")
    subprocess.run(["gcc", "-O2", "-o", compiled, "-x", "c", "-"], input=C_MODEL, text=True, check=True)
    grid = {"reps": 1, "params": {"x": {"from": 1, "to": runs, "step": 1}}}
    point = {"reps": runs, "params": {"x": 1}}
    for language, words in [("Python", [sys.executable, str(script)]), ("C", [str(compiled)])]:
        for workers in WORKER_COUNTS:
            rate = partial(sweep_rate, bench, runs=runs, workers=workers, model_flag="--program=" + shlex.join(words))
            what = f"--program in {language} with -j {workers}, {runs} points over {runs} reps"
            compare(what, "runs/s", partial(rate, grid), partial(rate, point), pairs)


def main() -> None:
    sections = {section.__name__: section for section in (launchers, grids)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sections", nargs="*", help="what to measure; all by default")
    parser.add_argument("--runs", type=int, help="the runs of each command; each section has its own default")
    parser.add_argument("--pairs", type=int, default=PAIRS, help="how often each ratio is measured")
    args = parser.parse_args()
    if not set(args.sections) <= set(sections):
        parser.error(f"the sections are {' and '.join(sections)}")
    size = {"runs": args.runs} if args.runs else {}
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        for name in args.sections or sections:
            sections[name](bench, args.pairs, **size)


if __name__ == "__main__":
    main()
