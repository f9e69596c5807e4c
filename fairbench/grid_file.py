"""Grid files: the options of a run, in TOML."""

import tomllib
from pathlib import Path
from typing import Any

from fairbench.errors import UsageError
from fairbench.files.reading import looks_like_file, read_bytes
from fairbench.files.text import decode
from fairbench.grid import as_list, normalized

FORMAT = 1


def read_grid(path: Path) -> dict[str, Any]:
    """A grid file's options. Paths in it are relative to the file."""
    try:
        options = tomllib.loads(decode(read_bytes(path), path.name))
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path} is not valid TOML: {error}. Correct that line.") from None
    version = options.pop("format", FORMAT)
    if str(version) != str(FORMAT):
        raise UsageError(
            f"{path} has grid format {version!r}, and this fairbench reads {FORMAT}. Upgrade it."
        )
    try:
        options = normalized(options)
    except UsageError as error:
        raise UsageError(f"In {path}: {error}") from None
    for key in options.keys() & {"dataset", "plugin"}:
        options[key] = [
            path.parent / item if key == "plugin" or looks_like_file(item) else item
            for item in map(str, as_list(options[key]))
        ]
    return options
