"""The manual's examples run as written.

On each page, `sh` and `python` blocks run in order, and a block whose first line is a comment with
a file name is saved as that file. `bash` blocks need a package index, a cluster or minutes.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fairbench
from docs.make_commands import reference
from tests.samples import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(sh|python|toml)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, cli):
    for folder in ("docs/examples", "leaderboards"):
        shutil.copytree(ROOT / folder, folder)
    scope, ran = {"__name__": "__main__"}, 0
    for kind, text in blocks(page):
        if name := re.match(r"# ([\w-]+\.\w+)\n", text):
            Path(name[1]).write_text(text, "utf-8")
        elif kind == "python":
            exec(text, scope)
            ran += 1
        elif kind == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                program, _, arguments = line.partition(" ")
                if program == "python":
                    subprocess.run([sys.executable, *arguments.split()], check=True)
                else:
                    assert program == "fairbench"
                    cli(arguments)
                ran += 1
    assert ran


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_command_reference_is_current():
    assert (ROOT / "docs" / "commands.md").read_text("utf-8") == reference()


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    for name in fairbench.__all__:
        assert getattr(fairbench, name) is not None
        assert f"`{name}`" in page
