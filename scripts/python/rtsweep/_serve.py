"""Turns a function with type annotations into a model that the sweep command can run."""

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
    """Adds details to a parameter, as in `load: Annotated[float, Param(min=0, max=1)] = 0.5`."""

    min: float | None = None
    max: float | None = None
    unit: str | None = None
    help: str | None = None
    # A treatment is something that is compared on the same workload, such as a policy. It never
    # affects a run's seed.
    treatment: bool = False


def serve(function: Callable[..., object], *, name: str = "", version: int = 1, metrics: Sequence[str] = ()) -> None:
    """Answers the requests of `sweep run --program` until there are no more.

    The function's parameters become the model's parameters. The exception is `seed`, which gets the seed of the run.

    The metrics are the fields of the NamedTuple, TypedDict or dataclass that the function returns. If it returns a
    plain dict, name the keys in `metrics`. Otherwise the function is called once with its defaults, to find the keys.
    If it returns a single number, that is a metric with the function's name.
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
        advice = "annotate what it returns, or pass metrics=[...]"
        raise TypeError(f"cannot tell the metrics of {function.__name__}: {advice}")
    declared = declared or [{"name": metric} for metric in perform({}, 0)]

    # json cannot encode NumPy's numbers, but their item() gives a Python number.
    encode = json.JSONEncoder(default=lambda number: number.item()).encode
    declaration = {"name": name or function.__name__, "version": version, "params": params, "metrics": declared}
    print(encode(declaration), file=answers)
    for line in sys.stdin.buffer:
        request = json.loads(line.decode())
        answers.write(encode(perform(request["params"], request["seed"])) + "\n")


def take_stdout() -> typing.TextIO:
    """Reserves stdout for the answers. Whatever the function prints, even from C, then goes to stderr."""
    answers = os.fdopen(os.dup(1), "w", buffering=1, encoding="utf-8")
    os.dup2(2, 1)
    return answers


def unwrap(hint: Any) -> tuple[Any, Param]:
    """Returns the type inside Annotated or Optional, and the Param that it is annotated with."""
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
        declared["choices"] = typing.get_args(kind)
        kind = str
    if kind not in TYPE_NAMES or parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
        valid = "float, int, bool, str, Path or a Literal of strings"
        raise TypeError(f"{parameter.name} must be a named parameter of type {valid}")
    if isinstance(declared["default"], Path):
        declared["default"] = str(declared["default"])  # The command will explain why a file can have no default.
    return declared | {"type": TYPE_NAMES[kind]} | dataclasses.asdict(extras)


def declare_metrics(returned: Any, lone_name: str) -> list[dict[str, Any]]:
    """Declares the metrics from the function's return type. It returns none if that type does not name them."""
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
