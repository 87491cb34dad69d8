"""A results folder, and what it says of itself."""

import json
from pathlib import Path
from typing import Any

from rtsweep._arguments import PathLike, flags
from rtsweep._command import Listener, call, reworded
from rtsweep._display import ProgressBar
from rtsweep._frames import scratch_file


class Folder:
    """The base of `Results`, which knows the path and calls the command on it."""

    def __init__(self, folder: PathLike) -> None:
        self.path = Path(folder).absolute()

    def _call(self, command: str, *args: str, quiet: bool = False) -> str:
        return call([command, str(self.path), *args], listener=Listener(quiet=quiet))

    def _export(self, out: PathLike | None = None, *, progress: bool = False, **options: Any) -> Path:
        """Writes a table, by default to a scratch file. Only a table that replays the runs has any progress."""
        path = scratch_file(".parquet") if out is None else out
        bar = ProgressBar()
        args = ["export", str(self.path), *flags(output=path, progress_json=progress, **options)]
        try:
            call(args, listener=Listener(on_progress=bar.show))
        finally:
            bar.close()
        return Path(path)

    def _manifest(self) -> Any:
        return json.loads((self.path / "manifest.json").read_bytes())

    @property
    def notes(self) -> list[str]:
        """What was assumed, ignored or replaced in the spec and its files."""
        return [reworded(note) for note in self._manifest().get("notes", [])]

    def status(self) -> dict[str, Any]:
        """Returns the runs `done` and `failed` of the `total`, and the `gaps`. It raises if a part is damaged."""
        return dict(json.loads(self._call("status", "--json")))
