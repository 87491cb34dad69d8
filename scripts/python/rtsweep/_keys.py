"""Prepares the keys points, derive and threshold of a spec, which may also be given as keywords."""

import os
from collections.abc import Mapping
from typing import Any

from rtsweep._arguments import PathLike
from rtsweep._command import BadInput
from rtsweep._model import Model
from rtsweep._points import listed_points

Spec = Mapping[str, Any] | PathLike
Params = Mapping[str, Any] | None


def with_keywords(spec: Spec | None, params: Params, **keys: Any) -> tuple[Spec, Params]:
    """Returns the spec with the keys that are not None, and the parameters that are left to override it.

    With no spec, the keywords are the spec. Unlike an override, a spec can hold a range and a list of lists.
    """
    keys = {key: value for key, value in keys.items() if value is not None}
    if spec is None:
        params = dict(params or {})
        seeding = {"seeding": params.pop("seeding")} if "seeding" in params else {}
        return {"params": params} | seeding | keys, None
    if isinstance(spec, Mapping):
        return {**spec, **keys}, params
    if keys:
        key = next(iter(keys))
        raise BadInput(f"{key}= goes with a spec that is a dict, or with none; add the key {key} to {os.fspath(spec)}")
    return spec, params


def prepared(spec: Mapping[str, Any], model: Model, notes: list[str]) -> dict[str, Any]:
    """Returns a copy of a spec, or of one of its studies, whose tables of points are lists."""
    result = dict(spec)
    check_formulas(result)
    if "points" in result:
        result["points"] = listed_points(result["points"], model, notes)
    if isinstance(studies := result.get("studies"), Mapping):
        result["studies"] = {
            name: prepared(study, model, notes) if isinstance(study, Mapping) else study
            for name, study in studies.items()
        }
    return result


def check_formulas(spec: Mapping[str, Any]) -> None:
    """Refuses a function in place of a formula. The usual advice, to make a script of it, would mislead here."""
    for key, example in (("derive", '{"tasks": "5 * cores"}'), ("threshold", '"holds": "deadline_misses == 0"')):
        if isinstance(spec.get(key), Mapping) and any(callable(value) for value in spec[key].values()):
            raise BadInput(f"{key} takes a formula as a text, as in {example}, and not a function")


def table_files(spec: Mapping[str, Any]) -> list[PathLike]:
    """Returns the files that the key points names, at the top of a spec and in its studies."""
    studies = spec["studies"].values() if isinstance(spec.get("studies"), Mapping) else []
    tables = [part.get("points") for part in (spec, *studies) if isinstance(part, Mapping)]
    return [table for table in tables if isinstance(table, str | os.PathLike)]
