"""Policies as versioned JSON."""

import json
import math
from typing import Any

import numpy as np

from fairbench.core.rules import (
    ConstantRule,
    LinearRule,
    Policy,
    Rule,
    Split,
    TreeRule,
    checked_probabilities,
)
from fairbench.core.schema import Feature, Schema
from fairbench.errors import UsageError, describe
from fairbench.files.labels import label

FORMAT = 1
_KINDS: dict[type, str] = {ConstantRule: "constant", LinearRule: "linear", TreeRule: "tree"}


def as_rule(policy: Policy) -> Rule | None:
    """The policy, if it is one of the rules that the format can hold."""
    return policy if isinstance(policy, Rule) and type(policy) in _KINDS else None


def to_json(rule: Rule, schema: Schema, indent: int | None = None) -> str:
    """A policy file's content."""
    described = {"kind": _KINDS[type(rule)], **vars(rule)}
    content = {"fairbench_policy": FORMAT, "rule": described, "schema": schema}
    return json.dumps(content, indent=indent, allow_nan=False, default=_plain)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else vars(value)


def from_json(text: str, where: str) -> tuple[Rule, Schema]:
    """The rule and schema of a policy file, checked against each other."""
    try:
        content = json.loads(text)
        if (version := content["fairbench_policy"]) > FORMAT:
            raise UsageError(
                f"{where} has policy format {version}, and this fairbench reads up to {FORMAT}. "
                "Upgrade fairbench."
            )
        rule, schema = _rule(content["rule"]), _schema(content["schema"])
        groups = np.arange(len(schema.groups))
        blank = np.zeros((len(groups), len(schema.features)))
        checked_probabilities(rule, groups, blank, len(schema.actions))
    except UsageError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise UsageError(
            f"{where} is not a valid policy ({describe(error)}). "
            "Export one with `fairbench show BOARD --row N --export FILE`."
        ) from None
    return rule, schema


def _number(value: Any) -> float:
    if not math.isfinite(value):
        raise ValueError(f"{value} is no finite number")
    return float(value)


def _texts(values: Any) -> tuple[str, ...]:
    if not all(isinstance(value, str) and value.strip() for value in values):
        raise ValueError(f"{values} holds an empty name or one that is not text")
    return tuple(values)


def _rule(content: dict[str, Any]) -> Rule:
    def node(each: Any) -> Split | int:
        if not isinstance(each, dict):
            return range(content["actions"]).index(each)
        return Split(
            each["feature"], _number(each["threshold"]), node(each["below"]), node(each["above"])
        )

    if content["kind"] == "constant":
        return ConstantRule(tuple(map(_number, content["shares"])))
    if content["kind"] == "tree":
        return TreeRule(node(content["root"]), content["actions"])
    if content["kind"] != "linear" or not isinstance(content["stochastic"], bool):
        raise ValueError(
            "the rule's kind must be constant, linear or tree, and stochastic true or false"
        )
    intercepts, weights = (tuple(map(_number, content[key])) for key in ("intercepts", "weights"))
    return LinearRule(intercepts, weights, content["stochastic"])


def _schema(content: dict[str, Any]) -> Schema:
    features = []
    for each in content["features"]:
        (column,), fill = _texts([each["column"]]), each["fill"]
        if each["kind"] not in ("number", "level", "missing"):
            raise ValueError(f"{each['kind']!r} is no kind of feature")
        level = label(*_texts([each["level"]])) if each["kind"] == "level" else None
        features.append(
            Feature(column, each["kind"], level, None if fill is None else _number(fill))
        )
    sensitive, action = _texts([content["sensitive"], content["action"]])
    return Schema(
        tuple(features), sensitive, _texts(content["groups"]), action, _texts(content["actions"])
    )
