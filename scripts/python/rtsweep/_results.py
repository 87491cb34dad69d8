"""Reading a results folder."""

import html
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rtsweep._arguments import Formula, PathLike, flags, plain, settings
from rtsweep._command import BadInput, SweepError, reworded
from rtsweep._details import Details
from rtsweep._display import Report
from rtsweep._figures import Figure, Series, figure_with, figures_in
from rtsweep._inputs import Inputs
from rtsweep._keys import Spec
from rtsweep._model import Command, Model, Program
from rtsweep._replay import choice_of
from rtsweep._request import Request
from rtsweep._sim import Run
from rtsweep._tables import Tables

# A cell shows the first and the last few points of a sweep that has more than this.
MOST_POINTS_SHOWN = 60


def open(
    folder: PathLike,
    *,
    program: Program | None = None,
    command: Command | None = None,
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


class Results(Tables, Details):
    """A results folder. Nothing is cached, so each method sees the folder as it is at the time of the call."""

    def __init__(
        self,
        folder: PathLike,
        program: Program | None = None,
        *,
        command: Command | None = None,
        in_run_dir: bool = False,
        cpus_per_run: int | None = None,
        run_timeout_s: float | None = None,
    ) -> None:
        super().__init__(folder)
        self._model = Model(program, command, in_run_dir, cpus_per_run, run_timeout_s)

    @classmethod
    def _of(cls, folder: PathLike, model: Model) -> "Results":
        results = cls(folder)
        results._model = model
        return results

    def __repr__(self) -> str:
        return f"rtsweep.open({str(self.path)!r})"

    def __str__(self) -> str:
        """The tables that the command prints."""
        return reworded(self._call("summary"))

    def _repr_html_(self) -> str:
        """A cell shows the brief summary."""
        try:
            summary = self.summary(brief=True)
        except SweepError as error:
            return f"<pre>{html.escape(f'{self!r}: {error}')}</pre>"
        table = summary.to_html(escape=True, index=False, na_rep="", max_rows=MOST_POINTS_SHOWN, border=0)
        points = "1 point" if len(summary) == 1 else f"{len(summary):,} points"
        # These classes keep a notebook from reading the text between two $ as a formula.
        caption = f"<p><code>{html.escape(str(self.path))}</code>: {points}</p>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{caption}{table}</div>'

    def files(self, *, study: str | None = None, rep: int = 0, **params: Any) -> Path:
        """Returns the folder of the files that a command's run has kept. The arguments must single the run out."""
        return Path(self._call("files", *flags(study=study, rep=rep), *settings(params, Inputs())).removesuffix("\n"))

    def compare(self, other: "Results") -> dict[str, Any]:
        """Says how two folders differ. The key `same` says whether their shared runs have the same bits."""
        try:
            return dict(json.loads(self._call("compare", str(other.path), "--json")))
        except SweepError as error:
            if not error.output:
                raise
            return dict(json.loads(error.output))

    def verify(self, *, all: bool = False, workers: int | None = None) -> None:
        """Simulates a sample of the runs again, or all, and raises unless they have the same bits."""
        self._call("verify", *flags(all=all, workers=workers), *self._model.flags)

    def upgrade(
        self,
        out: PathLike,
        *,
        spec: Spec | None = None,
        params: Mapping[str, Any] | None = None,
        leave_missing: bool = False,
        workers: int | None = None,
    ) -> "Results":
        """Copies the folder to `out`, with today's columns, and with its outdated runs simulated again.

        The copy also gets a column for each knob of the scripts in `spec` or `params`. `leave_missing` leaves the
        outdated runs out, to run or submit later.
        """
        request = Request(spec, params, model=self._model)
        options = flags(output=request.path(out), spec=request.source or None)
        request.send("upgrade", str(self.path), *options, *flags(leave_missing=leave_missing, workers=workers))
        return Results._of(out, self._model)

    def sim(
        self,
        row: Any = None,
        /,
        *,
        study: str | None = None,
        rep: int | None = None,
        seed: int | None = None,
        window_ms: tuple[float, float] | None = None,
        **params: Any,
    ) -> Run:
        """Performs one of the folder's runs again. The arguments must be enough to single it out.

        `row` is a row of `worst()`, `runs()`, `paired()` or `failures()`. The keywords win over what it says.
        """
        manifest = self._manifest()
        inputs = Inputs()
        choice = ({} if row is None else choice_of(row, manifest)) | plain(params, inputs)
        # The folder has its own copies of the files, so only their names are passed on.
        for file in inputs.files.values():
            if not file.is_as_in(manifest):
                raise BadInput(f"{self.path} was made with another {file.name}; for that one, give its name as text")
        row_study, row_rep = choice.pop("study", None), choice.pop("rep", 0)
        args = [str(self.path), *flags(study=study or row_study, rep=row_rep if rep is None else rep)]
        return Run(args, window_ms, Request(None, choice, seed=seed, model=self._model))

    def report(
        self,
        *,
        x: str | None = None,
        y: str | None = None,
        series: Series = None,
        where: Formula = None,
        workers: int | None = None,
    ) -> Report:
        """Draws report.html and its figures. With `where`, they have only the points for which that is true."""
        series = series if series is None or isinstance(series, str) else ",".join(series)
        self._call("report", *flags(x=x, y=y, series=series, where=where, workers=workers))
        return Report(self.path / "report.html")

    def figures(
        self, *, x: str | None = None, y: str | None = None, series: Series = None, where: Formula = None
    ) -> dict[str, Figure]:
        """Draws the report, and returns its figures by name."""
        self.report(x=x, y=y, series=series, where=where)
        figures = figures_in(self.path / "figures")
        # The files of narrowed figures have a hash of the formula in their names, which no caller could guess.
        return {re.sub(r"-where_[0-9a-f]{8}", "", name) if where else name: one for name, one in figures.items()}

    def figure(
        self,
        name: str = "",
        *,
        x: str | None = None,
        y: str | None = None,
        series: Series = None,
        where: Formula = None,
        **keys: Any,
    ) -> Figure:
        """Returns a figure by its name in the spec, or by its study's name. With no name, it returns the first.

        Any key of a figure in a spec may be a keyword, such as `y_scale="log"` or `labels={"la-dvs": "DVS"}`.
        """
        formula = where if where is None or isinstance(where, str) else " and ".join(f"({one})" for one in where)
        chosen = {"x": x, "y": y, "series": series, "where": formula or None}
        named = {figure["name"] for figure in self._manifest().get("figures", [])}
        if any(value is not None for value in keys.values()) or name in named and (x or y or series):
            return figure_with(self._call, name, chosen | keys)
        figures = self.figures(x=x, y=y, series=series, where=where)
        if x or y or series:  # The figures that the spec names ignore these arguments.
            figures = {key: figure for key, figure in figures.items() if key not in named}
        for key in [name, *figures]:
            if key in figures and (key == name or not name or key.startswith(name + "-")):
                return figures[key]
        raise BadInput(f"there is no figure {name!r} (there are: {', '.join(figures)})")
