"""What a policy class's search gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from fairbench.core.objectives import Objective, Region, Scores
from fairbench.core.rules import Policy


@dataclass(frozen=True, eq=False)
class Solution:
    """A policy's scores in search units. The policy itself is built only if it is asked for.

    `exact` says that no policy in the class answers the question better.
    """

    scores: Scores
    build: Callable[[], Policy]
    exact: bool = False

    @cached_property
    def policy(self) -> Policy:
        """The policy."""
        return self.build()


class Search(Protocol):
    """A search over one policy class, within the problem's budget."""

    def minimize(self, objective: Objective, region: Region) -> Solution | None:
        """The best policy in the region, or None if none was found.

        Ties go to the highest value, then to the least sum of the two kinds of unfairness.
        """

    def front(self) -> Sequence[Solution]:
        """The policies that no other beats on value and both kinds of unfairness."""
