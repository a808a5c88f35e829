import re
from pathlib import Path

import pytest

import fisat_widgets as fw
from tests.names import is_result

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


def test_the_api_page_lists_every_public_name():
    names = {name for name in fw.__all__ if not is_result(name)}
    assert not names - set(re.findall(r"`(\w+)", text(ROOT / "docs" / "api.md")))
