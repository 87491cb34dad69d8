"""Puts the sweep command into the wheel: the one that scripts/release.sh names, or else one built here with Go."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CommandHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        binary = os.environ.get("RTSWEEP_WHEEL_BINARY") or self.build_command()
        platform = os.environ.get("RTSWEEP_WHEEL_PLATFORM") or sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["shared_scripts"] = {binary: Path(binary).name}
        build_data["tag"] = f"py3-none-{platform}"
        build_data["pure_python"] = False

    def build_command(self) -> str:
        if not shutil.which("go"):
            raise RuntimeError("building rtsweep from its source needs Go on the PATH; a wheel needs none")
        command = ["go", "build", "-trimpath", "-ldflags=-s -w", "-o", self.scratch.name, "./cmd/sweep"]
        subprocess.run(command, cwd=Path(self.root).parent.parent, env=os.environ | {"CGO_ENABLED": "0"}, check=True)
        return str(next(Path(self.scratch.name).iterdir()))

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
