"""Checks that a component keeps its contract. Plugin authors call `check` from their tests."""

import os
from collections.abc import Iterable
from typing import Any

import cloudpickle

from fairbench import specs
from fairbench.contracts import CONTRACTS
from fairbench.errors import UsageError, describe, unknown
from fairbench.registry import KINDS, Registry


def check(component: Any, *, plugins: Iterable[str | os.PathLike[str]] = ()) -> list[str]:
    """Run the checks for a component, its class or its name; return those that passed.

    Raises `AssertionError`, listing every check that failed. A name is checked in each kind that
    has it.
    """
    results = run_checks(component, plugins)
    if failed := [f"{name}: {fault}" for name, fault in results.items() if fault]:
        raise AssertionError("\n".join(failed))
    return list(results)


def run_checks(
    component: Any, plugins: Iterable[Any], kind: str | None = None
) -> dict[str, str | None]:
    """Each check, with what went wrong or None."""
    results: dict[str, str | None] = {}
    for axis, each in _components(component, plugins, kind):
        portable = (
            "can be sent to a worker",
            lambda each=each: cloudpickle.loads(cloudpickle.dumps(each)),
        )
        for name, test in [*CONTRACTS[axis](each), portable]:
            key = f"{axis} {specs.spec_of(each)} {name}"
            try:
                results[key] = None if test() else "it does not"
            except Exception as error:
                results[key] = describe(error)
                if "read-only" in str(error):
                    results[key] = "it writes to its inputs; copy an array before changing it"
    return results


def _components(given: Any, plugins: Iterable[Any], kind: str | None) -> list[tuple[str, Any]]:
    if not isinstance(given, str):
        component = given() if isinstance(given, type) else given
        if found := [(axis, component) for axis in KINDS if isinstance(component, KINDS[axis])]:
            return found
        raise UsageError(f"{given!r} is no component. Subclass fairbench.Method or another kind.")
    registry, (name, values) = Registry(plugins), specs.parse(given)
    kinds = [kind] if kind else list(KINDS)
    if not (axes := [axis for axis in kinds if name in registry.names(axis)]):
        raise unknown(
            kind or "component", name, [n for axis in kinds for n in registry.names(axis)]
        )
    checked = {axis: specs.Spec.checked(registry.find(axis, name), values) for axis in axes}
    return [(axis, each) for axis, spec in checked.items() for each in spec.expand()]
