"""What comes of shrinking a run."""

import csv
import io
import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rtsweep._arguments import PathLike
from rtsweep._task_file import SPECIAL_STARTS

if TYPE_CHECKING:
    import pandas

    from rtsweep._sim import Run


@dataclass(frozen=True, eq=False)
class Shrunk:
    """A small counter-example: its `tasks`, the `run` that they give, and the `command` line that shows that run."""

    run: "Run"
    command: str
    # This is the text of the task file.
    table: str
    task_count: int
    original_task_count: int
    # These two are per core, as the parameter is.
    utilization: float
    original_utilization: float
    # The search took so many runs, and was cut short if it reached its limit.
    runs: int
    cut_short: bool

    def __repr__(self) -> str:
        tasks = f"{self.task_count} of {self.original_task_count} tasks are left"
        load = f"at a utilization of {self.utilization:.4g} (was {self.original_utilization:.4g})"
        return f"{self.table}\n{tasks}, {load}\n{self.command}"

    @property
    def tasks(self) -> "pandas.DataFrame":
        """A row for each task, with only the columns that the example needs. It is a value for `task_file`."""
        import pandas

        # The reader of pandas would take a task called NA for a null, and one called 007 for a number.
        header, *rows = csv.reader(io.StringIO(self.table))
        columns = zip(header, zip(*rows, strict=True), strict=True)
        return pandas.DataFrame({heading: values_of(heading, cells) for heading, cells in columns})

    def save(self, path: PathLike) -> None:
        """Writes the tasks as a CSV file."""
        Path(path).write_bytes(self.table.encode())


def values_of(heading: str, cells: tuple[str, ...]) -> list[Any]:
    """Reads one column. A column with a list of several numbers in a cell stays text."""
    if heading == "name":
        # The ' keeps a spreadsheet from taking a name for a formula.
        return [cell[1:] if cell[:1] == "'" and cell[1:].startswith(SPECIAL_STARTS) else cell for cell in cells]
    number = float if heading.endswith("_ms") else int
    try:
        return [number(cell) if cell else math.nan for cell in cells]
    except ValueError:
        return [cell or None for cell in cells]
