import shlex
from pathlib import Path

import click

from fairbench.cli import options as shared


@click.command("new-plugin")
@click.argument("name")
@click.option(
    "--kind", type=shared.KIND, default="method", show_default=True, help="What it offers."
)
@click.option("--folder", type=shared.PATH, help="[default: fairbench-NAME]")
def new_plugin(name: str, kind: str, folder: Path | None) -> None:
    """Write an installable plugin package with a passing test."""
    from fairbench.scaffold import write_plugin

    folder = folder or Path(f"fairbench-{name}")
    write_plugin(name, kind, folder)
    where = shlex.quote(str(folder) if folder.is_absolute() else f"./{folder}")
    click.echo(f"Wrote {folder}. Next:\n  pip install -e {where}\n  fairbench check {name}")
