"""The command line. Commands import the library only when they run, so that help is instant."""

import click

from fairbench.cli.apply import apply
from fairbench.cli.audit import audit
from fairbench.cli.check import check
from fairbench.cli.compare import compare
from fairbench.cli.listing import list_components
from fairbench.cli.new_plugin import new_plugin
from fairbench.cli.report import report
from fairbench.cli.run import run
from fairbench.cli.show import show
from fairbench.cli.terminal import Commands


@click.group(
    cls=Commands,
    commands=[run, list_components, show, compare, report, audit, apply, check, new_plugin],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="fairbench-policy", prog_name="fairbench")
def main() -> None:
    """The benchmark for fair policy learning.

    \b
    Start with: fairbench run --methods dfl,advb --dataset insurance
    """
