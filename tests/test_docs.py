import re
from pathlib import Path

import pytest

import fisat_widgets as fw

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    variables = {"__name__": "__main__"}
    for example in examples(page):
        exec(example, variables)
    assert variables["fw"] is fw


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_names_exist(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", text(page))
    assert not [link for link in links if not (page.parent / link).exists()]
    assert not set(re.findall(r"\bfw\.(\w+)", text(page))) - {*fw.__all__, "name"}


def test_the_front_page_of_the_manual_leads_to_every_page():
    docs = ROOT / "docs"
    linked = {docs / link for link in re.findall(r"\]\(([^)#]+\.md)", text(docs / "index.md"))}
    assert linked == set(docs.rglob("*.md")) - {docs / "index.md"}
