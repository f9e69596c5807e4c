"""Finished cells, kept one to a file so that a stopped run loses none and runs can share them."""

import json
import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

from fairbench import fingerprints
from fairbench.core.components import Component
from fairbench.files.own_data import OwnData
from fairbench.grid import Grid
from fairbench.locations import write_atomically
from fairbench.plan import Setup
from fairbench.specs import values_of

log = logging.getLogger("fairbench")
#: Each installed package's code when this process first used it. Python does not reload edits.
_first_seen: dict[str, str] = {}


class CellCache:
    """Results by a key of data, parameters, seed, code and library versions."""

    def __init__(self, folder: Path, grid: Grid) -> None:
        self._folder, self._registry = folder, grid.registry
        self._common = (fingerprints.environment(), repr(replace(grid.settings, repeats=1)))
        self._code: dict[type, str | None] = {}
        self._modules: dict[str, str] = {}
        self._warned = False

    def key(self, setup: Setup) -> str | None:
        """None if a component's code cannot be tracked, as when it comes from no plugin."""
        source = setup.source
        parts: list[object] = [self._common, source.fingerprint, source.schema, setup.budget]
        for component in filter(None, setup.components().values()):
            if type(component) not in self._code:
                self._code[type(component)] = self._code_of(component)
            if self._code[type(component)] is None:
                return None
            parts += [type(component).name, self._code[type(component)], values_of(component)]
        return fingerprints.digest(*parts)

    def _code_of(self, component: Component) -> str | None:
        entry = self._registry.entry(component)
        if entry is None:
            return "host" if isinstance(component, OwnData) else None
        packages = {base.__module__.partition(".")[0] for base in type(component).__mro__}
        packages -= {"abc", "builtins", "fairbench"}
        for package in packages - self._modules.keys():
            self._modules[package] = fingerprints.code_fingerprint(package)
        for package in packages if entry.version else ():
            if _first_seen.setdefault(package, self._modules[package]) != self._modules[package]:
                log.warning(
                    f"{package} was edited after it was imported. Restart Python to use the edit."
                )
                return None
        third_party = entry.version and entry.owner != "fairbench-policy"
        needs = fingerprints.requirements(entry.owner) if third_party else []
        code = [self._modules[package] for package in sorted(packages)]
        return fingerprints.digest(code, fingerprints.versions(needs))

    def _path(self, key: str, repeat: int) -> Path:
        return self._folder / key / f"{repeat}.json"

    def get(self, key: str, repeat: int) -> dict[str, Any] | None:
        """A stored result; None if it is absent or damaged."""
        try:
            checksum, _, text = self._path(key, repeat).read_text("ascii").partition("\n")
        except (OSError, ValueError):
            return None
        return json.loads(text) if checksum == fingerprints.digest(key, repeat, text) else None

    def put(self, key: str, repeat: int, result: dict[str, Any]) -> None:
        """Store a result unless it is a failure. A full disk is a warning; the run goes on."""
        if result["status"] == "failed":
            return
        text = json.dumps(result)
        content = f"{fingerprints.digest(key, repeat, text)}\n{text}".encode()
        try:
            write_atomically(self._path(key, repeat), content, durable=False)
        except OSError as error:
            if not self._warned:
                self._warned = True
                log.warning(
                    f"Cannot write to the cache in {self._folder} ({error.strerror}), so new cells "
                    "are kept in memory only. Free some space or set FAIRBENCH_CACHE."
                )
