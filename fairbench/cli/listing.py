import inspect

import click

from fairbench.cli import options as shared


@click.command("list")
@click.argument("kind", required=False)
@shared.plugin
def list_components(kind: str | None, plugin: tuple[str, ...] | None) -> None:
    """List the components, their parameters and their packages.

    KIND is one of datasets, methods, nuisances, policies, metrics and scalarizations.
    """
    from fairbench.core.parameters import parameters_of
    from fairbench.errors import unknown
    from fairbench.registry import PLURALS, Registry
    from fairbench.specs import format_value

    kinds = {axis: plural for axis, plural in PLURALS.items() if kind in (None, axis, plural)}
    if not kinds:
        raise unknown("kind", kind, PLURALS.values())
    entries = Registry(plugin or ()).entries
    for axis, plural in kinds.items():
        click.secho(plural, bold=True)
        for entry in (each for each in entries if each.axis == axis):
            about = inspect.cleandoc(entry.component.__doc__ or "").partition("\n")[0]
            click.echo(
                f"  {click.style(entry.component.name, bold=True)} ({entry.owner})\n      {about}"
            )
            for each in parameters_of(entry.component).values():
                words = "; ".join(filter(None, [each.help, each.allowed]))
                click.echo(f"      {each.name}={format_value(each.default)}: {words}")
        click.echo()
