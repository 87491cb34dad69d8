"""Reading a results folder."""

import json
from pathlib import Path
from typing import Any

from rtsweep._arguments import PathLike, Program, flags, model_flags, settings
from rtsweep._command import BadInput, SweepError
from rtsweep._display import FIGURE_ENDINGS, Figure, Report
from rtsweep._sim import Run
from rtsweep._tables import Tables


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


class Results(Tables):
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
        super().__init__(folder)
        self._model_flags = model_flags(program, command, in_run_dir, cpus_per_run, run_timeout_s)

    def __repr__(self) -> str:
        return f"rtsweep.open({str(self.path)!r})"

    def __str__(self) -> str:
        """The tables that the command prints."""
        return self._call("summary")

    def files(self, *, study: str | None = None, rep: int = 0, **params: Any) -> Path:
        """Returns the folder of the files that a command's run has kept. The arguments must single the run out."""
        return Path(self._call("files", *flags(study=study, rep=rep), *settings(params)).removesuffix("\n"))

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
