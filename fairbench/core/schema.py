"""What the integer codes and covariate columns stand for."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Feature:
    """One column of the covariate matrix, and how it comes from a column of the user's table.

    A `number` is the column itself, with `fill` in place of a missing value. A `level` is 1 where
    the column equals `level`. A `missing` is 1 where the column is empty.
    """

    column: str
    kind: Literal["number", "level", "missing"] = "number"
    level: str | None = None
    fill: float | None = None

    @property
    def name(self) -> str:
        """How a rule refers to it."""
        if self.kind == "number":
            return self.column
        return f"{self.column} is {'missing' if self.kind == 'missing' else self.level}"


@dataclass(frozen=True)
class Schema:
    """Names and labels. A code is its label's position; action 0 is no treatment."""

    features: tuple[Feature, ...]
    sensitive: str = "s"
    groups: tuple[str, ...] = ("0", "1")
    action: str = "a"
    actions: tuple[str, ...] = ("0", "1")
