"""Writing a new plugin package."""

import re
from pathlib import Path

import jinja2

from fairbench.errors import UsageError
from fairbench.locations import check_writable, write_atomically
from fairbench.registry import PLURALS, Registry


def write_plugin(name: str, kind: str, folder: Path) -> None:
    """Write an installable package that offers one working component, and its test."""
    if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name):
        tidy = re.sub(r"^[^a-z]+|-$", "", re.sub(r"[^a-z0-9]+", "-", name.lower())) or "my-method"
        raise UsageError(f"A name takes lower-case letters, digits and hyphens. Try {tidy!r}.")
    if name in [*Registry().names(kind), "policy", "builtin", "datasets"]:
        raise UsageError(f"The name {name!r} is taken. Try 'my-{name}'.")
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(f"{folder} already exists. Give an empty or new folder with --folder.")
    check_writable(folder / "pyproject.toml")
    package = f"fairbench_{name.replace('-', '_')}"
    title = "".join(map(str.capitalize, name.split("-")))
    values = {"name": name, "kind": kind, "plural": PLURALS[kind], "package": package}
    values["title"] = f"{title}{kind.capitalize()}"
    loader = jinja2.FileSystemLoader(Path(__file__).with_name("templates"))
    templates = jinja2.Environment(loader=loader, keep_trailing_newline=True)
    files = {
        "pyproject.toml": "pyproject",
        "README.md": "readme",
        f"{package}/__init__.py": kind,
        f"tests/test_{package}.py": "test",
    }
    for path, template in files.items():
        text = templates.get_template(f"{template}.jinja").render(values)
        write_atomically(folder / path, text.encode())
