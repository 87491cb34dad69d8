"""Writes Python values as Starlark: the constants of a script, and its knobs."""

import dataclasses
import math
from typing import Any

from rtsweep._command import BadInput
from rtsweep._serve import TYPE_NAMES, Param


class NoLiteral(TypeError):
    """A value has no form in Starlark. The argument is that value, which may lie within another."""


def literal(value: Any) -> str:
    if getattr(value, "ndim", None) == 0:
        value = value.item()  # It is one of NumPy's numbers.
    kind = type(value)
    if kind is float and not math.isfinite(value):
        return f"float('{value}')"
    if value is None or kind in (bool, int, float, str, range):
        return repr(value)
    if kind is list:
        return f"[{', '.join(map(literal, value))}]"
    if kind is tuple:
        return f"({', '.join(map(literal, value))}{',' * (len(value) == 1)})"
    if kind is dict:
        return "{" + ", ".join(f"{literal(key)}: {literal(item)}" for key, item in value.items()) + "}"
    if kind in (set, frozenset):
        return f"set([{', '.join(sorted(map(literal, value)))}])"  # The order of a set differs between processes.
    raise NoLiteral(value)


def declaration_of(knobs: dict[str, Any]) -> str:
    """Returns the line that declares a script's PARAMS."""
    return "PARAMS = {" + ", ".join(f"{name!r}: {knob(name, value)}" for name, value in knobs.items()) + "}"


def knob(name: str, value: Any) -> str:
    details = dataclasses.asdict(value) if isinstance(value, Param) else {"default": value}
    default = details.pop("default")
    if getattr(default, "ndim", None) == 0:
        default = default.item()
    if isinstance(value, Param) and default is None:
        raise BadInput(f"{name} needs a default, as in Param(default=4, type=int, min=1)")
    if not isinstance(default, bool | int | float | str):
        raise BadInput(
            f"{name} is {default!r}, but a knob takes one default: a number, a truth value or a text. "
            "The values to sweep go into the spec's params"
        )
    if details.pop("volatile", False):
        raise BadInput(f"{name} is a parameter, and only a metric can be volatile")
    details.pop("treatment", None)  # A knob never shapes the workload, so it is a treatment in any case.
    details["type"] = TYPE_NAMES.get(details.get("type"), details.get("type"))
    if details.get("choices") is not None:
        details["choices"] = list(details["choices"])
    try:
        given = [f"{key}={literal(detail)}" for key, detail in details.items() if detail is not None]
        return f"param({', '.join([literal(default), *given])})" if given else literal(default)
    except NoLiteral as error:
        raise BadInput(f"the Param of {name} cannot hold {error.args[0]!r}") from None
