"""Options that several commands share. Values stay text here; the library checks them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

Decorator = Callable[[Any], Any]
PATH = click.Path(path_type=Path)
KIND = click.Choice(["method", "dataset", "nuisance", "policy", "metric", "scalarization"])


def axis(singular: str, plural: str, help: str, metavar: str = "SPECS") -> Decorator:
    """A grid axis, under both of its names. It may be given more than once."""
    return click.option(
        f"--{singular}", f"--{plural}", singular, multiple=True, metavar=metavar, help=help,
        callback=lambda context, parameter, values: values or None,
    )  # fmt: skip


def text(name: str, metavar: str, help: str) -> Decorator:
    """An option that takes one value."""
    return click.option(f"--{name}", metavar=metavar, help=help)


def flag(name: str, help: str) -> Decorator:
    """A switch that is None unless it is given, so that a grid file can set it."""
    return click.option(f"--{name}", is_flag=True, default=None, help=help)


def together(*decorators: Decorator) -> Decorator:
    """Several options as one decorator."""

    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


dataset = axis("dataset", "datasets", "Data sets: names from `fairbench list`, or files.")
plugin = axis("plugin", "plugins", "Load components from a Python file too.", "FILE.py")
estimator = text("estimator", "NAME", "The judge's: dr, ipw, direct, or auto (the truth, else dr).")
reading = together(
    click.option(
        "--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, if unclear."
    ),
    text("encoding", "NAME", "The file's encoding, if the guess is wrong."),
    text("sheet", "NAME", "The sheet of a workbook."),
)
columns = together(
    text("sensitive", "COLUMN", "Your file: the group."),
    text("action", "COLUMN", "Your file: the decision that was made."),
    text("reward", "COLUMN", "Your file: the outcome to make high."),
    text(
        "fair-outcome", "COLUMN", "The outcome on which fairness is judged. [default: the reward]"
    ),
    text("covariates", "COLUMNS", "What a rule may use. [default: every other column]"),
    text("categorical", "COLUMNS", "Covariates whose numbers are only codes."),
    text("propensity", "COLUMN", "Each row's known chance of the treatment."),
    text("treatment", "LABEL", "The action that is the treatment."),
    text("control", "LABEL", "The action that is the control."),
    text("groups", "A,B", "The two groups to compare."),
    flag("lower-is-better", "The reward is a cost; value is then minus the mean cost."),
    flag("drop-missing", "Leave out rows that lack a group, action or outcome."),
    text("outcomes", "KIND", "observed, or simulated so that the truth is known."),
    reading,
)


def form(*choices: str) -> Decorator:
    """--format, with the first choice as the default."""
    return click.option(
        "--format", "form", type=click.Choice(choices), default=choices[0], show_default=True,
        help="The form of the output.",
    )  # fmt: skip
