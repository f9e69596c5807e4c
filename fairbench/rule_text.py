"""Rules in words, with the original column names and units."""

from fairbench.core.rules import ConstantRule, LinearRule, Rule, Split, TreeRule
from fairbench.core.schema import Schema


def inputs_of(rule: Rule) -> list[int | None]:
    """The features that a rule reads, with None for the group."""

    def asked(node: Split | int) -> list[int | None]:
        return (
            [node.feature, *asked(node.below), *asked(node.above)]
            if isinstance(node, Split)
            else []
        )

    if isinstance(rule, LinearRule):
        group: list[int | None] = [None] if len(set(rule.intercepts)) > 1 else []
        return group + [index for index, weight in enumerate(rule.weights) if weight]
    return asked(rule.root) if isinstance(rule, TreeRule) else []


def rule_text(rule: Rule, schema: Schema) -> str:
    """A rule as lines of text, with numbers to six digits."""
    if isinstance(rule, ConstantRule):
        lines = [_everyone(rule.shares, schema)]
    elif isinstance(rule, LinearRule):
        lines = _linear(rule, schema)
    else:
        lines = (
            _tree(rule.root, schema)
            if inputs_of(rule)
            else [f"{_decision(rule.root, schema)} for everyone"]
        )
    for index in dict.fromkeys(inputs_of(rule)):
        if index is not None and (feature := schema.features[index]).fill is not None:
            lines.append(f"A missing {feature.column} counts as {feature.fill:.6g}.")
    return "\n".join(lines)


def _decision(action: int | Split, schema: Schema) -> str:
    assert not isinstance(action, Split)
    return f"{schema.action} = {schema.actions[action]}"


def _everyone(shares: tuple[float, ...], schema: Schema) -> str:
    parts = [
        _decision(action, schema) + (f" with probability {share:.4g}" if share < 1 else "")
        for action, share in enumerate(shares)
        if share
    ]
    return ", ".join(parts) + " for everyone"


def _linear(rule: LinearRule, schema: Schema) -> list[str]:
    treat, spare = _decision(1, schema), _decision(0, schema)
    whom = [f"where {schema.sensitive} is {group}" for group in schema.groups]
    cases = dict(zip(whom, rule.intercepts, strict=True))
    if None not in inputs_of(rule):
        cases = {"for everyone": rule.intercepts[0]}
    terms = []
    for weight, feature in zip(rule.weights, schema.features, strict=True):
        name = feature.name if feature.kind == "number" else f"[{feature.name}]"
        size = "" if abs(weight) == 1 else f"{abs(weight):.6g} * "
        terms += [f"{'+' if weight > 0 else '-'} {size}{name}"] if weight else []
    if not terms and not rule.stochastic:
        return [f"{treat if level > 0 else spare} {case}" for case, level in cases.items()]
    score = "score = " + ("\n        ".join(terms).removeprefix("+ ") or "0")
    if rule.stochastic:
        lines = [f"  b = {level:.6g} {case}" for case, level in cases.items()]
        return [score, f"{treat} with probability 1 / (1 + exp(-(score + b))), with", *lines]
    lines = [f"{treat} if score > {0 - level:.6g}, {case}" for case, level in cases.items()]
    return [score, *lines, f"otherwise {spare}"]


def _tree(node: Split | int, schema: Schema) -> list[str]:
    if not isinstance(node, Split):
        return [_decision(node, schema)]
    if node.feature is None:
        above = [group for code, group in enumerate(schema.groups) if code > node.threshold]
        question = f"{schema.sensitive} is {' or '.join(above)}"
    else:
        feature = schema.features[node.feature]
        question = (
            f"{feature.name} > {node.threshold:.6g}" if feature.kind == "number" else feature.name
        )
    yes, no = (
        [f"    {line}" for line in _tree(child, schema)] for child in (node.above, node.below)
    )
    return [f"if {question}:", *yes, "else:", *no]
