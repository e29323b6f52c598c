"""The manual's links lead somewhere, its reference is current, and its studies, commands and code run."""

import json
import re
import runpy
import shlex
from pathlib import Path

import pytest

import contagraph
from contagraph.launcher import main
from contagraph.lessons import load_lesson

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, holding):
    found = [
        pytest.param(block, id=f"{page.stem}-{k}")
        for page in PAGES
        for k, block in enumerate(re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S))
        if re.search(holding, block, re.S)
    ]
    assert found
    return found


def test_links_lead_somewhere_and_the_index_lists_every_page():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
    index = (ROOT / "docs" / "index.md").read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"({page.name})" not in index] == ["index.md"]


def test_the_reference_is_current():
    page = runpy.run_path(str(ROOT / "packaging" / "update_manual.py"))["reference_page"]()
    assert page == (ROOT / "docs" / "reference.md").read_text("utf-8"), "run packaging/update_manual.py"


@pytest.mark.parametrize("block", blocks("json", '"model"'))
def test_a_study_in_the_manual_runs(block):
    assert contagraph.run(contagraph.Study(**json.loads(block))).words


@pytest.mark.parametrize("block", blocks("json", '"choices"'))
def test_a_lesson_in_the_manual_loads(block, tmp_path):
    (tmp_path / "lesson.json").write_text(block, "utf-8")
    studies = load_lesson(tmp_path / "lesson.json").studies
    assert studies[0] != studies[-1]


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize("block", blocks("sh", "^contagraph examples"))
def test_commands_in_the_manual_run(block, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in block.splitlines():
        assert main(shlex.split(line, comments=True)[1:]) == 0
    assert list(tmp_path.glob("*/summary.json"))


@pytest.mark.parametrize("block", blocks("python", "import contagraph"))
def test_python_in_the_manual_runs(block, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "example.py").write_text(block, "utf-8")
    assert runpy.run_path("example.py")["result"].summary["methods"]
