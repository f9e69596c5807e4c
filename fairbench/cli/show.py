from pathlib import Path

import click

from fairbench.cli import options as shared
from fairbench.cli.terminal import log
from fairbench.errors import UsageError


@click.command()
@click.argument("board", type=shared.PATH)
@shared.form("text", "csv", "markdown", "latex", "json")
@click.option("--pairs", is_flag=True, help="Show the paired differences between methods.")
@click.option("--row", type=int, metavar="N", help="Show the policy of this row as a rule.")
@click.option("--export", type=shared.PATH, help="With --row, save that policy as JSON.")
def show(board: Path, form: str, pairs: bool, row: int | None, export: Path | None) -> None:
    """Show a leaderboard, or the policy of one of its rows."""
    from fairbench.leaderboard.display import render
    from fairbench.leaderboard.store import read_leaderboard
    from fairbench.locations import check_writable
    from fairbench.saved_policy import SavedPolicy

    if row is None:
        if export:
            raise UsageError("--export needs --row N. The table's column `row` gives N.")
        click.echo(render(read_leaderboard(board), form, pairs))
        return
    rows = read_leaderboard(board)
    policy, record = SavedPolicy.from_leaderboard(rows, row), rows.iloc[row]
    mark = " (synthetic)" if record["synthetic"] else ""
    log.info(
        f"{record['method_spec']} on {record['dataset_spec']}{mark}, repeat {record['repeat']}:"
    )
    if export:
        check_writable(export, [board])
        policy.save(export)
    click.echo(policy.to_json(2) if form == "json" else str(policy))
    if export:
        log.info(f"Wrote {export}")
