"""Sweeps a program that fails at 1% of its runs, kills the sweep on the way, and checks what is left.

python scripts/soak.py SWEEP RUNS [program] [command]

SWEEP is the executable, and RUNS a multiple of 100. It needs Linux, gcc and pyarrow. The program is faulty.c, which
says which runs fail, and how. For --program and then for --command, the steps are:

1. Sweep the mended program into a folder of its own. That gives the rows to expect.
2. Start a sweep of the faulty program five times, and kill -9 it each time, twice together with its janitor.
3. Let it run to its end. It must store the healthy runs, and list the others.
4. Mend the program, and run once more. That must try the failed runs, and give the rows of step 1.

No step may leave a process or a scratch folder. The exception is a sweep that has lost its janitor, after which the
next sweep must clean up.
"""

import csv
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow.parquet

SOURCE = Path(__file__).resolve().with_name("faulty.c")
# These four describe faulty.c.
CELLS = 100
CAUSES = ["exit", "signal", "timeout", "bad-answer"]
LOG_LINE_BYTES = 6
HANGING_CHILD = "hanging-child"

MODELS = {"program": "./faulty", "command": "./faulty {dir}/run.txt"}
# The limit is over a thousand times as long as a healthy run, so that a busy machine causes no timeout. A hang holds up
# its worker for all that time, which is why there are far more workers than CPUs.
RUN_TIMEOUT_S = 5
WORKERS = 32
# For each kill, whether the janitor is killed too.
KILLS = [False, False, True, False, True]
# The time that a janitor gets to clean up.
JANITOR_PATIENCE_S = 10
# Before it adds to a folder, a sweep replays up to this many stored runs.
REPLAYED_RUNS = 3


class Run(NamedTuple):
    cell: int
    rep: int
    value: int

    def fails(self) -> bool:
        return (self.cell + self.value) % CELLS == 0

    def cause(self) -> str:
        return CAUSES[self.cell % len(CAUSES)]


def run_of(row: dict[str, Any]) -> Run:
    return Run(int(row["cell"]), int(row["rep"]), int(float(row["value"])))


def failed_run_of(record: dict[str, Any]) -> Run:
    """Takes the value from the run's last words, which shows that the message has the stderr of this very run."""
    last_words = re.search(r"failing to say (\d+)", record["message"])
    return run_of(record | {"value": last_words[1] if last_words else -1})


def require(holds: bool, complaint: str) -> None:
    if not holds:
        sys.exit(f"soak: {complaint}")


def require_same(what: str, got: Iterable[object], want: Iterable[object]) -> None:
    """Compares two lists in any order. An item that stands twice is a difference."""
    got_counts, want_counts = Counter(got), Counter(want)
    extra, missing = list(got_counts - want_counts), list(want_counts - got_counts)
    require(not extra and not missing, f"{what}: {len(extra)} extra {extra[:3]}, {len(missing)} missing {missing[:3]}")


def happens_within(limit_s: float, has_happened: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + limit_s
    while not has_happened():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.005)
    return True


class Site:
    """A folder to sweep in. Its sweeps have a TMPDIR of their own, by which their processes are known too."""

    def __init__(self, executable: Path, folder: Path, flag: str, runs: int) -> None:
        self.executable = executable
        self.folder = folder
        self.model = [f"--{flag}", MODELS[flag]]
        self.temporary = folder / "tmp"
        self.log = folder / "attempts.txt"
        self.env = os.environ | {"TMPDIR": str(self.temporary), "FAULTY_LOG": str(self.log)}
        self.temporary.mkdir()
        spec: dict[str, object] = {"reps": runs // CELLS, "params": {"cell": list(range(CELLS))}}
        if flag == "command":
            (folder / "run.txt").write_text("{cell} {seed}\n")
            spec["templates"] = ["run.txt"]
        (folder / "spec.json").write_text(json.dumps(spec))

    def compile(self, mended: bool) -> None:
        """Replaces the program, and empties its log."""
        subprocess.run(["gcc", "-O", f"-DMENDED={int(mended)}", "-o", self.folder / "faulty", SOURCE], check=True)
        self.log.write_text("")

    def run_args(self, results: str) -> list[str]:
        # Checkpoints come so often that a kill is likely to meet one.
        limits = [f"--workers={WORKERS}", f"--run-timeout={RUN_TIMEOUT_S}s", "--checkpoint=100ms"]
        return ["run", "spec.json", "-o", results, "--keep-going", "--no-report", "--json", *limits, *self.model]

    def start(self, *args: str) -> subprocess.Popen[bytes]:
        return subprocess.Popen([self.executable, *args], cwd=self.folder, env=self.env, stderr=subprocess.DEVNULL)

    def call(self, *args: str, exit_code: int = 0) -> str:
        ended = subprocess.run([self.executable, *args], cwd=self.folder, env=self.env, capture_output=True, text=True)
        require(ended.returncode == exit_code, f"{args} exits with {ended.returncode}, not {exit_code}\n{ended.stderr}")
        return ended.stdout

    def ask(self, *args: str) -> Any:
        return json.loads(self.call(*args, "--json"))

    def export(self, results: str, *flags: str) -> list[dict[str, str]]:
        self.call("export", results, "-o", "rows.csv", *flags)
        with (self.folder / "rows.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    def parquet_rows(self, folder: str) -> list[dict[str, Any]]:
        """Reads the files as they are. The sweep's own commands would pass over a record that no longer holds."""
        files = (self.folder / folder).glob("*.parquet")
        return [row for file in files for row in pyarrow.parquet.ParquetFile(file).read().to_pylist()]

    def processes(self) -> dict[int, str]:
        """Returns the name of each living process that a sweep of this site has started, or that is such a sweep."""
        mark = f"TMPDIR={self.temporary}".encode()
        names = {}
        for entry in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):  # It has ended meanwhile, or is another user's.
                if mark in (entry / "environ").read_bytes().split(b"\0"):
                    is_janitor = b"--rtsweep-janitor" in (entry / "cmdline").read_bytes()
                    names[int(entry.name)] = "janitor" if is_janitor else (entry / "comm").read_text().strip()
        return names

    def leftovers(self) -> list[str]:
        return [*self.processes().values(), *map(str, self.temporary.iterdir())]

    def require_tidy(self, when: str, patience_s: float = 0) -> None:
        is_tidy = happens_within(patience_s, lambda: not self.leftovers())
        require(is_tidy, f"{when}, these are left: {self.leftovers()}")

    def kill_all(self) -> None:
        for pid in self.processes():
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)


def sweep_cleanly(site: Site, runs: int) -> list[dict[str, str]]:
    site.compile(mended=True)
    site.call(*site.run_args("clean"))
    site.require_tidy("after a clean sweep")
    rows = site.export("clean")
    require(len(rows) == runs, f"a clean sweep has {len(rows)} rows")
    require(all(run.value // 1000 == run.cell for run in map(run_of, rows)), "a clean sweep has a wrong value")
    return rows


def start_and_kill(site: Site, attempts: int, with_janitor: bool) -> int:
    """Kills a sweep while a run hangs, once the log has so many attempts. It returns the number of stored runs."""
    orphans = site.processes()
    sweep = site.start(*site.run_args("results"))

    def is_due() -> bool:
        require(sweep.poll() is None, f"the sweep has exited with {sweep.returncode} before it could be killed")
        return (
            site.log.stat().st_size >= attempts * LOG_LINE_BYTES
            and any(site.folder.glob("results/runs/part-*"))
            and any(name == HANGING_CHILD and pid not in orphans for pid, name in site.processes().items())
        )

    require(happens_within(3600, is_due), "the sweep is stuck")
    if with_janitor:
        (janitor,) = (pid for pid, name in site.processes().items() if name == "janitor")
        os.kill(janitor, signal.SIGKILL)
    sweep.kill()
    require(sweep.wait() == -signal.SIGKILL, "the sweep has ended by itself")
    killed_at = time.monotonic()
    if with_janitor:
        # Unless something is left now, the next check would show nothing about the next sweep.
        children = list(site.processes().values()).count(HANGING_CHILD)
        require(children > 0 and any(site.temporary.iterdir()), "nothing is left for the next sweep to clean up")
        aftermath = f"its janitor too, which leaves a scratch folder and {children} hanging"
    else:
        site.require_tidy(f"{JANITOR_PATIENCE_S} s after kill -9", JANITOR_PATIENCE_S)
        aftermath = f"nothing is left after {time.monotonic() - killed_at:.2f} s"
    status = site.ask("status", "results")
    print(f"  killed with {status['done']} runs stored and {status['failed']} failed; {aftermath}", flush=True)
    return int(status["done"])


def finish_faulty(site: Site, healthy: list[Run], failing: list[Run]) -> None:
    outcome = json.loads(site.call(*site.run_args("results"), exit_code=1))
    site.require_tidy("after the sweep with failures")

    stored = [run_of(row) for row in site.parquet_rows("results/runs")]
    require_same("runs/", stored, healthy)
    causes = [(run, run.cause()) for run in failing]
    listed = [failure | failure["params"] for failure in site.ask("failures", "results")]
    for what, records in [("failures --json", listed), ("failures/", site.parquet_rows("results/failures"))]:
        require_same(what, [(failed_run_of(record), record["cause"]) for record in records], causes)
    for counts in (outcome, site.ask("status", "results")):
        require((counts["done"], counts["failed"]) == (len(healthy), len(failing)), f"wrong counts: {counts}")
    by_cause = ", ".join(f"{count} {cause}" for cause, count in Counter(run.cause() for run in failing).items())
    print(f"  {len(stored)} runs are stored, and {len(listed)} are listed: {by_cause}", flush=True)


def finish_mended(site: Site, failing: list[Run], clean_rows: list[dict[str, str]]) -> None:
    site.compile(mended=True)
    outcome = json.loads(site.call(*site.run_args("results")))
    site.require_tidy("after the mended sweep")

    tried = [int(value) for value in site.log.read_text().split()]
    due = [run.value for run in failing]
    require_same("the failed runs that were tried again", [value for value in tried if value in due], due)
    replayed = len(tried) - len(due)
    require(replayed <= REPLAYED_RUNS, f"{replayed} stored runs were tried again")
    require(outcome["new"] == len(due), f"wrong counts: {outcome}")
    require(site.export("results") == clean_rows, "the rows differ from those of a clean sweep")
    require(not site.ask("failures", "results"), "failures are still listed")
    require(not site.parquet_rows("results/failures"), "failures/ still has records")
    print(f"  mended, it tries those {len(due)}, replays {replayed}, and has the rows of a clean sweep", flush=True)


def soak(site: Site, runs: int) -> None:
    clean_rows = sweep_cleanly(site, runs)
    healthy = [run for run in map(run_of, clean_rows) if not run.fails()]
    failing = [run for run in map(run_of, clean_rows) if run.fails()]
    require(len(failing) * 100 == runs, f"{len(failing)} runs are to fail, which is not 1%")
    require({run.cause() for run in failing} == set(CAUSES), "so few runs do not fail in every way; ask for more")

    site.compile(mended=False)
    stride = runs // (len(KILLS) + 1)
    stored = [start_and_kill(site, stride * count, with_janitor) for count, with_janitor in enumerate(KILLS, 1)]
    require(stored == sorted(stored), f"stored runs were lost: {stored}")
    require(stored[0] < len(healthy), "even the first kill came after the last healthy run")
    finish_faulty(site, healthy, failing)
    finish_mended(site, failing, clean_rows)
    if "--command" in site.model:
        with_costs = [run_of(row) for row in site.export("results", "--costs") if row["wall_s"]]
        require_same("the runs with costs", with_costs, healthy + failing)


def main() -> None:
    if len(sys.argv) < 3 or not sys.argv[2].isdecimal() or not set(sys.argv[3:]) <= set(MODELS):
        sys.exit(__doc__)
    executable, runs = Path(sys.argv[1]).resolve(), int(sys.argv[2])
    require(runs > 0 and runs % CELLS == 0, f"RUNS is {runs}; it must be a multiple of {CELLS}, such as 3000")
    for flag in sys.argv[3:] or MODELS:
        print(f"--{flag}, {runs} runs:", flush=True)
        began = time.monotonic()
        with tempfile.TemporaryDirectory() as folder:
            site = Site(executable, Path(folder), flag, runs)
            try:
                soak(site, runs)
            finally:
                site.kill_all()  # A failed check may leave some.
        print(f"  passed in {time.monotonic() - began:.0f} s", flush=True)


if __name__ == "__main__":
    main()
