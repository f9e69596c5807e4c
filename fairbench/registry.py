"""Finding plugins and the components that they offer."""

import importlib.metadata
import inspect
import logging
import sys
from collections.abc import Iterable
from dataclasses import MISSING, dataclass
from pathlib import Path
from types import ModuleType

import pluggy

from fairbench import hookspecs
from fairbench.core.components import (
    Component,
    Dataset,
    Method,
    Nuisance,
    PolicyClass,
    Scalarization,
)
from fairbench.core.metric import Metric
from fairbench.core.parameters import parameters_of
from fairbench.errors import UsageError, describe, listing, unknown
from fairbench.fingerprints import with_helpers

log = logging.getLogger("fairbench")

KINDS: dict[str, type[Component]] = {
    "dataset": Dataset,
    "method": Method,
    "nuisance": Nuisance,
    "policy": PolicyClass,
    "metric": Metric,
    "scalarization": Scalarization,
}
PLURALS = {axis: "policies" if axis == "policy" else f"{axis}s" for axis in KINDS}
_HOOKS = {f"fairbench_{plural}": axis for axis, plural in PLURALS.items()}
OPTIONAL_AXES = ("nuisance", "policy", "scalarization", "budget")


@dataclass(frozen=True)
class Entry:
    """A component and the package, or local file, that it comes from."""

    axis: str
    component: type[Component]
    owner: str
    version: str | None


class Registry:
    """Every component of the installed plugins and of some local files.

    A broken installed plugin is a warning, and the others still load.
    """

    def __init__(self, files: Iterable[str | Path] = ()) -> None:
        self.entries: list[Entry] = []
        self.files = [Path(file).absolute() for file in files]
        for point in importlib.metadata.entry_points(group="fairbench"):
            owner, version = (point.dist.name, point.dist.version) if point.dist else ("?", None)
            try:
                self._add(point.load(), owner, version)
            except (Exception, SystemExit) as error:
                log.warning(
                    f"The plugin {owner} is broken and was left out ({describe(error)}). "
                    "Upgrade or uninstall it."
                )
        for file in self.files:
            try:
                self._add(load_file(file), file.name, None)
            except (Exception, SystemExit) as error:
                raise UsageError(f"Cannot load the plugin {file.name}: {describe(error)}") from None

    def _add(self, plugin: object, owner: str, version: str | None) -> None:
        manager = pluggy.PluginManager("fairbench")
        manager.add_hookspecs(hookspecs)
        manager.register(plugin, owner)
        callers = manager.get_hookcallers(plugin) or []
        for name in dir(plugin):
            meant = name.startswith("fairbench_") and inspect.isroutine(getattr(plugin, name))
            if meant and manager.parse_hookimpl_opts(plugin, name) is None:
                log.warning(f"In the plugin {owner}, {name} lacks @fairbench.hookimpl.")
        for caller in callers:
            if caller.name not in _HOOKS:
                log.warning(f"In the plugin {owner}: {unknown('hook', caller.name, _HOOKS)}")
                continue
            for component in [each for result in caller() for each in result]:
                axis = _HOOKS[caller.name]
                if fault := _fault(component, axis):
                    log.warning(f"In the plugin {owner}, {component!r} was left out: {fault}.")
                    continue
                rivals = self._named(axis, component.name)
                if all(rival.component is not component for rival in rivals):
                    self.entries.append(Entry(axis, component, owner, version))
                    if rivals:
                        log.warning(_clash(self._named(axis, component.name)))

    def _named(self, axis: str, name: str) -> list[Entry]:
        return [e for e in self.entries if e.axis == axis and e.component.name == name]

    def names(self, axis: str) -> list[str]:
        """The names on one axis."""
        return [entry.component.name for entry in self.entries if entry.axis == axis]

    def find(self, axis: str, name: str) -> type[Component]:
        """The one component of this kind and name."""
        entries = self._named(axis, name)
        if not entries:
            raise unknown(axis, name, self.names(axis))
        if len(entries) > 1:
            raise UsageError(_clash(entries))
        return entries[0].component

    def entry(self, component: Component) -> Entry | None:
        """Where a component comes from, if from a plugin."""
        return next((e for e in self.entries if e.component is type(component)), None)


def load_file(path: Path) -> ModuleType:
    """Import a local plugin afresh, with the helper modules beside it, so that edits count."""
    if not path.is_file():
        raise UsageError("there is no such file. Check the path.")
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    helpers = set(map(str, with_helpers(path)[1:]))
    for name, loaded in list(sys.modules.items()):
        if (
            name.partition(".")[0] not in ("fairbench", "__main__")
            and getattr(loaded, "__dict__", {}).get("__file__") in helpers
        ):
            del sys.modules[name]
    module = ModuleType(f"fairbench_local_{path.stem.replace('.', '_')}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(path.read_bytes(), path, "exec"), module.__dict__)
    return module


def _clash(entries: list[Entry]) -> str:
    return (
        f"The {entries[0].axis} {entries[0].component.name!r} is offered by each of "
        f"{listing(entry.owner for entry in entries)}, so the name cannot be used. "
        "Rename or uninstall all but one."
    )


def _fault(component: object, axis: str) -> str | None:
    if not isinstance(component, type) or not issubclass(component, KINDS[axis]):
        return f"the hook must return subclasses of fairbench.{KINDS[axis].__name__}"
    if not isinstance(getattr(component, "name", None), str):
        return "it has no name"
    if inspect.isabstract(component):
        return f"it lacks {listing(sorted(getattr(component, '__abstractmethods__', ())))}"
    if strange := set(getattr(component, "uses", ())) - set(OPTIONAL_AXES):
        return f"its uses may hold {listing(OPTIONAL_AXES)}, not {listing(sorted(strange))}"
    if bare := [p.name for p in parameters_of(component).values() if p.default is MISSING]:
        return f"its parameter {bare[0]} has no default"
    return None
