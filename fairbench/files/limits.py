"""Limits on a user's table, far above real use, so that a mistake is refused quickly."""

from fairbench.errors import UsageError

LIMITS = {
    "bytes": 2_000_000_000,
    "rows": 5_000_000,
    "columns": 2_000,
    "covariates after encoding": 500,
    "levels": 100,
    "groups or actions": 20,
}


def check_limit(what: str, count: int, where: str, remedy: str) -> None:
    """Refuse a count past its limit."""
    if count > LIMITS[what]:
        raise UsageError(f"{where} has {count:,} {what}; the limit is {LIMITS[what]:,}. {remedy}")


def check_shape(rows: int, columns: int, where: str) -> None:
    """Refuse a table that is too long or too wide."""
    check_limit("rows", rows, where, "Use a sample of them.")
    check_limit("columns", columns, where, "Keep only those that you need.")
