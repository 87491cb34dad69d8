"""Finds a folder for a sweep whose own folder, results/NAME, holds another.

The folders beside it are results/NAME-2, results/NAME-3 and so on. They are tried in that order, and a new one comes
last. A folder only ever gains runs, so one that has refused a sweep will refuse it again. The same sweep therefore
always comes to the same folder.
"""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rtsweep._request import Request

NEW_FOLDER_TRIES = 5


def folders_beside(taken: Path, request: Request) -> Iterator[Path]:
    """Yields the folders to try. Those that exist come first."""
    matches = (re.fullmatch(re.escape(taken.name) + r"-([1-9][0-9]*)", name) for name in os.listdir(taken.parent))
    numbers = sorted(int(match[1]) for match in matches if match)
    for number in numbers:
        folder = taken.with_name(f"{taken.name}-{number}")
        if may_fit(manifest_of(folder), taken.name, request):
            yield folder
    # Should another process claim the new folder first, the next one will do.
    first_free = max(numbers, default=1) + 1
    for number in range(first_free, first_free + NEW_FOLDER_TRIES):
        yield taken.with_name(f"{taken.name}-{number}")


def manifest_of(folder: Path) -> Any:
    try:
        return dict(json.loads((folder / "manifest.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def may_fit(manifest: dict[str, Any], name: str, request: Request) -> bool:
    """Rules out most folders, which saves starting the command, and perhaps a slow program, for each of them."""
    if manifest.get("name") != name:
        return False
    function = request.model.function
    if function and manifest.get("model_version") != function.version:
        return False
    return all(file.is_as_in(manifest) for file in request.inputs.files.values())
