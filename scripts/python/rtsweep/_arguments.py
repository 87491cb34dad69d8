"""Turns Python values into the command's specs and flags."""

import json
import os
import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rtsweep._command import BadInput

PathLike = str | os.PathLike[str]
# A program or a command is either one line, which is split as a shell would split it, or a list of words.
Program = str | Sequence[PathLike]


def plain(value: Any) -> Any:
    """Converts NumPy's numbers and arrays, paths, ranges and the like into values that JSON can hold."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if getattr(getattr(value, "dtype", None), "kind", "") == "f" and value.ndim == 0:
        # Take the digits that NumPy shows, and at most 15 of them. That turns arange's
        # 0.30000000000000004 into 0.3.
        return float(f"{float(str(value)):.15g}")
    if getattr(value, "ndim", None) == 0:
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [plain(item) for item in value]
    raise BadInput(f"a spec cannot hold {value!r}, a {type(value).__name__}")


def spec_text(spec: Mapping[str, Any]) -> str:
    try:
        return json.dumps(plain(spec), indent=1, allow_nan=False)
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


def settings(params: Mapping[str, Any]) -> list[str]:
    return [f"--set={name}={word(plain(value))}" for name, value in params.items()]


def flags(**values: Any) -> list[str]:
    """Turns keywords into flags. It leaves out None and False, and repeats a flag for each item of a list."""
    result = []
    for name, value in values.items():
        flag = "--" + name.replace("_", "-")
        value = plain(value)
        for item in value if isinstance(value, list) else [value]:
            if item is not None and item is not False:
                result.append(flag if item is True else f"{flag}={item}")
    return result


def command_line(program: Program | None) -> str | None:
    if program is None or isinstance(program, str):
        return program
    return shlex.join(os.fspath(part) for part in program)


def model_flags(
    program: Program | None,
    command: Program | None,
    in_run_dir: bool | None,
    cpus_per_run: int | None,
    run_timeout_s: float | None,
) -> list[str]:
    """Returns the flags that say what performs a run, and how."""
    return flags(
        program=command_line(program),
        command=command_line(command),
        in_run_dir=in_run_dir,
        cpus_per_run=cpus_per_run,
        run_timeout=None if run_timeout_s is None else f"{run_timeout_s:f}s",
    )
