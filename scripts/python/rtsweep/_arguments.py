"""Turns Python values into the command's specs and flags."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rtsweep._command import BadInput
from rtsweep._inputs import InputFile, Inputs
from rtsweep._task_file import is_frame, task_file

PathLike = str | os.PathLike[str]
# Of several formulas, all must hold.
Formula = str | Sequence[str] | None


def plain(value: Any, inputs: Inputs) -> Any:
    """Converts NumPy's numbers and arrays, paths, ranges and the like into values that JSON can hold.

    A script or a frame is added to `inputs`, and becomes its name.
    """
    if isinstance(value, Mapping):
        return {str(key): plain(item, inputs) for key, item in value.items()}
    if is_frame(value):
        return inputs.add(task_file(value), value)
    if isinstance(value, InputFile):
        return inputs.add(value, value)
    if isinstance(value, str | os.PathLike):
        inputs.texts.add(os.fspath(value))
        return os.fspath(value)
    if type(value).__name__ == "NAType":  # This is the null of pandas.
        return None
    if getattr(getattr(value, "dtype", None), "kind", "") == "f" and value.ndim == 0:
        # Take the digits that NumPy shows, and at most 15 of them. That turns arange's
        # 0.30000000000000004 into 0.3.
        return float(f"{float(str(value)):.15g}")
    if getattr(value, "ndim", None) == 0:
        return value.item()
    if value is None or isinstance(value, int | float):
        return value
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [plain(item, inputs) for item in value]
    if callable(value) and hasattr(value, "__name__"):
        raise BadInput(f"a spec cannot hold a function; make a script of it with rtsweep.script({value.__name__})")
    raise BadInput(f"a spec cannot hold {value!r}, a {type(value).__name__}")


def spec_text(spec: Mapping[str, Any], inputs: Inputs) -> str:
    try:
        return json.dumps(plain(spec, inputs), indent=1, allow_nan=False)
    except BadInput:
        raise
    except ValueError as error:
        raise BadInput(f"a spec cannot hold NaN or an infinity: {error}") from None


def word(value: Any) -> str:
    """Returns a value as --set takes it. The items of a list are separated by commas."""
    if isinstance(value, list):
        if len(value) > 1 and any("," in word(item) for item in value):
            raise BadInput(f"{value!r} has commas within its values; put such a list in the spec")
        return ",".join(word(item) for item in value)
    # A text with a comma gets quotes, so that it stays one value.
    return value if isinstance(value, str) and "," not in value else json.dumps(value, ensure_ascii=False)


def settings(params: Mapping[str, Any], inputs: Inputs) -> list[str]:
    return [f"--set={name}={word(plain(value, inputs))}" for name, value in params.items()]


def flags(**values: Any) -> list[str]:
    """Turns keywords into flags. It leaves out None and False, and repeats a flag for each item of a list."""
    result = []
    for name, value in values.items():
        flag = "--" + name.replace("_", "-")
        value = plain(value, Inputs())
        for item in value if isinstance(value, list) else [value]:
            if item is not None and item is not False:
                result.append(flag if item is True else f"{flag}={item}")
    return result


def duration(seconds: float | None) -> str | None:
    return None if seconds is None else f"{seconds:f}s"
