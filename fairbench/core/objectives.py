"""The language in which methods ask for policies: "minimise this subject to those"."""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from fairbench.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Scores:
    """The named objectives of one policy or many.

    `array` has shape (..., 4 + groups), in the order of the properties below.
    """

    array: Floats

    @property
    def value(self) -> Floats:
        """Mean reward."""
        return self.array[..., 0]

    @property
    def action_unfairness(self) -> Floats:
        """Unfairness of the decisions."""
        return self.array[..., 1]

    @property
    def outcome_unfairness(self) -> Floats:
        """Unfairness of what follows from them."""
        return self.array[..., 2]

    @property
    def treated_share(self) -> Floats:
        """Mean probability of any action but the first."""
        return self.array[..., 3]

    @property
    def welfare(self) -> Floats:
        """Mean reward in each group, shape (..., groups)."""
        return self.array[..., 4:]


Form = tuple[float, ...]


@dataclass(frozen=True)
class Objective:
    """A number to minimise, built from the named objectives with +, -, *, /, abs and `maximum`.

    Where it is a maximum of affine functions, `forms` holds each one's constant and then its
    coefficients in the order of `Scores.array`, and searches take their fast paths.
    """

    forms: tuple[Form, ...] = ()
    function: Callable[[Scores], Floats] | None = None
    monotone: bool = False

    @classmethod
    def custom(cls, function: Callable[[Scores], Floats], *, monotone: bool = False) -> Objective:
        """Any vectorised function of the scores.

        Say `monotone` if it reads only value and the two kinds of unfairness, and never falls
        when value falls or unfairness rises. Searches can then answer from the trade-off front.
        """
        return cls(function=function, monotone=monotone)

    @classmethod
    def maximum(cls, *objectives: Objective) -> Objective:
        """The largest of the objectives."""
        if all(each.forms for each in objectives):
            return cls(tuple(form for each in objectives for form in each.forms))
        return cls.custom(
            lambda scores: np.max([each(scores) for each in objectives], axis=0),
            monotone=all(each.favours_front for each in objectives),
        )

    def matrix(self, groups: int) -> Floats:
        """`forms` as an array of shape (forms, 5 + groups)."""
        return np.array([form + (0.0,) * (5 + groups - len(form)) for form in self.forms])

    @property
    def favours_front(self) -> bool:
        """Whether its minimum is sure to lie on the front of value and both unfairnesses."""
        if not self.forms:
            return self.monotone
        forms = [(*form, 0.0, 0.0, 0.0) for form in self.forms]
        return all(f[1] <= 0 and f[2] >= 0 and f[3] >= 0 and not any(f[4:]) for f in forms)

    def __call__(self, scores: Scores) -> Floats:
        if self.function is not None:
            return np.asarray(self.function(scores), dtype=np.float64)
        values = []
        for constant, *coefficients in self.forms:
            total = np.full(scores.array.shape[:-1], constant)
            for column, coefficient in enumerate(coefficients):
                if coefficient:
                    total += coefficient * scores.array[..., column]
            values.append(total)
        return functools.reduce(np.maximum, values)

    def __add__(self, other: Objective | float) -> Objective:
        term = other if isinstance(other, Objective) else Objective(((float(other),),))
        if self.forms and term.forms:
            pairs = itertools.product(self.forms, term.forms)
            zipped = (itertools.zip_longest(*pair, fillvalue=0.0) for pair in pairs)
            return Objective(tuple(tuple(a + b for a, b in form) for form in zipped))
        monotone = self.favours_front and term.favours_front
        return Objective.custom(lambda scores: self(scores) + term(scores), monotone=monotone)

    def __mul__(self, factor: float) -> Objective:
        if len(self.forms) == 1 or (self.forms and factor >= 0):
            return Objective(tuple(tuple(float(factor) * c for c in form) for form in self.forms))
        monotone = self.favours_front and factor >= 0
        return Objective.custom(lambda scores: factor * self(scores), monotone=monotone)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Objective:
        return self * -1.0

    def __sub__(self, other: Objective | float) -> Objective:
        return self + -other

    def __rsub__(self, other: float) -> Objective:
        return -self + other

    def __truediv__(self, divisor: float) -> Objective:
        return self * (1 / divisor)

    def __abs__(self) -> Objective:
        return Objective.maximum(self, -self)

    def __le__(self, bound: Objective | float) -> Region:
        return Region(((self - bound,),))

    def __ge__(self, bound: Objective | float) -> Region:
        return -self <= -bound


@dataclass(frozen=True)
class Region:
    """A set of policies, built from comparisons with & and |. `Region()` holds every policy.

    A policy is inside if, for at least one of the `parts`, every objective in it is at most 0.
    """

    parts: tuple[tuple[Objective, ...], ...] = ((),)

    @classmethod
    def union(cls, regions: Iterable[Region]) -> Region:
        """The policies in at least one of the regions."""
        return functools.reduce(operator.or_, regions)

    def __and__(self, other: Region) -> Region:
        return Region(tuple(a + b for a, b in itertools.product(self.parts, other.parts)))

    def __or__(self, other: Region) -> Region:
        return Region(self.parts + other.parts)

    def __bool__(self) -> bool:
        raise TypeError("Combine regions with & and |, not with `and`, `or` or a chained <=.")

    def excess(self, scores: Scores) -> Floats:
        """How far outside the region each policy lies; 0 inside."""
        zero = np.zeros(scores.array.shape[:-1])
        parts = (
            functools.reduce(np.maximum, (limit(scores) for limit in part), zero)
            for part in self.parts
        )
        return functools.reduce(np.minimum, parts)


def _named(column: int) -> Objective:
    return Objective(((0.0,) * (column + 1) + (1.0,),))


VALUE = _named(0)
ACTION_UNFAIRNESS = _named(1)
OUTCOME_UNFAIRNESS = _named(2)
TREATED_SHARE = _named(3)


def welfare(group: int) -> Objective:
    """The mean reward of one group."""
    return _named(4 + group)
