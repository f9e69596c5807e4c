"""What a leaderboard records about its making. It names no host and no absolute path."""

import contextlib
import datetime
import platform
import re
import shlex
import subprocess
import sys
from pathlib import Path, PureWindowsPath
from typing import Any

from fairbench.fingerprints import LIBRARIES, code_fingerprint, versions
from fairbench.grid import Grid
from fairbench.plan import Setup
from fairbench.specs import spec_of


def without_paths(text: str) -> str:
    """The text with the folders of each absolute path removed."""
    return re.sub(r"""(?<![\w.)\]/:])(?:[A-Za-z]:|~)?[/\\](?:[^\s/\\'",]+[/\\])+""", "", text)


def provenance(grid: Grid, setups: list[Setup]) -> dict[str, Any]:
    """The record for a run."""
    used = {type(c): c for setup in setups for c in setup.components().values() if c}
    entries = filter(None, map(grid.registry.entry, used.values()))
    return {
        "created": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "command": _command(),
        "python": platform.python_version(),
        "packages": versions(["fairbench-policy", "pyarrow", *LIBRARIES]),
        "plugins": {
            entry.owner: entry.version
            or f"code {code_fingerprint(entry.component.__module__)[:12]}"
            for entry in entries
        },
        "data": {
            without_paths(spec_of(source.dataset)): source.fingerprint
            for source in dict.fromkeys(setup.source for setup in setups)
        },
        "git_commit": _git_commit(),
        "processor": _processor(),
    }


def _command() -> str:
    if sys.argv[1:2] != ["run"]:
        return "fairbench.run() from Python"
    words = ["fairbench"]
    for word in sys.argv[1:]:
        flag, equals, value = word.partition("=") if word.startswith("--") else ("", "", word)
        if "--scheduler" in (words[-1], flag) and value:
            value = "ADDRESS"
        elif PureWindowsPath(value).root:
            value = PureWindowsPath(value).name
        words.append(flag + equals + without_paths(value))
    return shlex.join(words)


def _git_commit() -> str | None:
    """The commit of the working folder's repository, marked if tracked files differ from it."""
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
        return subprocess.run(
            command, capture_output=True, text=True, check=True, timeout=5
        ).stdout.strip()
    return None


def _processor() -> str:
    with contextlib.suppress(OSError):
        if model := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return model[1]
    return platform.processor() or platform.machine()
