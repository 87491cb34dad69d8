"""Pickles a function for a worker."""

import functools
import io
import linecache
import marshal
import types
from collections.abc import Callable
from typing import Any

import cloudpickle

from rtsweep._modules import is_importable

CachedFunction = type(functools.cache(len))


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Adds cached functions to what cloudpickle can send by value, and collects the source of all that it sends."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.sources: dict[str, list[str]] = {}

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CachedFunction) and not is_importable(value):
            return cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, types.CodeType):
            self.sources[value.co_filename] = linecache.getlines(value.co_filename)
            return marshal.loads, (marshal.dumps(value),)  # cloudpickle's own way may drop the name of the file.
        return super().reducer_override(value)


def cached(function: Callable[..., object], options: dict[str, Any]) -> object:
    return functools.lru_cache(**options)(function)


def pickled(value: object) -> tuple[bytes, dict[str, list[str]]]:
    """Returns the pickle, and the lines of each cell or file that its code comes from."""
    file = io.BytesIO()
    pickler = Pickler(file)
    pickler.dump(value)
    return file.getvalue(), pickler.sources
