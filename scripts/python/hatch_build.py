"""Puts the sweep command into the wheel, with the licence notices of everything that the command links.

scripts/release.sh names a command that it has built already. Otherwise the command is built here, with Go.
"""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NOTICES = "THIRD-PARTY-NOTICES.txt"


class CommandHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name == "sdist":
            raise RuntimeError(
                "rtsweep has no source distribution, because the command is built from the whole repository; "
                "build a wheel (python -m build --wheel), or install from a git URL"
            )
        self.scratch = tempfile.TemporaryDirectory()
        binary = os.path.abspath(os.environ.get("RTSWEEP_WHEEL_BINARY") or self.build_command())
        own_platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        platform = os.environ.get("RTSWEEP_WHEEL_PLATFORM") or own_platform
        build_data["shared_scripts"] = {binary: Path(binary).name}
        build_data["tag"] = f"py3-none-{platform}"
        build_data["pure_python"] = False

        notices = str(Path(self.scratch.name, NOTICES))
        self.go("run", "./scripts/notices", binary, notices)
        files = build_data["force_include_editable" if version == "editable" else "force_include"]
        files[notices] = f"{self.metadata.name}-{self.metadata.version}.dist-info/licenses/{NOTICES}"

    def build_command(self) -> str:
        self.go("build", "-trimpath", "-ldflags=-s -w", "-o", self.scratch.name, "./cmd/sweep")
        return str(next(Path(self.scratch.name).iterdir()))

    def go(self, *args: str) -> None:
        if not shutil.which("go"):
            raise RuntimeError("building rtsweep from its source needs Go on the PATH; a wheel needs none")
        repository = Path(self.root).parent.parent
        subprocess.run(["go", *args], cwd=repository, env=os.environ | {"CGO_ENABLED": "0"}, check=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
