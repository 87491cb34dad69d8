"""Reads the command's Parquet files. pandas and polars are imported only when they are asked for."""

import functools
import tempfile
import uuid
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from rtsweep._command import BadInput

if TYPE_CHECKING:
    import pandas
    import polars

Library = Literal["pandas", "polars"]


@functools.cache
def scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="rtsweep-")


def scratch_folder() -> Path:
    """Returns a temporary folder, which is removed when the interpreter exits."""
    return Path(scratch().name)


def scratch_file(ending: str) -> Path:
    """Returns the path for a new temporary file, which is removed when the interpreter exits at the latest."""
    return scratch_folder() / (uuid.uuid4().hex + ending)


def frame_of(table: Any, library: Library) -> "pandas.DataFrame | polars.DataFrame":
    """Converts an Arrow table to a frame of the given library."""
    if library == "polars":
        import polars

        return polars.DataFrame(table)
    if library != "pandas":
        raise BadInput(f"unknown library {library!r} (valid: pandas, polars)")
    frame: pandas.DataFrame = table.to_pandas()
    for name in table.column_names:
        # NumPy's bool cannot hold a null, so pandas would make such a column one of objects.
        if table[name].type == "bool" and table[name].null_count:
            frame[name] = frame[name].astype("boolean")
    return frame


def consume(path: Path, library: Library) -> Any:
    """Reads a scratch file, and removes it."""
    from pyarrow import parquet

    try:
        return frame_of(parquet.read_table(path), library)
    finally:
        path.unlink()


def from_rows(rows: list[dict[str, Any]], library: Library) -> Any:
    import pyarrow

    names = dict.fromkeys(name for row in rows for name in row)
    return frame_of(pyarrow.table({name: [row.get(name) for row in rows] for name in names}), library)


def scan(paths: list[Path]) -> "polars.LazyFrame":
    import polars

    return polars.scan_parquet(paths, glob=False, hive_partitioning=False)
