"""Lays out a folder's failed runs as a table."""

from typing import Any


def failure_table(failures: list[dict[str, Any]], manifest: dict[str, Any]) -> Any:
    """Converts what `sweep failures --json` prints to an Arrow table. Its columns do not depend on its rows."""
    import pyarrow

    taken = {column["name"] for column in manifest["params"] + manifest["metrics"]}
    columns = {"study": column_of([failure["study"] for failure in failures], "text")}
    for param in manifest["params"]:
        values = [failure["params"][param["name"]] for failure in failures]
        columns[param["name"]] = column_of(values, param["type"])
    own = {"rep": "int", "seed": "int", "cause": "text", "message": "text", "attempts": "int", "command": "text"}
    for name, kind in own.items():
        columns[free_name(name, taken)] = column_of([failure[name] for failure in failures], kind)
    return pyarrow.table(columns)


def column_of(values: list[Any], kind: str) -> Any:
    """Makes an Arrow array of values from JSON. `kind` is the name that a manifest has for their type."""
    import pyarrow

    types = {"float": pyarrow.float64(), "int": pyarrow.int64(), "bool": pyarrow.bool_(), "text": pyarrow.string()}
    if kind == "float":
        # JSON writes 1e20 as a whole number, and Arrow refuses to make a float of one so large.
        values = [None if value is None else float(value) for value in values]
    return pyarrow.array(values, types[kind])


def free_name(name: str, taken: set[str]) -> str:
    """A parameter or a metric keeps its name, so ours gets a _ at its end. The files in failures/ do the same."""
    while name in taken:
        name += "_"
    return name
