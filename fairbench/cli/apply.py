from pathlib import Path
from typing import Any

import click

from fairbench.cli import options as shared
from fairbench.cli.terminal import log


@click.command()
@click.argument("policy", type=shared.PATH)
@click.argument("file", type=shared.PATH)
@click.option("--out", type=shared.PATH, help="A .csv, .tsv or .parquet file. [default: print CSV]")
@click.option(
    "--seed", type=click.IntRange(0), default=0, help="Draws a stochastic policy's decisions."
)
@shared.reading
def apply(policy: Path, file: Path, out: Path | None, **options: Any) -> None:
    """Add a saved policy's decisions to the rows of a file."""
    from fairbench.files.writing import check_table_path, table_bytes
    from fairbench.locations import check_writable, write_atomically
    from fairbench.saved_policy import SavedPolicy

    if out:
        check_table_path(out)
        check_writable(out, [policy, file])
    decided = SavedPolicy.load(policy).apply(file, **options)
    content = table_bytes(decided, out or Path("output.csv"))
    if out:
        write_atomically(out, content)
    else:
        click.echo(content, nl=False)
    counts = ", ".join(
        f"{count:,} {name!r}" for name, count in decided.iloc[:, -2].value_counts().items()
    )
    log.info(f"Decided {len(decided):,} rows: {counts}." + (f" Wrote {out}" if out else ""))
