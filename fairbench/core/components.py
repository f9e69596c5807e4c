"""The kinds of component. Each is a frozen dataclass whose fields are its parameters."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

from fairbench.core.parameters import parameters_of

if TYPE_CHECKING:
    from fairbench.core.data import Data, Outcomes
    from fairbench.core.objectives import Objective
    from fairbench.core.problem import Problem
    from fairbench.core.rules import Policy
    from fairbench.core.search import Search


class Component:
    """What all kinds share. The first line of the docstring is shown by `fairbench list`."""

    name: ClassVar[str]
    max_actions: ClassVar[int | None] = None
    max_groups: ClassVar[int | None] = None

    def __post_init__(self) -> None:
        for key, declared in parameters_of(type(self)).items():
            object.__setattr__(self, key, declared.convert(getattr(self, key), self.name))

    def check(self, data: Data) -> None:
        """Raise `UsageError` if these training data cannot be handled. Runs before any work."""

    def warm_up(self) -> None:
        """Import or compile what is slow, so that `fit_seconds` does not count it."""


class Dataset(Component, ABC):
    """A source of logged decisions."""

    #: Whether each seed draws new people, so that repeats are independent.
    generated: ClassVar[bool] = False

    @abstractmethod
    def load(self, seed: int) -> Data:
        """The data for one repeat."""

    def resolve(self) -> Dataset:
        """The data set that will really be used: itself, or a stand-in for a missing file."""
        return self


class Nuisance(Component, ABC):
    """A learner of E[outcome | group, covariates, action]."""

    @abstractmethod
    def fit(self, data: Data, seed: int) -> Outcomes:
        """Models of the reward and the fair outcome, from the training rows."""


class PolicyClass(Component, ABC):
    """A family of policies, with the search over it."""

    @abstractmethod
    def searcher(self, problem: Problem) -> Search:
        """A search for one cell. Work for other cells to reuse goes through `problem.shared`."""


class Scalarization(Component, ABC):
    """A way to turn the two kinds of unfairness into lexicographic stages."""

    @abstractmethod
    def stages(self, weight: float) -> Sequence[Objective]:
        """What to minimise, in order, with `weight` on action unfairness."""


class Method(Component, ABC):
    """A way to pick a policy."""

    #: The grid axes that change the result, out of nuisance, policy, scalarization and budget.
    uses: ClassVar[tuple[str, ...]] = ("nuisance", "policy", "budget")

    @abstractmethod
    def fit(self, problem: Problem) -> Policy:
        """The chosen policy. Raise `Infeasible` if there is none."""
