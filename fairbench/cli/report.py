from pathlib import Path

import click

from fairbench.cli import options as shared
from fairbench.cli.terminal import log


@click.command()
@click.argument("boards", metavar="BOARD...", nargs=-1, required=True, type=shared.PATH)
@click.option("--out", type=shared.PATH, default="report.html", show_default=True, help="The page.")
@click.option("--figures", type=shared.PATH, metavar="FOLDER", help="Also save each figure here.")
@click.option(
    "--figure-format", type=click.Choice(["svg", "png", "pdf"]), default="svg", show_default=True,
    help="The kind of those files.",
)  # fmt: skip
def report(boards: tuple[Path, ...], out: Path, figures: Path | None, figure_format: str) -> None:
    """Write leaderboards as one HTML page that works offline."""
    from fairbench.report.page import write_report

    write_report(boards, out, figures=figures, figure_format=figure_format)
    log.info(f"Wrote {out}" + (f" and the figures in {figures}" if figures else ""))
