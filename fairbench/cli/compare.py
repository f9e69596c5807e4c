import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from fairbench.cli import options as shared


@click.command()
@click.argument("baseline", type=shared.PATH)
@click.argument("new", type=shared.PATH)
@click.option("--atol", type=float, help="Absolute tolerance. [default: 1e-6]")
@click.option("--rtol", type=float, help="Relative tolerance. [default: 0.001]")
@click.option("--alpha", type=float, help="The chance of any false alarm. [default: 0.025]")
@shared.text("columns", "NAMES", "[default: value,action_unfairness,outcome_unfairness]")
@click.option("--timing", type=float, metavar="SHARE", help="Fail if fit_seconds grows by more.")
@shared.form("text", "markdown", "json")
def compare(baseline: Path, new: Path, form: str, **options: Any) -> None:
    """Exit 1 if a new leaderboard is worse than its baseline."""
    from fairbench.leaderboard import comparison, tables
    from fairbench.specs import split

    options["columns"] = split(options["columns"] or "") or None
    result = comparison.compare(
        baseline, new, **{k: v for k, v in options.items() if v is not None}
    )
    if form == "json":
        click.echo(json.dumps({"passed": result.passed, **asdict(result)}, indent=2))
    else:
        problems = sum(finding.fails for finding in result.findings)
        verdict = f"{'Passed' if result.passed else 'Failed'}: {result.compared:,} cells compared, "
        verdict += f"{problems:,} problem{'s' * (problems != 1)}."
        if not result.compared:
            verdict += " Run both leaderboards with the same grid and data."
        table = [
            ["finding", "cell", "detail"],
            *([f.kind, f.cell, f.detail] for f in result.findings),
        ]
        click.echo(verdict if form == "text" else f"**{verdict}**")
        if result.findings:
            click.echo("\n" + (tables.as_text if form == "text" else tables.as_markdown)(table))
    if not result.passed:
        raise SystemExit(1)
