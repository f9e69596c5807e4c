"""The syntax `name[key=value,key=[v1,v2]]`, in which a list is a grid axis."""

import itertools
import math
import re
from dataclasses import dataclass
from typing import Any

from fairbench.core.components import Component
from fairbench.core.parameters import parameters_of
from fairbench.errors import UsageError, unknown


@dataclass(frozen=True)
class Spec:
    """A component class and the values to try for some of its parameters."""

    component: type[Component]
    values: dict[str, list[Any]]

    @classmethod
    def checked(cls, component: type[Component], values: dict[str, list[str]]) -> "Spec":
        """A spec from text, with every parameter known and in range."""
        declared, typed = parameters_of(component), {}
        for key, texts in values.items():
            if key not in declared:
                raise unknown(f"parameter of {component.name}", key, declared)
            converted = (declared[key].convert(text, component.name) for text in texts)
            typed[key] = list(dict.fromkeys(converted))
        return cls(component, typed)

    def count(self) -> int:
        """How many components it stands for."""
        return math.prod(map(len, self.values.values()))

    def expand(self) -> list[Component]:
        """One component for each combination of values."""
        combinations = itertools.product(*self.values.values())
        return [
            self.component(**dict(zip(self.values, each, strict=True))) for each in combinations
        ]


def split(text: str) -> list[str]:
    """Split at the commas that are outside brackets and quotes."""
    parts, depth = [""], 0
    for token in re.findall(r"""(?<![^=,\[\s])(?:"[^"]*"|'[^']*')|.""", text, re.DOTALL):
        depth += {"[": 1, "]": -1}.get(token, 0)
        if depth < 0:
            break
        if token == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    if depth:
        raise UsageError(f"The brackets in {text!r} do not match. Write as in dfl[c0=[0.2,0.5]].")
    return [part.strip() for part in parts if part.strip()]


def parse(text: str) -> tuple[str, dict[str, list[str]]]:
    """One spec's name, and each key's values as text."""
    match = re.fullmatch(r"([^\[\]]+?)\s*(?:\[(.*)\])?", text, re.DOTALL)
    if not match:
        raise UsageError(f"Cannot read {text!r}. Write as in dfl[c0=0.5,k=[5,10]].")
    values: dict[str, list[str]] = {}
    for setting in split(match[2] or ""):
        key, _, value = (part.strip() for part in setting.partition("="))
        items = split(value[1:-1]) if value[:1] + value[-1:] == "[]" else split(value)
        if not items:
            raise UsageError(f"{setting!r} in {text!r} has no value. Write {key}=VALUE.")
        if key in values:
            raise UsageError(f"{key} is set twice in {text!r}. Write {key}=[A,B] to try both.")
        values[key] = [re.sub(r"""^(["'])(.*)\1$""", r"\2", item) for item in items]
    return match[1], values


def values_of(component: Component) -> dict[str, Any]:
    """Every parameter's value, defaults included."""
    return {key: getattr(component, key) for key in parameters_of(type(component))}


def format_value(value: Any) -> str:
    """A parameter's value as it is typed."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if value is None or isinstance(value, bool):
        return str(value).lower()
    text = str(value)
    return '"' + text.replace('"', "'") + '"' if re.search(r"[,\[\]]", text) else text


def format_spec(name: str, values: dict[str, Any]) -> str:
    """The text that `parse` reads back."""
    settings = ",".join(f"{key}={format_value(value)}" for key, value in values.items())
    return f"{name}[{settings}]" if settings else name


def spec_of(component: Component) -> str:
    """A component's name with the parameters that differ from their defaults."""
    declared = parameters_of(type(component))
    values = values_of(component).items()
    return format_spec(component.name, {k: v for k, v in values if v != declared[k].default})
