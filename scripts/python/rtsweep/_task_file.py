"""Makes a task file of a data frame."""

import csv
import datetime
import hashlib
import io
import math
from typing import Any

from rtsweep._command import BadInput
from rtsweep._inputs import InputFile

# A task table takes a cell that starts with one of these for a formula or a comment, unless a ' comes first.
SPECIAL_STARTS = tuple("=+-@#%/")


def is_frame(value: Any) -> bool:
    """Recognises a frame of pandas or polars, without importing either."""
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(value).__mro__}
    return bool(kinds & {("pandas", "DataFrame"), ("polars", "DataFrame"), ("polars", "LazyFrame")})


def task_file(frame: Any, *, name: str = "") -> InputFile:
    """Gives a frame of tasks a name, which the results show. Without a name, the frame itself will do as a value.

    The frame has a row for each task, and the columns of a task table. It may be one set out of `task_sets`.
    If no column names the tasks, an index of texts does.
    """
    if not is_frame(frame):
        raise BadInput(f"task_file takes a frame of pandas or polars, and not a {type(frame).__name__}")
    names = names_in_index(frame)
    if names:
        frame = frame.reset_index(drop=True)
    columns = {heading: [cell_of(value) for value in values] for heading, values in columns_of(frame).items()}
    if not any(columns.values()):
        raise BadInput("the frame of tasks has no rows")
    columns = {heading: cells for heading, cells in without_labels(columns).items() if any(cells)}
    if names:
        columns["name"] = names
    for heading in columns.keys() & {"name", "task"}:
        columns[heading] = ["'" + cell if cell.startswith(SPECIAL_STARTS) else cell for cell in columns[heading]]
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows([list(columns), *zip(*columns.values(), strict=True)])
    # A name that follows from the content is the same in each call, and tells several frames apart.
    name = name or "tasks-" + hashlib.sha256(table.getvalue().encode()).hexdigest()[:8]
    return InputFile(name.removesuffix(".csv") + ".csv", table.getvalue())


def names_in_index(frame: Any) -> list[str]:
    """Returns the texts in the index of a pandas frame, unless a column names the tasks or the index is another one."""
    if not hasattr(frame, "index") or not all(isinstance(label, str) for label in frame.index):
        return []
    if {str(heading).strip().lower() for heading in [*frame.columns, frame.index.name]} & {"name", "task"}:
        return []
    heading = str(frame.index.name).lower()
    return list(frame.index) if is_label(heading) and heading != "study" else []


def columns_of(frame: Any) -> dict[str, list[Any]]:
    """Returns the values by heading, with None for a null."""
    if not hasattr(frame, "index"):
        return dict(frame.lazy().collect().to_dict(as_series=False))
    if named_levels := [level for level in frame.index.names if level is not None and level not in frame.columns]:
        frame = frame.reset_index(named_levels)
    if not frame.columns.is_unique:
        raise BadInput("two columns of the frame of tasks have the same name")
    frame = frame.astype(object).where(frame.notna(), None)
    return {str(heading): list(values) for heading, values in frame.items()}


def without_labels(columns: dict[str, list[str]]) -> dict[str, list[str]]:
    """Drops the columns by which `task_sets` tells its sets apart. They stand before the task's name."""
    headings = list(columns)
    labels = [heading for heading in headings if heading in ("study", "rep")]
    if labels and "name" in headings:
        before_name = headings[: headings.index("name")]
        labels += [heading for heading in before_name if heading not in labels and is_label(heading)]
    if varying := [label for label in labels if len(set(columns[label])) > 1]:
        raise BadInput(f"the frame holds several task sets, which differ in {', '.join(varying)}; select one of them")
    return {heading: cells for heading, cells in columns.items() if heading not in labels}


def is_label(heading: str) -> bool:
    """Tells a parameter from a column of the task, in case the user has moved one of those before the name."""
    times = ("period", "wcet", "deadline", "offset", "jitter", "bcet", "acet", "arrival_times", "job_work")
    return heading.removesuffix("_ms") not in (*times, "priority", "core", "stall", "power_ratio")


def cell_of(value: Any) -> str:
    """Writes a value. A number gets all the digits that are needed to read it back exactly."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or isinstance(value, float) and math.isnan(value):
        return ""
    if isinstance(value, datetime.timedelta):
        whole_us = value // datetime.timedelta(microseconds=1)
        return f"{whole_us * 1000 + getattr(value, 'nanoseconds', 0)}ns"
    if isinstance(value, list | tuple):
        return " ".join(cell_of(item) for item in value)
    if isinstance(value, float):
        return repr(value).removesuffix(".0")  # pandas makes floats of a column of cores if it has a null.
    return str(value)
