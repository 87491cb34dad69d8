"""Performs a single run."""

import functools
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rtsweep._arguments import PathLike, Program, flags, model_flags, settings
from rtsweep._command import SweepError, call
from rtsweep._display import FIGURE_ENDINGS, Figure
from rtsweep._frames import consume, scratch_file

if TYPE_CHECKING:
    import pandas


class Run:
    """A single run, with its `row`. Its trace and its chart are made on first use, by performing the run again."""

    def __init__(self, args: list[str], window_ms: tuple[float, float] | None) -> None:
        self._args = ["sim", *args]
        self._window = window_ms and f"{window_ms[0]}:{window_ms[1]}"
        self._cwd = Path.cwd()
        self.row: dict[str, Any] = json.loads(call([*self._args, "--json"]))

    def __repr__(self) -> str:
        return f"Run({ {name: value for name, value in self.row.items() if value is not None} })"

    def _write(self, flag: str, ending: str, **options: Any) -> Path:
        path = scratch_file(ending)
        row = json.loads(call([*self._args, *flags(**{flag: path}, **options, json=True)], quiet=True, cwd=self._cwd))
        if row != self.row:
            raise SweepError("the run no longer gives its row, so one of its files has changed; perform it again")
        return path

    @functools.cached_property
    def trace(self) -> "pandas.DataFrame":
        """The intervals and the moments of the schedule."""
        frame: pandas.DataFrame = consume(self._write("trace", ".parquet"), "pandas")
        return frame

    @functools.cached_property
    def gantt(self) -> Figure:
        """The chart of the schedule."""
        content = {end: self._write("gantt", end, window=self._window).read_bytes() for end in FIGURE_ENDINGS}
        return Figure("gantt", content)


def sim(
    task_file: PathLike | None = None,
    *,
    seed: int | None = None,
    rep: int = 0,
    window_ms: tuple[float, float] | None = None,
    program: Program | None = None,
    command: Program | None = None,
    in_run_dir: bool | None = None,
    cpus_per_run: int | None = None,
    **params: Any,
) -> Run:
    """Performs one run with the given parameters. `window_ms` is the stretch of time that its chart shows.

    With a `command`, the first argument may be the file of a spec, for its outputs and templates.
    """
    if program is not None:
        # These keywords are for a command. A program may have parameters with the same names.
        named = {"command": command, "in_run_dir": in_run_dir, "cpus_per_run": cpus_per_run}
        params |= {name: value for name, value in named.items() if value is not None}
        command = in_run_dir = cpus_per_run = None
    source = [] if task_file is None else [str(Path(task_file).absolute())]
    model = model_flags(program, command, in_run_dir, cpus_per_run, run_timeout_s=None)
    return Run([*source, *flags(seed=seed, rep=rep), *settings(params), *model], window_ms)
