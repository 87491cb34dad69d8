"""Lays out the best values of a parameter as a table."""

from typing import Any

from rtsweep._failures import column_of, free_name
from rtsweep._frames import Library, frame_of

NUMBERS = {"mean": "float", "ci95": "float", "low": "float", "high": "float", "n": "int", "n_failed": "int"}


def best_frame(answers: list[dict[str, Any]], over: str, manifest: dict[str, Any], library: Library) -> Any:
    """Converts what `sweep best --json` prints. Each parameter of `params` and `with` becomes a column."""
    import pyarrow

    kinds = {param["name"]: param["type"] for param in manifest["params"]}
    points = [answer["params"] | answer["with"] for answer in answers]
    columns = {"study": column_of([answer["study"] for answer in answers], "text")}
    for name, kind in kinds.items():
        if any(name in point for point in points):
            columns[name] = column_of([point.get(name) for point in points], kind)
    taken = set(columns)
    for key, kind in ({"best": kinds[over]} | NUMBERS | {"at_edge": "bool"}).items():
        columns[free_name(key, taken)] = column_of([answer[key] for answer in answers], kind)
    lists = {free_name(key, taken): key for key in ("tied", "worse", "excluded", "unmeasured")}
    list_type = pyarrow.list_(column_of([], kinds[over]).type)
    for name, key in lists.items():
        columns[name] = pyarrow.array([column_of(a[key], kinds[over]).to_pylist() for a in answers], list_type)
    frame: Any = frame_of(pyarrow.table(columns), library)
    if library == "pandas":
        # Arrow gives pandas arrays, on which `if row.tied` would raise.
        for name in lists:
            frame[name] = columns[name].to_pylist()
    return frame
