"""A component's parameters: declaring, describing and checking them."""

import dataclasses
import functools
import math
import numbers
import types
import typing
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from fairbench.errors import UsageError, unknown

T = TypeVar("T")
_WORDS = {int: "a whole number", float: "a number", bool: "true or false", str: "text"}


def parameter(
    default: T, help: str = "", *, low: float | None = None, high: float | None = None
) -> T:
    """A dataclass field with help text and an inclusive range."""
    return dataclasses.field(default=default, metadata={"help": help, "low": low, "high": high})


@dataclass(frozen=True)
class Parameter:
    """One field of a component, as the command line sees it."""

    name: str
    kind: type
    default: Any
    optional: bool = False
    choices: tuple[Any, ...] = ()
    help: str = ""
    low: float | None = None
    high: float | None = None

    @property
    def allowed(self) -> str:
        """The values that it takes, in words."""
        if self.choices:
            return " | ".join(map(str, self.choices))
        words = _WORDS.get(self.kind, "any object")
        low, high = (None if limit is None else f"{limit:,.10g}" for limit in (self.low, self.high))
        if low and high:
            return f"{words} from {low} to {high}"
        return f"{words} of at least {low}" if low else f"{words} up to {high}" if high else words

    def convert(self, given: Any, owner: str) -> Any:
        """The given value, typed or as text, in this parameter's type and range."""
        if self.optional and (given is None or (self.kind is not str and given == "none")):
            return None
        if self.choices:
            by_text = {str(choice): choice for choice in self.choices}
            if str(given) not in by_text:
                raise unknown(f"{self.name} of {owner}", given, by_text)
            return by_text[str(given)]
        problem = f"{self.name} of {owner} must be {self.allowed}, not {given!r}."
        try:
            value = self._typed(given)
        except (KeyError, TypeError, ValueError, OverflowError):
            raise UsageError(problem) from None
        if self.low is not None and value < self.low:
            raise UsageError(f"{problem} The nearest valid value is {self.low:.10g}.")
        if self.high is not None and value > self.high:
            raise UsageError(f"{problem} The nearest valid value is {self.high:.10g}.")
        return value

    def _typed(self, given: Any) -> Any:
        if self.kind is bool:
            return {"true": True, "false": False}[str(given).lower()]
        if self.kind in (int, float):
            if self.kind is int and isinstance(given, numbers.Integral) and given is not True:
                return int(given)
            number = float(str(given))
            if not math.isfinite(number) or self.kind(number) != number:
                raise ValueError
            return self.kind(number)
        return str(given) if self.kind is str else given


def parameters_of(component: type) -> dict[str, Parameter]:
    """The parameters of a dataclass by name; a plain class has none."""
    return _parameters_of(component)


@functools.cache
def _parameters_of(component: type) -> dict[str, Parameter]:
    if not dataclasses.is_dataclass(component):
        return {}
    hints = typing.get_type_hints(component)
    fields = [each for each in dataclasses.fields(component) if each.init]
    return {each.name: _parameter(each, hints[each.name]) for each in fields if each.repr}


def _parameter(field: dataclasses.Field[Any], hint: Any) -> Parameter:
    union = typing.get_origin(hint) in (typing.Union, types.UnionType)
    members = typing.get_args(hint) if union else (hint,)
    kinds = [member for member in members if member is not types.NoneType]
    kind = kinds[0] if len(kinds) == 1 else object
    choices = typing.get_args(kind) if typing.get_origin(kind) is Literal else ()
    details = {key: field.metadata[key] for key in ("help", "low", "high") if key in field.metadata}
    kind = type(choices[0]) if choices else kind
    return Parameter(field.name, kind, field.default, types.NoneType in members, choices, **details)
