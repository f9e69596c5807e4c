from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest

import fairbench as fb
from fairbench.report.sections import sections
from tests.report.browser import opened
from tests.samples import ROOT, write_plugin

HOSTILE = "</script><img src=x onerror=alert(1)>$_{"


class Script(fb.Method):
    name = "<script>"

    def fit(self, problem):
        return problem.maximize(fb.VALUE).policy


class Hostile(Script):
    name = HOSTILE


@pytest.fixture
def report():
    write_plugin("bad.py", f"raise ValueError({HOSTILE!r})")
    methods = ["dfl[c0=[0.2,1]]", Script(), Hostile(), "treat-none", "mine"]
    board = fb.run("simulation[n=60]", methods=methods, plugin="bad.py", test_size=0, repeats=2)
    fb.write_report(board, "report.html")
    return Path("report.html"), fb.summarize(board)


def test_the_page_sorts_filters_and_keeps_names_as_text(report):
    path, summary = report
    with opened(path) as page:
        names = page.locator("#table tbody td.method button")
        assert names.all_inner_texts() == summary["method"].tolist()
        for ascending in (False, True):
            page.get_by_role("button", name="value").click()
            order = summary.sort_values("value", ascending=ascending, kind="stable")
            assert names.all_inner_texts() == order["method"].tolist()
        page.check("#pareto")
        assert names.count() == summary["pareto"].sum() < len(summary)
        page.fill("#filter", "DFL 0.2")
        assert names.all_inner_texts() == ["dfl[c0=0.2]"]
        names.click()
        assert "a = 1" in page.inner_text(".rule pre")
        assert HOSTILE in page.inner_text("#faults")
        assert {"synthetic", "in-sample"} <= set(page.locator(".contest .mark").all_inner_texts())
        # A lazy image has no height, and so is not visible, until it has loaded.
        page.evaluate(
            "Promise.all([...document.images].map(i => (i.loading = 'eager', i.decode())))"
        )
        assert page.locator("img:visible").count() == 7
        page.select_option("#section", index=1)
        assert page.locator("img:visible").count() == 3
        page.set_viewport_size({"width": 375, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 375


@pytest.mark.parametrize(
    ("form", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_figures_are_saved(cli, form, start):
    fb.run("toy", methods=[Hostile(), "treat-all"], repeats=1, out="b.parquet")
    cli(f"report b.parquet --figures figures --figure-format {form}")
    files = sorted(Path("figures").iterdir())
    assert len(files) == 7
    assert all(file.read_bytes().startswith(start) for file in files)
    if form == "svg":
        text = "".join(ElementTree.parse(files[0]).getroot().itertext())
        assert HOSTILE in text
        assert "(synthetic)" in text


def test_sweeps_are_found_across_merged_leaderboards():
    boards = [
        fb.read_leaderboard(ROOT / "leaderboards" / f"{name}.parquet")
        for name in ("paper-k", "regret")
    ]
    board = pd.concat(boards, ignore_index=True)
    titles = [section.title for section in sections(board, fb.summarize(board))]
    assert "simulation[n=200] (synthetic), counterfactual, over k" in titles
    assert "simulation (synthetic), equal-opportunity, over n" in titles


def test_a_leaderboard_with_no_result_still_reports(cli):
    write_plugin("bad.py", "raise ValueError('nothing works')")
    fb.run("toy", methods="mine", plugin="bad.py", out="b.parquet")
    cli("report b.parquet")
    assert "nothing works" in Path("report.html").read_text("utf-8")
    for form in ("text", "csv", "json", "markdown", "latex"):
        assert "mine" in cli(f"show b.parquet --format {form}").stdout
