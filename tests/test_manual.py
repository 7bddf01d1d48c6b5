"""Runs the manual's examples, each page from top to bottom in a folder of its own.

In a plain or `sh` block, every line that starts with `gpsched ` is run, `gpsched app` apart. A `python`
block is executed, and a `toml`, `json` or `csv` block is read as settings, a plan or a table. Mark a block
`text` to leave it alone. Searches are cut short.
"""

import re
import shlex
import shutil
from pathlib import Path

import osmium
import pytest

import gpsched
from gpsched.cli import main
from gpsched.model import Settings
from gpsched.readers import parse_plan, parse_settings, read_matrices, read_tables
from gpsched.search import solver

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("README*.md"), *sorted((ROOT / "docs").glob("*.md"))]
MOST_ITERATIONS = 100


def examples(page):
    blocks = re.findall(
        r"^ *```(\w*)\n(.*?)^ *```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )
    for kind, text in blocks:
        if kind in ("python", "toml", "json", "csv"):
            yield kind, text
        elif kind in ("", "sh", "bash"):
            lines = re.findall(r"^ *gpsched (?!app\b)(.*)", text.replace("\\\n", " "), re.MULTILINE)
            yield from (("command", line) for line in lines)


@pytest.fixture
def _readers_folder(tmp_path, monkeypatch):
    """The repository's days, and the files that a page calls the reader's own."""
    monkeypatch.chdir(tmp_path)
    for folder in ("sample_data", "benchmarks/cases"):
        # Wine lacks the call behind the default way to copy.
        shutil.copytree(ROOT / folder, folder, copy_function=shutil.copy)
    shutil.copytree("sample_data/county-25", ".", dirs_exist_ok=True, copy_function=shutil.copy)
    sites = gpsched.read("farms.csv").table.sites
    with osmium.SimpleWriter("shaanxi.osm.pbf") as extract:
        for number, site in enumerate(sites, 1):
            extract.add_node(osmium.osm.mutable.Node(id=number, location=(site.x, site.y)))
        for number in range(2, len(sites) + 1):
            extract.add_way(osmium.osm.mutable.Way(id=number, nodes=[1, number], tags={"highway": "primary"}))


@pytest.fixture
def _short_searches(monkeypatch):
    whole = solver.Run

    def short(**given):
        iterations = min(given["max_iterations"] or MOST_ITERATIONS, MOST_ITERATIONS)
        return whole(**given | {"seconds": 3, "max_iterations": iterations, "workers": 1})

    monkeypatch.setattr(solver, "Run", short)


def test_examples_of_every_kind_are_found():
    """Otherwise the test below would have nothing to run, and would be skipped."""
    assert {kind for page in PAGES for kind, _text in examples(page)} >= {"command", "python", "toml", "csv"}


@pytest.mark.usefixtures("_readers_folder", "_short_searches")
@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_the_examples_run(page):
    names = {}
    for kind, text in examples(page):
        file = page.name, text.encode()
        if kind == "command":
            assert main(shlex.split(text, comments=True)) == 0, text
        elif kind == "python":
            exec(compile(text, page.name, "exec"), names)
        elif kind == "toml":
            parse_settings(*file)
        elif kind == "json":
            parse_plan(*file)
        elif text.startswith("km,"):
            read_matrices(file, None)
        else:
            read_tables([file], Settings())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!\w+:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
