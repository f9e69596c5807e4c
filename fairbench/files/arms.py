"""Which labels of a user's table are the groups, the control and the treatment."""

import pandas as pd

from fairbench.errors import UsageError, listing, unknown
from fairbench.files.columns import Columns
from fairbench.files.labels import in_order, label
from fairbench.files.limits import check_limit

_CONTROL_WORDS = [
    "0",
    "no",
    "n",
    "false",
    "f",
    "none",
    "control",
    "placebo",
    "untreated",
    "rejected",
    "denied",
    "declined",
]
_TREATMENT_WORDS = [
    "yes",
    "y",
    "true",
    "t",
    "treated",
    "treatment",
    "treat",
    "accepted",
    "approved",
    "admitted",
]


def groups_of(values: pd.Series, columns: Columns) -> list[str]:
    """The groups' labels in the order of their codes."""
    return _picked(values, list(columns.groups or ()), "--groups A,B")


def actions_of(values: pd.Series, columns: Columns) -> tuple[list[str], bool]:
    """The actions' labels, control first, and whether their order is only a guess."""
    named = [each for each in (columns.control, columns.treatment) if each is not None]
    flags = "--treatment and --control"
    if len(named) == 2:
        return _picked(values, named, flags), False
    found = _picked(values, [], flags)
    if named:
        (one,) = _known(values, named)
        if len(others := [each for each in found if each != one]) > 1:
            raise UsageError(f"Column {values.name!r} holds {listing(found)}. Give both {flags}.")
        return [one, *others] if columns.treatment is None else [*others, one], False

    def leaning(name: str) -> int:
        negated = name in _CONTROL_WORDS or name.startswith(("no ", "not ", "non-"))
        return -1 if negated else int(name in _TREATMENT_WORDS)

    return sorted(found, key=leaning), len(set(map(leaning, found))) == 1


def _known(values: pd.Series, named: list[str]) -> list[str]:
    found = in_order(values)
    for name in named:
        if label(name) not in found:
            raise unknown(f"label in column {values.name!r}", name, found)
    return list(dict.fromkeys(map(label, named)))


def _picked(values: pd.Series, named: list[str], flags: str) -> list[str]:
    where = f"Column {values.name!r}"
    if not named:
        check_limit(
            "groups or actions", values.nunique(), where, f"Recode it, or pick two with {flags}."
        )
    found = _known(values, named) or in_order(values)
    if len(found) < 2:
        raise UsageError(
            f"{where} needs two different labels to compare, not just {listing(found)}."
        )
    return found
