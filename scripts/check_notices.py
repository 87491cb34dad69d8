"""Checks that release archives and wheels carry the licences of everything that their command links.

    python scripts/check_notices.py ARCHIVE_OR_WHEEL...

It shares no code with scripts/notices, which writes the notices. It asks Go which modules the shipped binary has, and
looks for the text of their licences. It then removes each text in turn, to show that the check would notice the loss.
"""

import re
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path, PurePosixPath

NOTICES = "THIRD-PARTY-NOTICES.txt"
# What the fonts and FreeType require, beyond the licence files in the roots of their modules.
SENTENCES = {
    "codeberg.org/go-fonts/liberation": "SIL OPEN FONT LICENSE Version 1.1",
    "golang.org/x/image": "Copyright (c) 2016 Bigelow & Holmes Inc.",
    "github.com/golang/freetype": "based in part on the work of the FreeType Team",
}


def go(*args: str) -> str:
    return subprocess.check_output(["go", *args], cwd=Path(__file__).parent, text=True)


def read_member(package: Path, *names: str) -> bytes:
    """Returns the one file of an archive or a wheel that has one of these names."""
    if package.suffix == ".whl":
        with zipfile.ZipFile(package) as wheel:
            found = [wheel.read(path) for path in wheel.namelist() if PurePosixPath(path).name in names]
    else:
        with tarfile.open(package) as archive:
            files = [archive.extractfile(member) for member in archive if PurePosixPath(member.name).name in names]
            found = [file.read() for file in files if file]
    if len(found) != 1:
        sys.exit(f"{package.name} has {len(found)} files named {names[0]}")
    return found[0]


def linked_modules(binary: bytes) -> dict[str, str]:
    """Maps each module that a binary links to its version."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "sweep")
        path.write_bytes(binary)
        path.chmod(0o755)
        lines = [line.split() for line in go("version", "-m", str(path)).splitlines()]
    return {words[1]: words[2] for words in lines if words[:1] == ["dep"]}


def required_texts(modules: dict[str, str]) -> list[tuple[str, str]]:
    """Returns pairs of a section's title, or its start, and a text that the section must hold."""
    required = [("The Go runtime", Path(go("env", "GOROOT").strip(), "LICENSE").read_text().strip())]
    for module, version in modules.items():
        folder = Path(go("list", "-m", "-f", "{{.Dir}}", module).strip())
        prefixes = ("LICEN", "COPYING", "NOTICE")
        licences = [file for file in folder.iterdir() if file.is_file() and file.name.startswith(prefixes)]
        if not licences:
            sys.exit(f"{module} has no licence in {folder}")
        required += [(f"{module} {version}", file.read_bytes().decode().strip()) for file in licences]
        if module in SENTENCES:
            required.append((f"{module} {version}", SENTENCES[module]))
    return required + [("Embedded fonts", "Liberation Sans"), ("Embedded fonts", "Go Regular")]


def lacking(notices: str, required: list[tuple[str, str]]) -> list[str]:
    """Returns the titles of the sections that are missing or incomplete."""
    _, *parts = re.split(r"\n={80}\n(.+)\n={80}\n", notices)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    return [
        title
        for title, text in required
        if not any(heading.startswith(title) and text in section for heading, section in sections.items())
    ]


def check(package: Path) -> None:
    notices = read_member(package, NOTICES).decode()
    modules = linked_modules(read_member(package, "sweep", "sweep.exe"))
    if not modules:
        sys.exit(f"the command in {package.name} names no modules")
    required = required_texts(modules)
    if missing := lacking(notices, required):
        sys.exit(f"the notices in {package.name} lack {', '.join(missing)}")
    for title, text in required:
        if title not in lacking(notices.replace(text, ""), required):
            sys.exit(f"this check would not find a loss in the section of {title}")
    print(f"{package.name} has the notices of Go, the fonts and {len(modules)} modules")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for argument in sys.argv[1:]:
        check(Path(argument))
