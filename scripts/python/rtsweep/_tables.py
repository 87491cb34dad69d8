"""The tables of a results folder."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from rtsweep._arguments import PathLike, flags
from rtsweep._failures import failure_table
from rtsweep._folder import Folder
from rtsweep._frames import Library, consume, frame_of, from_rows, scan, scratch_file

if TYPE_CHECKING:
    import pandas
    import polars

Metrics = str | Sequence[str] | None


class Tables(Folder):
    """The methods of `Results` that give its numbers."""

    def _export(self, **options: Any) -> Path:
        path = scratch_file(".parquet")
        self._call("export", *flags(output=path, **options))
        return path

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
        self,
        library: Literal["pandas"] = ...,
        *,
        y: Metrics = ...,
        over: str | None = ...,
        brief: bool = ...,
        require_complete: bool = ...,
    ) -> "pandas.DataFrame": ...
    @overload
    def summary(
        self,
        library: Literal["polars"],
        *,
        y: Metrics = ...,
        over: str | None = ...,
        brief: bool = ...,
        require_complete: bool = ...,
    ) -> "polars.DataFrame": ...
    def summary(
        self,
        library: Library = "pandas",
        *,
        y: Metrics = None,
        over: str | None = None,
        brief: bool = False,
        require_complete: bool = False,
    ) -> Any:
        """Returns one row for each point. `y` chooses metrics. `over` pools the points that differ in one parameter.

        `brief` keeps only the varied parameters and the main metrics. `require_complete` raises if runs are missing.
        """
        if require_complete:
            self._call("summary", "--format=json", "--require-complete", quiet=True)
        if over is None and (brief or y is None):
            return consume(self._export(summary=True, brief=brief, y=y), library)
        return from_rows(json.loads(self._call("summary", *flags(y=y, over=over, format="json"))), library)

    def table(
        self, format: Literal["text", "markdown", "latex", "csv", "json"], *, y: Metrics = None, over: str | None = None
    ) -> str:
        """Returns the summary as text. The first three formats are for a paper, and have rounded numbers."""
        return self._call("summary", *flags(y=y, over=over, format=format))

    def export(
        self,
        out: PathLike,
        *,
        summary: bool = False,
        brief: bool = False,
        paired: bool = False,
        costs: bool = False,
        y: Metrics = None,
    ) -> None:
        """Writes the runs, or the table that a keyword names, as one .parquet, .arrow or .csv file."""
        self._call("export", *flags(output=out, summary=summary or brief, brief=brief, paired=paired, costs=costs, y=y))

    def effects(self, y: str | None = None) -> "pandas.DataFrame":
        """Says which parameters matter for the metric `y`, by their Sobol indices."""
        frame: pandas.DataFrame = from_rows(json.loads(self._call("effects", *flags(y=y, json=True))), "pandas")
        return frame

    def worst(self, y: str | None = None, top: int = 10, *, lowest: bool = False) -> "pandas.DataFrame":
        """Returns the `top` runs with the greatest values of `y`, or with the lowest."""
        rows = json.loads(self._call("worst", *flags(y=y, top=top, lowest=lowest, json=True)))
        frame: pandas.DataFrame = from_rows(rows, "pandas")
        return frame
