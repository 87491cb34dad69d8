"""Makes a model of a typed function."""

import dataclasses
import inspect
import json
import os
import sys
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

TYPE_NAMES: dict[object, str] = {float: "float", int: "int", bool: "bool", str: "text", Path: "file"}


@dataclasses.dataclass(frozen=True)
class Param:
    """Says more of a parameter: `load: Annotated[float, Param(min=0, max=1)] = 0.5`."""

    min: float | None = None
    max: float | None = None
    unit: str | None = None
    help: str | None = None
    # What is compared on one workload, such as a policy. It never enters a seed.
    treatment: bool = False


def serve(function: Callable[..., object], *, name: str = "", version: int = 1, metrics: Sequence[str] = ()) -> None:
    """Answers the requests of `sweep run --program` until there are no more.

    The function's parameters are the model's, but for `seed`, which gets the run's. The metrics are the fields of
    the NamedTuple, TypedDict or dataclass that it returns. For a plain dict, name them in `metrics`, or else it is
    called once with its defaults to see them. A lone number is a metric with the function's name.
    """
    answers = take_stdout()
    hints = typing.get_type_hints(function, include_extras=True)
    signature = inspect.signature(function).parameters
    params = [declare_param(p, hints.get(p.name)) for p in signature.values() if p.name != "seed"]
    files = [param["name"] for param in params if param["type"] == "file"]
    lone_name = metrics[0] if metrics else function.__name__

    def perform(values: dict[str, Any], seed: int) -> Mapping[str, object]:
        arguments = {key: Path(value) if key in files else value for key, value in values.items() if value is not None}
        if "seed" in signature:
            arguments["seed"] = seed
        return as_mapping(function(**arguments), lone_name)

    declared = declare_metrics(hints.get("return"), lone_name) or [{"name": metric} for metric in metrics]
    if not declared and any(param["required"] for param in params):
        raise TypeError(f"cannot tell the metrics of {function.__name__}: annotate what it returns, or pass metrics=[...]")
    declared = declared or [{"name": metric} for metric in perform({}, 0)]

    # NumPy's numbers know item().
    encode = json.JSONEncoder(default=lambda number: number.item()).encode
    print(encode({"name": name or function.__name__, "version": version, "params": params, "metrics": declared}), file=answers)
    for line in sys.stdin.buffer:
        request = json.loads(line.decode())
        answers.write(encode(perform(request["params"], request["seed"])) + "\n")


def take_stdout() -> typing.TextIO:
    """Keeps stdout for the answers. What the function prints, even from C, goes to stderr."""
    answers = os.fdopen(os.dup(1), "w", buffering=1, encoding="utf-8")
    os.dup2(2, 1)
    return answers


def unwrap(hint: Any) -> tuple[Any, Param]:
    """Takes away Annotated, and None from a union."""
    if typing.get_origin(hint) is Annotated:
        inner, *extras = typing.get_args(hint)
        return unwrap(inner)[0], next((extra for extra in extras if isinstance(extra, Param)), Param())
    members = [member for member in typing.get_args(hint) if member is not types.NoneType]
    if typing.get_origin(hint) in (typing.Union, types.UnionType) and len(members) == 1:
        return unwrap(members[0])
    return hint, Param()


def declare_param(parameter: inspect.Parameter, hint: Any) -> dict[str, Any]:
    kind, extras = unwrap(hint)
    required = parameter.default is parameter.empty
    declared = {"name": parameter.name, "default": None if required else parameter.default, "required": required}
    if typing.get_origin(kind) is Literal and all(isinstance(choice, str) for choice in typing.get_args(kind)):
        declared["choices"], kind = typing.get_args(kind), str
    if kind not in TYPE_NAMES or parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
        raise TypeError(f"{parameter.name} must be a named parameter of type float, int, bool, str, Path or a Literal of strings")
    if isinstance(declared["default"], Path):
        declared["default"] = str(declared["default"])  # for the command to say why a file can have none
    return declared | {"type": TYPE_NAMES[kind]} | dataclasses.asdict(extras)


def declare_metrics(returned: Any, lone_name: str) -> list[dict[str, Any]]:
    fields = {lone_name: returned} if unwrap(returned)[0] in (float, int, bool) else {}
    if not fields and isinstance(returned, type) and typing.get_origin(returned) is None:
        fields = typing.get_type_hints(returned, include_extras=True)
    declared = []
    for name, hint in fields.items():
        kind, extras = unwrap(hint)
        declared.append({"name": name, "type": TYPE_NAMES.get(kind, "float"), "unit": extras.unit, "help": extras.help})
    return declared


def as_mapping(result: Any, lone_name: str) -> Mapping[str, object]:
    if isinstance(result, dict):
        return result
    if hasattr(result, "_asdict"):
        return dict(result._asdict())
    if dataclasses.is_dataclass(result) and not isinstance(result, type):
        return dataclasses.asdict(result)
    return {lone_name: result}
