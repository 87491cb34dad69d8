"""Turns a table of points, which is a frame or a list of dicts, into the list that a spec holds.

       design  cores  utilization
    0   small      2         0.25    becomes    [{"cores": 2, "utilization": 0.25}, {"cores": 4}]
    1   large      4          NaN

The list goes into the spec, and not into a file, so that it works with any model and its values keep their types.
"""

import contextlib
import io
import math
import re
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from rtsweep._command import BadInput
from rtsweep._model import Model
from rtsweep._task_file import is_frame

# The command leaves such columns out of a table's file too.
LABEL = re.compile(
    r"(?i)#|unnamed: \d+|names?|id|no|nr|number|index|idx|row|label|title|design([ _]?(name|id|no))?|point([ _]?id)?"
    r"|case|scenario|config(uration)?|experiment|notes?|comments?|remarks?|desc(ription)?"
)


def listed_points(points: Any, model: Model, notes: list[str]) -> Any:
    """Returns the list for a table, and adds to `notes` what it has left out. Any other value stays as it is."""
    if is_frame(points):
        rows = rows_of(points)
    elif isinstance(points, Iterable) and not isinstance(points, str | bytes | Mapping):
        rows = list(points)
    else:
        return points
    if not all(isinstance(row, Mapping) for row in rows):
        return rows  # The command says what is wrong with it.
    names = dict.fromkeys(name for row in rows for name in row)
    labels = [name for name in names if LABEL.fullmatch(str(name)) and not model.takes(name)]
    if labels:
        notes.append(f"note: points: left out, as they only label the rows: {', '.join(labels)}")
    rows = [{name: cell for name, cell in row.items() if name not in labels} for row in rows]
    first_blanks: dict[str, int] = {}
    for position, row in enumerate(rows):
        for name in [name for name, cell in row.items() if is_blank(cell)]:
            first_blanks.setdefault(name, position)
            del row[name]
    for name, position in first_blanks.items():
        effect = "so such a point has it as if the table had no such column"
        notes.append(f"note: points: {name} is blank, first in row {position}, {effect}")
    return rows


def is_blank(cell: Any) -> bool:
    if cell is None or type(cell).__name__ in ("NAType", "NaTType"):
        return True
    is_numpy_float = getattr(cell, "ndim", None) == 0 and cell.dtype.kind == "f"
    return (isinstance(cell, float) or is_numpy_float) and math.isnan(cell)


def rows_of(frame: Any) -> list[dict[str, Any]]:
    """Returns a frame's rows. Floats come as NumPy's, so that they are rounded as those of an array are."""
    if hasattr(frame, "index"):
        columns = pandas_columns(frame)
    else:
        columns = {c.name: c.to_numpy() if c.dtype.is_float() else c.to_list() for c in frame.lazy().collect()}
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]


def pandas_columns(frame: Any) -> dict[str, Any]:
    """An index with a name is a column like any other. One without a name only labels the rows."""
    if not frame.columns.is_unique:
        raise BadInput("two columns of the frame of points have the same name")
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    columns = {name: frame.index.get_level_values(name) for name in levels} | dict(frame.items())
    return {str(name): c.to_numpy() if c.dtype.kind == "f" else c.tolist() for name, c in columns.items()}


def names_in_table(path: Path) -> set[str]:
    """Returns the texts in a table's file that could name other files, so that a stage can link those too.

    It does not know the table's format, so it splits the text at whatever may end a cell. A wrong guess does no harm.
    """
    content = b""
    with contextlib.suppress(OSError, zipfile.BadZipFile):  # The command reports a file that cannot be read.
        content = path.read_bytes() if path.is_file() else b""
        if content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(content)) as workbook:
                content = b"\n".join(workbook.read(name) for name in workbook.namelist() if name.endswith(".xml"))
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    cells = {*re.split(r'[,;|\t\r\n"<>]', text), *re.split(r"""[,;|\s"'<>{}]""", text)}
    return {cell for cell in cells if re.search(r"[^\W\d]", cell)}
