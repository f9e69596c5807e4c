"""The options of a run that are no axis of its grid."""

from dataclasses import dataclass
from typing import Literal

from fairbench.core.components import Component
from fairbench.core.parameters import Parameter, parameter


@dataclass(frozen=True)
class Settings(Component):
    """What is the same for every cell of a run."""

    name = "the run"

    repeats: int = parameter(5, low=1)
    seed: int = parameter(0, low=0, high=2**63 - 1)
    test_size: float = parameter(0.3, low=0, high=0.9)
    outcome_scale: str | None = None
    estimator: Literal["auto", "dr", "ipw", "direct"] = "auto"
    bound: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.outcome_scale not in (None, "auto"):
            number = Parameter("outcome_scale, unless auto,", float, 1.0, low=1e-100)
            scale = number.convert(self.outcome_scale, self.name)
            object.__setattr__(self, "outcome_scale", repr(scale))

    def scale(self, declared: float | None) -> float | None:
        """The outcome scale for a data set that declares this one; None is `auto`."""
        if self.outcome_scale is None:
            return declared
        return None if self.outcome_scale == "auto" else float(self.outcome_scale)
