"""Turns the result of a served function, or its exception, into the line that answers a request."""

import json
import reprlib
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path

# The command refuses a line of over 1 MiB, and keeps only the two ends of a long message anyway.
MAX_ERROR_CHARS = 10_000

# json cannot encode NumPy's numbers, but their item() gives a Python number.
encode = json.JSONEncoder(default=lambda number: number.item()).encode


def answer(perform: Callable[[], Mapping[str, object]]) -> str:
    """Performs a run, and returns its answer. KeyboardInterrupt and SystemExit are no Exception, so they pass."""
    try:
        result = perform()
    except Exception as error:
        return failure(traceback_of(error))
    try:
        return encode(result)
    except Exception:
        return failure(why_not_encoded(result))


def failure(reason: str) -> str:
    """Returns the answer that fails one run."""
    if len(reason) > MAX_ERROR_CHARS:
        half = MAX_ERROR_CHARS // 2
        reason = reason[:half] + "\n...\n" + reason[-half:]
    return encode({"$error": reason})


def traceback_of(error: Exception) -> str:
    """Formats an exception as Python does, but starts at the served function and not in this package."""
    entry = error.__traceback__
    while entry and Path(entry.tb_frame.f_code.co_filename).parent == Path(__file__).parent:
        entry = entry.tb_next
    return "".join(traceback.format_exception(type(error), error, entry)).rstrip()


def why_not_encoded(result: Mapping[str, object]) -> str:
    for name, value in result.items():
        try:
            encode(value)
        except Exception:
            return f"the metric {name} must be a number, but is of type {type(value).__name__}: {reprlib.repr(value)}"
    return f"the names of the metrics must be strings, but the result is {reprlib.repr(result)}"
