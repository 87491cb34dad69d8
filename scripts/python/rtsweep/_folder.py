"""A results folder, and what it says of itself."""

import json
from pathlib import Path
from typing import Any

from rtsweep._arguments import PathLike
from rtsweep._command import Listener, call, reworded


class Folder:
    """The base of `Results`, which knows the path and calls the command on it."""

    def __init__(self, folder: PathLike) -> None:
        self.path = Path(folder).absolute()

    def _call(self, command: str, *args: str, quiet: bool = False) -> str:
        return call([command, str(self.path), *args], listener=Listener(quiet=quiet))

    def _manifest(self) -> Any:
        return json.loads((self.path / "manifest.json").read_bytes())

    @property
    def notes(self) -> list[str]:
        """What was assumed, ignored or replaced in the spec and its files."""
        return [reworded(note) for note in self._manifest().get("notes", [])]

    def status(self) -> dict[str, Any]:
        """Returns the runs `done` and `failed` of the `total`, and the `gaps`. It raises if a part is damaged."""
        return dict(json.loads(self._call("status", "--json")))
