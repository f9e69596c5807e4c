"""The errors that users and plugins meet, and the wording that they share."""

import difflib
from collections.abc import Iterable


class UsageError(ValueError):
    """Bad usage or input. The message names the cause and the remedy; the command exits 2."""


class Infeasible(Exception):
    """No policy meets the constraints. The cell becomes a `skipped` row."""


def listing(items: Iterable[object], most: int = 20) -> str:
    """Join items with commas, cutting a long list short."""
    words = [str(item) for item in items]
    more = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + more


def hint(given: object, choices: list[str]) -> str:
    """A question that offers the nearest choice, if one is near."""
    nearest = difflib.get_close_matches(str(given).lower(), choices, n=1, cutoff=0.5)
    return f" Did you mean {nearest[0]!r}?" if nearest else ""


def unknown(what: str, given: object, choices: Iterable[str]) -> UsageError:
    """The error for a name that is not among the choices, with the nearest one."""
    names = list(choices)
    if not names:
        return UsageError(f"Unknown {what} {given!r}: there are none to choose from.")
    return UsageError(
        f"Unknown {what} {given!r}.{hint(given, names)} Choose from: {listing(names)}."
    )


def describe(error: BaseException) -> str:
    """One line for an exception; our own messages need no class name."""
    text = " ".join(str(error).split())
    if isinstance(error, UsageError | Infeasible):
        return text
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
