"""The tables of tasks and jobs, which the command makes by simulating a folder's runs again."""

from typing import TYPE_CHECKING, Any, Literal, overload

from rtsweep._arguments import Formula
from rtsweep._folder import Folder
from rtsweep._frames import Library, consume

if TYPE_CHECKING:
    import pandas
    import polars


class Details(Folder):
    """The methods of `Results` that give a row for each task or job. `where` chooses the runs."""

    @overload
    def per_task(
        self, library: Literal["pandas"] = ..., *, where: Formula = ..., workers: int | None = ..., progress: bool = ...
    ) -> "pandas.DataFrame": ...
    @overload
    def per_task(
        self, library: Literal["polars"], *, where: Formula = ..., workers: int | None = ..., progress: bool = ...
    ) -> "polars.DataFrame": ...
    def per_task(
        self, library: Library = "pandas", *, where: Formula = None, workers: int | None = None, progress: bool = True
    ) -> Any:
        """Returns the jobs, misses and response times of each task of each run, and the bound that the test gives."""
        return consume(self._export(per_task=True, where=where, workers=workers, progress=progress), library)

    @overload
    def task_sets(
        self, library: Literal["pandas"] = ..., *, where: Formula = ..., workers: int | None = ..., progress: bool = ...
    ) -> "pandas.DataFrame": ...
    @overload
    def task_sets(
        self, library: Literal["polars"], *, where: Formula = ..., workers: int | None = ..., progress: bool = ...
    ) -> "polars.DataFrame": ...
    def task_sets(
        self, library: Library = "pandas", *, where: Formula = None, workers: int | None = None, progress: bool = True
    ) -> Any:
        """Returns the period, the WCET and so on of each task of each run, as the run has simulated it."""
        return consume(self._export(task_sets=True, where=where, workers=workers, progress=progress), library)

    @overload
    def jobs(
        self, library: Literal["pandas"] = ..., *, where: Formula = ..., workers: int | None = ..., progress: bool = ...
    ) -> "pandas.DataFrame": ...
    @overload
    def jobs(
        self, library: Literal["polars"], *, where: Formula = ..., workers: int | None = ..., progress: bool = ...
    ) -> "polars.DataFrame": ...
    def jobs(
        self, library: Library = "pandas", *, where: Formula = None, workers: int | None = None, progress: bool = True
    ) -> Any:
        """Returns the arrival, the start and the finish of each job of each run."""
        return consume(self._export(jobs=True, where=where, workers=workers, progress=progress), library)
