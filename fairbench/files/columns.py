"""Which column of a user's table plays which role."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from fairbench.core.components import Component
from fairbench.errors import UsageError
from fairbench.specs import split


@dataclass(frozen=True)
class Columns(Component):
    """The column options of `fairbench run`. Names and labels match in any letter case.

    Without `covariates`, every other column is one. `propensity` is the chance of the treatment.
    `lower_is_better` marks the reward as a cost, so that value is minus the mean cost.
    """

    name = "the column options"

    sensitive: str | None = None
    action: str | None = None
    reward: str | None = None
    fair_outcome: str | None = None
    covariates: Sequence[str] | None = None
    categorical: Sequence[str] | None = None
    propensity: str | None = None
    treatment: str | None = None
    control: str | None = None
    groups: Sequence[str] | None = None
    lower_is_better: bool = False
    drop_missing: bool = False
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for key in ("covariates", "categorical", "groups"):
            if (given := getattr(self, key)) is not None:
                names = given if isinstance(given, Iterable) else [given]
                if isinstance(given, str):
                    names = [name.strip("\"'") for name in split(given)]
                object.__setattr__(self, key, tuple(map(str, names)))
        if lacking := [key for key in ("sensitive", "action", "reward") if not getattr(self, key)]:
            raise UsageError(
                "Say which columns of your table to use: add "
                + " ".join(f"--{key} COLUMN" for key in lacking)
                + "."
            )
        if self.groups is not None and len(set(self.groups)) < 2:
            raise UsageError("--groups needs two different labels, as in --groups female,male.")

    @property
    def roles(self) -> dict[str, str]:
        """The column of each role that is given, other than the covariates."""
        keys = ("sensitive", "action", "reward", "fair_outcome", "propensity")
        return {key: getattr(self, key) for key in keys if getattr(self, key)}
