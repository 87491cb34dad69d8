"""Performs a single run, and shrinks one."""

import dataclasses
import functools
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rtsweep._arguments import PathLike, flags
from rtsweep._command import BadInput, Listener, SweepError
from rtsweep._figures import FIGURE_ENDINGS, Figure
from rtsweep._frames import consume, from_rows, scratch_file
from rtsweep._model import Command, Model, Program
from rtsweep._request import Request
from rtsweep._shrunk import Shrunk

if TYPE_CHECKING:
    import pandas


class Run:
    """A single run, with its `row`. Everything else is made on first use, by performing the run again."""

    def __init__(
        self,
        args: list[str],
        window_ms: tuple[float, float] | None,
        request: Request | None = None,
        *,
        quiet: bool = False,
    ) -> None:
        self._request = request or Request(None)
        self._args = args
        self._window = window_ms and f"{window_ms[0]}:{window_ms[1]}"
        printed = self._request.send("sim", *args, "--json", listener=Listener(quiet=quiet))
        self.row: dict[str, Any] = json.loads(printed)

    def __repr__(self) -> str:
        return f"Run({ {name: value for name, value in self.row.items() if value is not None} })"

    def _again(self, **options: Any) -> Any:
        """Performs the run with more flags. It returns the rows of the tasks, if those were asked for."""
        printed = self._request.send("sim", *self._args, *flags(**options, json=True), listener=Listener(quiet=True))
        row = json.loads(printed)
        per_task = row.pop("per_task", None)
        if row != self.row:
            raise SweepError("the run no longer gives its row, so one of its files has changed; perform it again")
        return per_task

    def _write(self, flag: str, ending: str, **options: Any) -> Path:
        path = scratch_file(ending)
        self._again(**{flag: path}, **options)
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

    @functools.cached_property
    def per_task(self) -> "pandas.DataFrame":
        """Each task's jobs, misses and response times, and the bound that the test gives it."""
        frame: pandas.DataFrame = from_rows(self._again(per_task=True), "pandas")
        return frame.astype({name: float for name in frame.columns if name.endswith("_ms")})

    def write_tasks(self, path: PathLike) -> None:
        """Writes the run's task set as a CSV file, which can be a `task_file`."""
        self._again(write_tasks=Path(path).absolute())

    def write_trace(self, path: PathLike) -> None:
        """Writes the trace as .parquet, .arrow or .csv, or as .json for Perfetto."""
        self._again(trace=Path(path).absolute())

    def shrink(
        self, while_: str, out: PathLike | None = None, *, window_ms: tuple[float, float] | None = None
    ) -> Shrunk:
        """Makes a small counter-example of this run, as `rtsweep.shrink` does."""
        return shrink_run(self._args, self._request, while_, out, window_ms)


def sim(
    task_file: Any = None,
    *,
    seed: int | None = None,
    rep: int = 0,
    study: str | None = None,
    window_ms: tuple[float, float] | None = None,
    program: Program | None = None,
    command: Command | None = None,
    in_run_dir: bool | None = None,
    cpus_per_run: int | None = None,
    run_timeout_s: float | None = None,
    **params: Any,
) -> Run:
    """Performs one run with the given parameters. `window_ms` is the stretch of time that its chart shows.

    `task_file` is a path or a frame. With a `command`, it may be the file of a spec, for its outputs and templates,
    and `study` then chooses among the spec's studies.
    """
    if program is not None:
        # These keywords are for a command. A program may have parameters with the same names.
        named = {"command": command, "in_run_dir": in_run_dir, "cpus_per_run": cpus_per_run}
        params |= {name: value for name, value in named.items() if value is not None}
        command = in_run_dir = cpus_per_run = None
        if run_timeout_s is not None and Model(program).takes("run_timeout_s"):
            params["run_timeout_s"], run_timeout_s = run_timeout_s, None
    source, params = with_task_file(task_file, params)
    request = Request(None, params, seed=seed, model=Model(program, command, in_run_dir, cpus_per_run, run_timeout_s))
    return Run([*source, *flags(study=study, rep=rep)], window_ms, request)


def shrink(
    task_file: Any = None,
    *,
    while_: str,
    out: PathLike | None = None,
    seed: int | None = None,
    rep: int = 0,
    study: str | None = None,
    window_ms: tuple[float, float] | None = None,
    **params: Any,
) -> Shrunk:
    """Looks for the fewest tasks, with the roundest numbers, of which the formula `while_` is still true.

    The run to start from is chosen as for `sim`. The tasks are written to the CSV file `out`, or to a temporary one.
    """
    source, params = with_task_file(task_file, params)
    args = [*source, *flags(study=study, rep=rep)]
    return shrink_run(args, Request(None, params, seed=seed), while_, out, window_ms)


def with_task_file(task_file: Any, params: dict[str, Any]) -> tuple[list[str], dict[str, Any]]:
    """Returns the command's argument and its parameters. A path is the argument, and a frame is a parameter."""
    if isinstance(task_file, str | os.PathLike):
        return [str(Path(task_file).absolute())], params
    return [], params if task_file is None else params | {"task_file": task_file}


def shrink_run(
    args: list[str], request: Request, while_: str, out: PathLike | None, window_ms: tuple[float, float] | None
) -> Shrunk:
    if not isinstance(while_, str):
        raise BadInput('while_ takes a formula as a text, such as "deadline_misses > 0"')
    if not request.model.is_built_in:
        raise BadInput("only a run of the built-in simulator has tasks to shrink")
    path = scratch_file(".csv") if out is None else Path(out).absolute()
    found = json.loads(request.send("shrink", *args, f"--while={while_}", *flags(output=path, json=True)))
    # Those arguments have all the settings of the shrunk run. Its horizon is short on purpose, so a note would mislead.
    found["run"] = Run(found["args"][1:], window_ms, request.without_flags(), quiet=True)
    return Shrunk(**{field.name: found[field.name] for field in dataclasses.fields(Shrunk)})
