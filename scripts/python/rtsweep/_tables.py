"""The tables of a results folder."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from rtsweep._arguments import Formula, PathLike, flags
from rtsweep._best import best_frame
from rtsweep._failures import failure_table
from rtsweep._folder import Folder
from rtsweep._frames import Library, consume, frame_of, from_rows, scan

if TYPE_CHECKING:
    import pandas
    import polars

Metrics = str | Sequence[str] | None


class Tables(Folder):
    """The methods of `Results` that give its numbers.

    `where` is a formula that chooses points by their parameters. Where the rows are runs, it may also name metrics.
    """

    @overload
    def runs(
        self, library: Literal["pandas"] = ..., *, lazy: Literal[False] = ..., costs: bool = ..., where: Formula = ...
    ) -> "pandas.DataFrame": ...
    @overload
    def runs(
        self, library: Literal["polars"], *, lazy: Literal[False] = ..., costs: bool = ..., where: Formula = ...
    ) -> "polars.DataFrame": ...
    @overload
    def runs(
        self, library: Literal["polars"] = ..., *, lazy: Literal[True], costs: bool = ..., where: Formula = ...
    ) -> "polars.LazyFrame": ...
    def runs(
        self, library: Library = "pandas", *, lazy: bool = False, costs: bool = False, where: Formula = None
    ) -> Any:
        """Returns one row for each run, sorted by point and rep. With `lazy`, it is a polars frame in any order.

        `costs` adds `wall_s`, `cpu_s`, `peak_memory_mb` and `host`, which are measured for the runs of a command.
        """
        if not lazy:
            return consume(self._export(costs=costs, where=where), library)
        if costs or where is not None or self._manifest().get("derived"):
            return scan([self._export(costs=costs, where=where)])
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
        self, y: Metrics = ..., library: Literal["pandas"] = ..., *, lazy: Literal[False] = ..., where: Formula = ...
    ) -> "pandas.DataFrame": ...
    @overload
    def paired(
        self, y: Metrics = ..., *, library: Literal["polars"], lazy: Literal[False] = ..., where: Formula = ...
    ) -> "polars.DataFrame": ...
    @overload
    def paired(
        self, y: Metrics = ..., library: Literal["polars"] = ..., *, lazy: Literal[True], where: Formula = ...
    ) -> "polars.LazyFrame": ...
    def paired(
        self, y: Metrics = None, library: Library = "pandas", *, lazy: bool = False, where: Formula = None
    ) -> Any:
        """Returns the runs with their `point` and their ratios to the baseline.

        `y` names more ratios to add, such as "wakeups_ratio".
        """
        path = self._export(paired=True, y=y, where=where)
        return scan([path]) if lazy else consume(path, library)

    @overload
    def summary(
        self,
        library: Literal["pandas"] = ...,
        *,
        y: Metrics = ...,
        where: Formula = ...,
        over: str | None = ...,
        weight: str | None = ...,
        brief: bool = ...,
        require_complete: bool = ...,
    ) -> "pandas.DataFrame": ...
    @overload
    def summary(
        self,
        library: Literal["polars"],
        *,
        y: Metrics = ...,
        where: Formula = ...,
        over: str | None = ...,
        weight: str | None = ...,
        brief: bool = ...,
        require_complete: bool = ...,
    ) -> "polars.DataFrame": ...
    def summary(
        self,
        library: Library = "pandas",
        *,
        y: Metrics = None,
        where: Formula = None,
        over: str | None = None,
        weight: str | None = None,
        brief: bool = False,
        require_complete: bool = False,
    ) -> Any:
        """Returns one row for each point. `y` chooses metrics. `over` pools the points that differ in one parameter.

        A name such as "energy_mj_p99" in `y` is a percentile. `weight` is a formula that weighs the pooled mean.
        `brief` keeps only the varied parameters and the main metrics. `require_complete` raises if runs are missing.
        """
        if require_complete:
            self._call("summary", "--format=json", "--require-complete", *flags(where=where), quiet=True)
        if over is None and weight is None and (brief or y is None):
            return consume(self._export(summary=True, brief=brief, y=y, where=where), library)
        return from_rows(json.loads(self.table("json", y=y, where=where, over=over, weight=weight)), library)

    def table(
        self,
        format: Literal["text", "markdown", "latex", "csv", "json"],
        *,
        y: Metrics = None,
        where: Formula = None,
        over: str | None = None,
        weight: str | None = None,
        rows: str | Sequence[str] | None = None,
        columns: str | Sequence[str] | None = None,
        booktabs: bool = False,
        bold_best: bool = False,
        highest: bool = False,
    ) -> str:
        """Returns the summary as text. The first three formats are for reading, and have rounded numbers.

        `rows` and `columns` name the parameters that go down the side and across the top. `bold_best` prints the
        lowest value of each row in bold, or with `highest` the highest. `booktabs` uses the rules of that package.
        """
        numbers = flags(y=y, where=where, over=over, weight=weight)
        look = flags(rows=rows, columns=columns, booktabs=booktabs, bold_best=bold_best, highest=highest)
        return self._call("summary", *numbers, *look, *flags(format=format))

    def export(
        self,
        out: PathLike,
        *,
        summary: bool = False,
        brief: bool = False,
        paired: bool = False,
        costs: bool = False,
        per_task: bool = False,
        task_sets: bool = False,
        jobs: bool = False,
        y: Metrics = None,
        where: Formula = None,
        workers: int | None = None,
        progress: bool = True,
    ) -> None:
        """Writes the runs, or the table that a keyword names, as one .parquet, .arrow or .csv file."""
        stored = {"summary": summary or brief, "brief": brief, "paired": paired, "costs": costs}
        replayed = {"per_task": per_task, "task_sets": task_sets, "jobs": jobs}
        self._export(out, y=y, where=where, workers=workers, progress=progress, **stored, **replayed)

    def effects(self, y: str | None = None, *, where: Formula = None) -> "pandas.DataFrame":
        """Says which parameters matter for the metric `y`, by their Sobol indices."""
        rows = json.loads(self._call("effects", *flags(y=y, where=where, json=True)))
        frame: pandas.DataFrame = from_rows(rows, "pandas")
        return frame

    def worst(
        self, y: str | None = None, top: int = 10, *, lowest: bool = False, where: Formula = None
    ) -> "pandas.DataFrame":
        """Returns the `top` runs with the greatest values of `y`, or with the lowest.

        For `schedulable`, `no_miss_seen` and `feasible`, the runs in which it is false come first.
        """
        rows = json.loads(self._call("worst", *flags(y=y, top=top, lowest=lowest, where=where, json=True)))
        frame: pandas.DataFrame = from_rows(rows, "pandas")
        return frame

    @overload
    def best(
        self,
        y: str | None = ...,
        *,
        over: str,
        highest: bool = ...,
        subject_to: Formula = ...,
        where: Formula = ...,
        library: Literal["pandas"] = ...,
    ) -> "pandas.DataFrame": ...
    @overload
    def best(
        self,
        y: str | None = ...,
        *,
        over: str,
        highest: bool = ...,
        subject_to: Formula = ...,
        where: Formula = ...,
        library: Literal["polars"],
    ) -> "polars.DataFrame": ...
    def best(
        self,
        y: str | None = None,
        *,
        over: str,
        highest: bool = False,
        subject_to: Formula = None,
        where: Formula = None,
        library: Library = "pandas",
    ) -> Any:
        """Says which value of the parameter `over` gives the lowest mean of `y`, or the highest.

        There is a row for each combination of the other parameters, with the `best` value and a list of those `tied`
        with it. `subject_to` is a formula over a point's summary, such as "deadline_misses_max == 0".
        """
        options = flags(y=y, over=over, highest=highest, subject_to=subject_to, where=where, json=True)
        return best_frame(json.loads(self._call("best", *options)), over, self._manifest(), library)
