"""Reading a results folder."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from rtsweep._arguments import PathLike, Program, flags, model_flags, settings
from rtsweep._command import BadInput, SweepError, call
from rtsweep._display import FIGURE_ENDINGS, Figure, Report
from rtsweep._failures import failure_table
from rtsweep._frames import Library, consume, frame_of, from_rows, scan, scratch_file
from rtsweep._sim import Run

if TYPE_CHECKING:
    import pandas
    import polars

Metrics = str | Sequence[str] | None


def open(
    folder: PathLike,
    *,
    program: Program | None = None,
    command: Program | None = None,
    in_run_dir: bool = False,
    cpus_per_run: int | None = None,
    run_timeout_s: float | None = None,
) -> "Results":
    """Checks a results folder, and opens it.

    If a program or a command made the runs, only `verify` and `sim` need it again. They take it from these arguments,
    and never from the folder, so that opening someone else's results cannot run their code.
    """
    results = Results(
        folder, program, command=command, in_run_dir=in_run_dir, cpus_per_run=cpus_per_run, run_timeout_s=run_timeout_s
    )
    results.status()
    return results


class Results:
    """A results folder. Nothing is cached, so each method sees the folder as it is at the time of the call."""

    def __init__(
        self,
        folder: PathLike,
        program: Program | None = None,
        *,
        command: Program | None = None,
        in_run_dir: bool = False,
        cpus_per_run: int | None = None,
        run_timeout_s: float | None = None,
    ) -> None:
        self.path = Path(folder).absolute()
        self._model_flags = model_flags(program, command, in_run_dir, cpus_per_run, run_timeout_s)

    def __repr__(self) -> str:
        return f"rtsweep.open({str(self.path)!r})"

    def __str__(self) -> str:
        """The tables that the command prints."""
        return self._call("summary")

    def _call(self, command: str, *args: str) -> str:
        return call([command, str(self.path), *args])

    def _export(self, **options: Any) -> Path:
        path = scratch_file(".parquet")
        self._call("export", *flags(output=path, **options))
        return path

    def _manifest(self) -> Any:
        return json.loads((self.path / "manifest.json").read_bytes())

    @property
    def notes(self) -> list[str]:
        """What was assumed, ignored or replaced in the spec and its files."""
        return list(self._manifest().get("notes", []))

    def status(self) -> dict[str, Any]:
        """Returns the runs `done` and `failed` of the `total`, and the `gaps`. It raises if a part is damaged."""
        return dict(json.loads(self._call("status", "--json")))

    @overload
    def runs(
        self, library: Literal["pandas"] = ..., *, lazy: Literal[False] = ..., costs: bool = ...
    ) -> "pandas.DataFrame": ...
    @overload
    def runs(
        self, library: Literal["polars"], *, lazy: Literal[False] = ..., costs: bool = ...
    ) -> "polars.DataFrame": ...
    @overload
    def runs(
        self, library: Literal["polars"] = ..., *, lazy: Literal[True], costs: bool = ...
    ) -> "polars.LazyFrame": ...
    def runs(self, library: Library = "pandas", *, lazy: bool = False, costs: bool = False) -> Any:
        """Returns one row for each run, sorted by point and rep. With `lazy`, it is a polars frame in any order.

        `costs` adds `wall_s`, `cpu_s`, `peak_memory_mb` and `host`, which are measured for the runs of a command.
        """
        if not lazy:
            return consume(self._export(costs=costs), library)
        if costs or self._manifest().get("derived"):
            return scan([self._export(costs=costs)])
        self.status()
        return scan(sorted((self.path / "runs").glob("[!.]*.parquet")))

    @overload
    def failures(self, library: Literal["pandas"] = ...) -> "pandas.DataFrame": ...
    @overload
    def failures(self, library: Literal["polars"]) -> "polars.DataFrame": ...
    def failures(self, library: Library = "pandas") -> Any:
        """Returns one row for each failed run, with its `cause`, its `message`, and a `command` that replays it."""
        failures = json.loads(self._call("failures", "--json"))
        return frame_of(failure_table(failures, self._manifest()), library)

    def files(self, *, study: str | None = None, rep: int = 0, **params: Any) -> Path:
        """Returns the folder of the files that a command's run has kept. The arguments must single the run out."""
        return Path(self._call("files", *flags(study=study, rep=rep), *settings(params)).removesuffix("\n"))

    @overload
    def paired(
        self, y: Metrics = ..., library: Literal["pandas"] = ..., *, lazy: Literal[False] = ...
    ) -> "pandas.DataFrame": ...
    @overload
    def paired(
        self, y: Metrics = ..., *, library: Literal["polars"], lazy: Literal[False] = ...
    ) -> "polars.DataFrame": ...
    @overload
    def paired(
        self, y: Metrics = ..., library: Literal["polars"] = ..., *, lazy: Literal[True]
    ) -> "polars.LazyFrame": ...
    def paired(self, y: Metrics = None, library: Library = "pandas", *, lazy: bool = False) -> Any:
        """Returns the runs with their `point` and their ratios to the baseline.

        `y` names more ratios to add, such as "wakeups_ratio".
        """
        path = self._export(paired=True, y=y)
        return scan([path]) if lazy else consume(path, library)

    @overload
    def summary(
        self, library: Literal["pandas"] = ..., *, y: Metrics = ..., over: str | None = ...
    ) -> "pandas.DataFrame": ...
    @overload
    def summary(
        self, library: Literal["polars"], *, y: Metrics = ..., over: str | None = ...
    ) -> "polars.DataFrame": ...
    def summary(self, library: Library = "pandas", *, y: Metrics = None, over: str | None = None) -> Any:
        """Returns one row for each point. `y` chooses metrics. `over` pools the points that differ in one parameter."""
        if y is None and over is None:
            return consume(self._export(summary=True), library)
        return from_rows(json.loads(self._call("summary", *flags(y=y, over=over, format="json"))), library)

    def table(self, format: Literal["text", "markdown", "latex"], *, y: Metrics = None, over: str | None = None) -> str:
        """Returns the summary as a table for a paper, with rounded numbers."""
        return self._call("summary", *flags(y=y, over=over, format=format))

    def effects(self, y: str | None = None) -> "pandas.DataFrame":
        """Says which parameters matter for the metric `y`, by their Sobol indices."""
        frame: pandas.DataFrame = from_rows(json.loads(self._call("effects", *flags(y=y, json=True))), "pandas")
        return frame

    def worst(self, y: str | None = None, top: int = 10, *, lowest: bool = False) -> "pandas.DataFrame":
        """Returns the `top` runs with the greatest values of `y`, or with the lowest."""
        rows = json.loads(self._call("worst", *flags(y=y, top=top, lowest=lowest, json=True)))
        frame: pandas.DataFrame = from_rows(rows, "pandas")
        return frame

    def compare(self, other: "Results") -> dict[str, Any]:
        """Says how two folders differ. The key `same` says whether their shared runs have the same bits."""
        try:
            return dict(json.loads(self._call("compare", str(other.path), "--json")))
        except SweepError as error:
            if not error.output:
                raise
            return dict(json.loads(error.output))

    def verify(self, *, all: bool = False) -> None:
        """Simulates a sample of the runs again, or all, and raises unless they have the same bits."""
        self._call("verify", *flags(all=all), *self._model_flags)

    def sim(
        self, *, study: str | None = None, rep: int = 0, window_ms: tuple[float, float] | None = None, **params: Any
    ) -> Run:
        """Performs one of the folder's runs again. The arguments must be enough to single it out."""
        return Run([str(self.path), *flags(study=study, rep=rep), *settings(params), *self._model_flags], window_ms)

    def report(self, *, x: str | None = None, y: str | None = None, series: str | None = None) -> Report:
        """Draws report.html and its figures."""
        self._call("report", *flags(x=x, y=y, series=series))
        return Report(self.path / "report.html")

    def figures(self, *, x: str | None = None, y: str | None = None, series: str | None = None) -> dict[str, Figure]:
        """Draws the report, and returns its figures by name."""
        self.report(x=x, y=y, series=series)
        folder = self.path / "figures"
        names = json.loads((folder / "index.json").read_bytes())["shown"] or []
        contents = {name: {end: (folder / (name + end)).read_bytes() for end in FIGURE_ENDINGS} for name in names}
        return {name: Figure(name, content) for name, content in contents.items()}

    def figure(
        self, name: str = "", *, x: str | None = None, y: str | None = None, series: str | None = None
    ) -> Figure:
        """Returns a figure by its name in the spec, or by its study's name. With no name, it returns the first."""
        figures = self.figures(x=x, y=y, series=series)
        if x or y or series:  # The figures that the spec names ignore these arguments.
            named = {figure["name"] for figure in self._manifest().get("figures", [])}
            figures = {key: figure for key, figure in figures.items() if key not in named}
        for key in [name, *figures]:
            if key in figures and (key == name or not name or key.startswith(name + "-")):
                return figures[key]
        raise BadInput(f"there is no figure {name!r} (there are: {', '.join(figures)})")
