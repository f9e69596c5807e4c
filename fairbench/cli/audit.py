from pathlib import Path
from typing import Any

import click

from fairbench.cli import options as shared


@click.command()
@shared.dataset
@click.option(
    "--policy", type=shared.PATH, help="Judge this saved policy, not the logged decisions."
)
@shared.axis("metric", "metrics", "[default: equal-opportunity,counterfactual]")
@shared.text("nuisance", "SPEC", "The learner behind the shares. [default: the data set's own]")
@shared.text("seed", "N", "[default: 0]")
@shared.estimator
@shared.form("text", "csv", "json")
@shared.plugin
@shared.columns
def audit(policy: Path | None, form: str, **options: Any) -> None:
    """Say where fair policies exist, and judge past decisions or a saved policy."""
    from fairbench import auditing
    from fairbench.files.writing import safe_csv

    results = auditing.audit(policy=policy, **options)
    if form == "text":
        click.echo("\n\n".join(map(_text, results.to_dict("records"))))
    else:
        click.echo(
            safe_csv(results).rstrip()
            if form == "csv"
            else results.to_json(orient="records", indent=2)
        )


def _text(row: dict[str, Any]) -> str:
    chances = " to ".join(
        dict.fromkeys(f"{row[f'doubly_fair_{end}']:.3f}" for end in ("low", "high"))
    )
    lines = [
        f"{row['dataset']}{' (synthetic)' * row['synthetic']}, {row['metric']}, "
        f"{row['rows']:,} rows",
        f"By the nuisance learner {row['nuisance']}:",
        f"  an outcome-fair policy exists on {row['outcome_fair_share']:.1%} of rows",
        f"  a doubly fair policy exists on {row['doubly_fair_share']:.1%} of rows"
        + ("" if chances == "nan" else f"; it treats with probability {chances}"),
        f"The {row['judged']}, treating {row['treated_share']:.1%}, with 95% intervals:",
    ]
    for name in ("value", "action_unfairness", "outcome_unfairness"):
        figures = (f"{row[name + part]:.4g}" for part in ("", "_low", "_high"))
        lines.append("  {:<19} {} ({} to {})".format(name.replace("_", " "), *figures))
    return "\n".join(lines)
