"""Turns a function with type annotations into a model that the sweep command can run."""

import builtins
import contextlib
import dataclasses
import functools
import inspect
import json
import numbers
import os
import sys
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

from rtsweep._answers import answer, encode
from rtsweep._notes import leave_note

TYPE_NAMES: dict[object, str] = {float: "float", int: "int", bool: "bool", str: "text", Path: "file"}
# A function may fail for a few seeds only, so the search for the names of its metrics tries this many.
TRIAL_SEEDS = 5


@dataclasses.dataclass(frozen=True)
class Param:
    """Adds details to a parameter or a metric, as in `load: Annotated[float, Param(min=0, max=1)] = 0.5`."""

    min: float | None = None
    max: float | None = None
    unit: str | None = None
    help: str | None = None
    # A treatment is something that is compared on the same workload, such as a policy. It never
    # affects a run's seed.
    treatment: bool = False
    # A volatile metric, such as a timing, may differ when its run is performed again.
    volatile: bool = False
    # The last three are for a knob of `script`. A function's signature has its own way to say them.
    default: float | bool | str | None = None
    type: builtins.type | str | None = None
    choices: Sequence[str] | None = None


def serve(
    function: Callable[..., object],
    *,
    name: str = "",
    version: int = 1,
    metrics: Sequence[str] = (),
    volatile: Sequence[str] = (),
    seed_bits: int | None = None,
) -> None:
    """Answers the requests of `sweep run --program` until there are no more.

    The function's parameters become the model's parameters, with the types of their annotations or else of their
    defaults. The exception is `seed`, which gets the seed of the run. That has 53 bits, unless `seed_bits` asks for
    fewer. With 31, it suits `numpy.random.seed`.

    The metrics are the fields of the NamedTuple, TypedDict or dataclass that the function returns. If it returns a
    plain dict, name the keys in `metrics`. Otherwise the function is called with its defaults, to find the keys.
    Either way they are floats, so annotate a metric that is true or false.
    If it returns a single number, that is a metric with the function's name. `volatile` names the metrics that
    may differ when a run is performed again, as `Param(volatile=True)` does in an annotation.

    An exception in the function fails only that run, and the next request is answered as usual.
    """
    answers = take_stdout()
    serve_with_hints(function, hints_of(function), answers, name, version, metrics, volatile, seed_bits)


def serve_with_hints(
    function: Callable[..., object],
    hints: dict[str, Any],
    answers: typing.TextIO,
    name: str,
    version: int,
    metrics: Sequence[str],
    volatile: Sequence[str],
    seed_bits: int | None,
    *,
    finds_bools: bool = False,
) -> None:
    """`serve` does not find bools, because the folders that it has made have floats there, and must still resume."""
    signature = inspect.signature(function).parameters
    params = declare_params(function, hints)
    files = [param["name"] for param in params if param["type"] == "file"]
    lone_name = metrics[0] if metrics else name_of(function)

    def perform(values: dict[str, Any], seed: int) -> Mapping[str, object]:
        arguments = {key: Path(value) if key in files else value for key, value in values.items() if value is not None}
        if "seed" in signature:
            arguments["seed"] = seed
        return as_mapping(function(**arguments), lone_name)

    declared = declare_metrics(hints.get("return"), lone_name) or [{"name": metric} for metric in metrics]
    if not declared:
        advice = f"cannot tell the metrics of {name_of(function)}: annotate what it returns, or pass metrics=[...]"
        if any(param["required"] for param in params):
            raise TypeError(advice)
        try:
            result = first_result(functools.partial(perform, {}), TRIAL_SEEDS if "seed" in signature else 1)
        except Exception as error:
            raise TypeError(f"the call with the defaults has failed, so serve {advice}") from error
        declared = [
            {"name": metric, "type": "bool"} if finds_bools and is_bool(value) else {"name": metric}
            for metric, value in result.items()
        ]
    mark_volatile(declared, volatile)
    unseen = [metric["name"] for metric in declared if "type" not in metric]

    def perform_and_check(values: dict[str, Any], seed: int) -> Mapping[str, object]:
        result = perform(values, seed)
        if unseen:
            note_bools(result, unseen)
        return result

    declaration = {"name": name or name_of(function), "version": version, "params": params, "metrics": declared}
    if seed_bits is not None:
        declaration["seed_bits"] = seed_bits
    print(encode(declaration), file=answers)
    for line in sys.stdin.buffer:
        request = json.loads(line.decode())
        answers.write(answer(functools.partial(perform_and_check, request["params"], request["seed"])) + "\n")


def is_bool(value: object) -> bool:
    """NumPy's truth values count too."""
    return isinstance(value, bool) or getattr(getattr(value, "dtype", None), "kind", "") == "b"


def note_bools(result: Mapping[str, object], unseen: list[str]) -> None:
    """Looks at the first value of each metric that has no declared type, and takes that metric out of `unseen`."""
    for name in [name for name in unseen if result.get(name) is not None]:
        unseen.remove(name)
        if is_bool(result[name]):
            leave_note(
                f"the metric {name} is true or false, but is stored as a float; for a share with Wilson's interval, "
                f"annotate the result as bool, or as a TypedDict with {name}: bool, and use a new folder"
            )


def name_of(function: Callable[..., object]) -> str:
    if isinstance(function, functools.partial):
        return name_of(function.func)
    name = getattr(function, "__name__", type(function).__name__)
    return "value" if name == "<lambda>" else name


def hints_of(function: Callable[..., object]) -> dict[str, Any]:
    """Returns the annotations of a function, of a partial one, or of an object that can be called."""
    if isinstance(function, functools.partial):
        return hints_of(function.func)
    annotated = function if hasattr(function, "__name__") else type(function).__call__
    return typing.get_type_hints(annotated, include_extras=True)


def first_result(perform: Callable[[int], Mapping[str, object]], seeds: int) -> Mapping[str, object]:
    """Tries some seeds in turn, until one gives a result. If none does, it raises the exception of the last."""
    for seed in range(seeds - 1):
        with contextlib.suppress(Exception):
            return perform(seed)
    return perform(seeds - 1)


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


def declare_params(function: Callable[..., object], hints: dict[str, Any]) -> list[dict[str, Any]]:
    parameters = inspect.signature(function).parameters.values()
    return [declare_param(parameter, hints.get(parameter.name)) for parameter in parameters if parameter.name != "seed"]


def type_of_default(parameter: inspect.Parameter) -> Any:
    """Returns the type of a parameter that has no annotation. NumPy's numbers count as Python's."""
    if parameter.default is parameter.empty or parameter.default is None:
        example = f"{parameter.name}=0.5, or an annotation, as in {parameter.name}: float"
        raise TypeError(f"cannot tell the type of {parameter.name}: give it a default, as in {example}")
    kinds = {bool: bool, numbers.Integral: int, numbers.Real: float, str: str, Path: Path}
    return next((kind for general, kind in kinds.items() if isinstance(parameter.default, general)), None)


def declare_param(parameter: inspect.Parameter, hint: Any) -> dict[str, Any]:
    is_named = parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
    kind, extras = unwrap(type_of_default(parameter) if hint is None and is_named else hint)
    required = parameter.default is parameter.empty
    declared = {"name": parameter.name, "default": None if required else parameter.default, "required": required}
    if typing.get_origin(kind) is Literal and all(isinstance(choice, str) for choice in typing.get_args(kind)):
        declared["choices"] = typing.get_args(kind)
        kind = str
    if kind not in TYPE_NAMES or not is_named:
        valid = "float, int, bool, str, Path or a Literal of strings"
        raise TypeError(f"{parameter.name} must be a named parameter of type {valid}")
    if isinstance(declared["default"], Path):
        declared["default"] = str(declared["default"])  # The command will explain why a file can have no default.
    details = dataclasses.asdict(extras)
    if details.pop("volatile"):
        raise TypeError(f"{parameter.name} is a parameter, and only a metric can be volatile")
    for key in ("default", "type", "choices"):
        if details.pop(key) is not None:
            raise TypeError(f"Param({key}=...) is for a script; the signature itself says that of {parameter.name}")
    return declared | {"type": TYPE_NAMES[kind]} | details


def declare_metrics(returned: Any, lone_name: str) -> list[dict[str, Any]]:
    """Declares the metrics from the function's return type. It returns none if that type does not name them."""
    fields = {lone_name: returned} if unwrap(returned)[0] in (float, int, bool) else {}
    if not fields and isinstance(returned, type) and typing.get_origin(returned) is None:
        fields = typing.get_type_hints(returned, include_extras=True)
    declared: list[dict[str, Any]] = []
    for name, hint in fields.items():
        kind, extras = unwrap(hint)
        declared.append({"name": name, "type": TYPE_NAMES.get(kind, "float"), "unit": extras.unit, "help": extras.help})
        if extras.volatile:
            declared[-1]["volatile"] = True
    return declared


def mark_volatile(declared: list[dict[str, Any]], names: Sequence[str]) -> None:
    by_name = {metric["name"]: metric for metric in declared}
    for name in [names] if isinstance(names, str) else names:
        if name not in by_name:
            raise ValueError(f"volatile names {name!r}, which is no metric (there are: {', '.join(by_name)})")
        by_name[name]["volatile"] = True


def as_mapping(result: Any, lone_name: str) -> Mapping[str, object]:
    if isinstance(result, dict):
        return result
    if hasattr(result, "_asdict"):
        return dict(result._asdict())
    if dataclasses.is_dataclass(result) and not isinstance(result, type):
        return dataclasses.asdict(result)
    return {lone_name: result}
