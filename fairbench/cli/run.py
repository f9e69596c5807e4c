import datetime
import os
from pathlib import Path
from typing import Any

import click

from fairbench.cli import options as shared
from fairbench.cli.terminal import log, progress


@click.command()
@shared.dataset
@shared.axis("method", "methods", "[default: dfl,advb,vb1,vb2,unconstrained]")
@shared.axis("policy", "policies", "Policy classes. [default: linear]")
@shared.axis("metric", "metrics", "Fairness metrics. [default: equal-opportunity]")
@shared.axis("nuisance", "nuisances", "Outcome learners. [default: the data set's own]")
@shared.axis("scalarization", "scalarizations", "[default: tchebycheff]")
@shared.axis(
    "budget", "budgets", "Most to treat, from 0 to 1. [default: the data set's own]", "SHARES"
)
@shared.text("repeats", "N", "Draws or splits of each data set. [default: 5]")
@shared.text("seed", "N", "[default: 0]")
@shared.text("test-size", "SHARE", "Rows held out for the judge; 0 is in-sample. [default: 0.3]")
@shared.text("outcome-scale", "auto|NUMBER", "Divides outcomes before the search.")
@shared.estimator
@shared.flag("bound", "Also bound the value that any policy could reach at each result.")
@click.option("--config", type=shared.PATH, help="A TOML file of options; flags override it.")
@click.option("--out", type=shared.PATH, help="[default: a new file in leaderboards/runs]")
@click.option("--jobs", type=int, default=1, show_default=True, help="Worker processes.")
@shared.text("scheduler", "ADDRESS", "Run on this Dask scheduler instead.")
@click.option("--timeout", type=float, metavar="SECONDS", help="Fail a cell that takes longer.")
@click.option("--no-cache", is_flag=True, help="Neither reuse nor keep finished cells.")
@click.option("--dry-run", is_flag=True, help="Check the grid and count its cells, no more.")
@shared.plugin
@shared.columns
def run(
    config: Path | None,
    out: Path | None,
    jobs: int,
    scheduler: str | None,
    timeout: float | None,
    no_cache: bool,
    dry_run: bool,
    **options: Any,
) -> None:
    """Run a grid of methods and write its leaderboard.

    SPECS are names with parameters, and a list is a grid axis: 'dfl[c0=[0.2,0.5],k=5],vb1'.
    """
    from fairbench import runner
    from fairbench.leaderboard.display import render
    from fairbench.plan import plan

    if dry_run:
        grid = runner.make_grid(config, options)
        setups, repeats = len(plan(grid)), grid.settings.repeats
        click.echo(f"{setups * repeats:,} cells: {setups:,} for each of {repeats:,} repeats.")
        return
    if out is None:
        stamp = f"{datetime.datetime.now():%Y%m%d-%H%M%S}-{os.getpid()}"
        out = Path("leaderboards", "runs", f"{stamp}.parquet")
    with progress() as advance:
        board = runner.run(
            config=config, out=out, jobs=jobs, scheduler=scheduler, timeout=timeout,
            cache=not no_cache, progress=advance, **options,
        )  # fmt: skip
    click.echo(render(board))
    log.info(f"Wrote {out}")
    if (board["status"] == "failed").any():
        raise SystemExit(1)
