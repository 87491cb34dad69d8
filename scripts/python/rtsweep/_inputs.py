"""Input files that exist only in Python, such as scripts and frames, and how the command gets to read them.

The name by which a spec finds a file is also the file's value in the results. It must not be a temporary path, and
it is relative to the command's working directory. So the command is started in a *stage*: a temporary folder that
has these files under their short names, and links to the user's own files that the call names.

    the user's folder    tasks/a.csv   notes.txt
    the spec             {"params": {"policy": margin, "task_file": "tasks/*.csv"}}
    the stage            tasks/a.csv -> the user's    margin.star
"""

import contextlib
import glob
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rtsweep._command import BadInput


@dataclass(frozen=True)
class InputFile:
    """The content of an input file. In a spec it stands for a file with its `name`, which the results then show."""

    name: str
    text: str = field(repr=False)

    def __post_init__(self) -> None:
        is_odd = any(sign in self.name for sign in '/\\,*?[":') or not self.name.isprintable()
        if is_odd or self.name != self.name.strip() or self.name.startswith("."):
            raise BadInput(f"the name {self.name!r} must be that of a plain file, with no folder, comma or wildcard")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file, for use with the sweep command."""
        Path(path).write_bytes(self.text.encode())

    def is_as_in(self, manifest: dict[str, Any]) -> bool:
        """Tells whether a results folder has either this very content under the name, or nothing."""
        digest = hashlib.sha256(self.text.encode()).hexdigest()
        return bool((manifest.get("inputs") or {}).get(self.name, digest) == digest)

    def with_own_places(self, message: str) -> str:
        """Makes a message about the file point to what the user wrote."""
        return message


class Inputs:
    """What the values of one call refer to."""

    def __init__(self) -> None:
        self.files: dict[str, InputFile] = {}
        # What the user gave for each file: the file itself, or a frame.
        self.origins: dict[str, object] = {}
        # Any text may be the name of one of the user's own files, or a glob.
        self.texts: set[str] = set()

    def add(self, file: InputFile, origin: object) -> str:
        """Takes a file, and returns its name."""
        if self.files.setdefault(file.name, file).text != file.text:
            raise BadInput(f"two different inputs are called {file.name}; give each its own name=")
        self.origins[file.name] = origin
        return file.name

    @contextlib.contextmanager
    def stage(self, cwd: Path) -> Iterator[Path]:
        """Yields the folder in which to start the command. It is `cwd` itself if there are no files to add."""
        if not self.files:
            yield cwd
            return
        with tempfile.TemporaryDirectory(prefix="rtsweep-") as root:
            # The stage lies as deep as the user's folder, so that a name which starts with .. stays inside root.
            stage = Path(root, *cwd.parts[1:])
            stage.mkdir(parents=True, exist_ok=True)
            for file in self.files.values():
                file.save(stage / file.name)
            for own in self.own_files(cwd):
                self.link(own, Path(root, *own.parts[1:]))
            yield stage

    def own_files(self, cwd: Path) -> set[Path]:
        """Returns the user's files that a text names by a relative path."""
        found = set()
        for text in self.texts:
            for pattern in {text, *text.split(",")}:
                pattern = os.path.normpath(pattern.strip())
                if os.path.isabs(pattern) or "\0" in pattern:
                    continue
                names = [pattern, *glob.glob(pattern.replace("[^", "[!"), root_dir=cwd)]
                found |= {Path(os.path.normpath(cwd / name)) for name in names if os.path.isfile(cwd / name)}
        return found

    @staticmethod
    def link(own: Path, staged: Path) -> None:
        if staged.exists():
            if staged.read_bytes() != own.read_bytes():
                raise BadInput(f"{own.name} names both the file {own} and another input; give that another name=")
            return
        staged.parent.mkdir(parents=True, exist_ok=True)
        try:
            staged.symlink_to(own)
        except OSError:
            shutil.copyfile(own, staged)  # On Windows, few users may make links.
