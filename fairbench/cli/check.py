import click

from fairbench.cli import options as shared


@click.command()
@click.argument("name")
@click.option("--kind", type=shared.KIND, help="Check only the component of this kind.")
@shared.plugin
def check(name: str, kind: str | None, plugin: tuple[str, ...] | None) -> None:
    """Check that a component keeps its contract; exit 1 if not."""
    from fairbench.conformance import run_checks

    results = run_checks(name, plugin or (), kind)
    for promise, fault in results.items():
        click.echo(f"FAIL  {promise}: {fault}" if fault else f"ok    {promise}")
    if any(results.values()):
        raise SystemExit(1)
