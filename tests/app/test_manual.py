"""The manual's links and labels exist, its reference is current, and its studies, commands and code run."""

import importlib
import json
import pkgutil
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import contagraph
from contagraph import manual_pages, ui
from contagraph.classroom.lessons import load_lesson
from contagraph.engine.models.table import MODELS, model_class
from contagraph.launcher import main
from contagraph.ui.kit import help
from contagraph.ui.workbench.models.table import PANELS

ROOT = Path(__file__).resolve().parents[2]
MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = {page: page.read_text("utf-8") for page in (ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL)}
SOURCES = [path for folder in ("app", "engine", "ui") for path in (ROOT / folder).rglob("*.py")]


def blocks(language, holding):
    found = [
        pytest.param(block, id=f"{page.stem}-{k}")
        for page, text in PAGES.items()
        for k, block in enumerate(re.findall(rf"```{language}\n(.*?)```", text, re.S))
        if re.search(holding, block, re.S)
    ]
    assert found
    return found


def leads_somewhere(page, link):
    file, _, anchor = link.partition("#")
    target = page.parent / file if file else page
    if not (anchor and target.exists()):
        return target.exists()
    return anchor in map(manual_pages.anchor, re.findall(r"^#+ (.+)$", target.read_text("utf-8"), re.M))


def test_every_link_leads_to_a_file_and_its_heading():
    links = [(page, link) for page, text in PAGES.items() for link in re.findall(r"\]\((?!http)([^)]+)\)", text)]
    assert [(page.name, link) for page, link in links if not leads_somewhere(page, link)] == []


def test_f1_leads_to_a_page_and_its_heading_and_every_model_has_one():
    for module in pkgutil.walk_packages(ui.__path__, f"{ui.__name__}."):
        importlib.import_module(module.name)
    assert [address for address in help.PAGES.values() if not leads_somewhere(MANUAL[0], address)] == []
    assert all(PANELS[model_class(kind)] in help.PAGES for kind in MODELS)


def test_the_index_lists_every_page_and_every_picture_is_shown():
    listed = [file for pages in manual_pages.contents().values() for file in pages]
    assert sorted([*listed, "index.md"]) == sorted(page.name for page in MANUAL)
    shown = re.findall(r"pictures/([\w.-]+)\)", " ".join(PAGES.values()))
    assert set(shown) == {picture.name for picture in (ROOT / "docs" / "pictures").iterdir()}


def test_every_script_that_is_named_exists():
    scripts = re.findall(r"\b(?:benchmarks|packaging|examples)/[\w/.-]+\.(?:py|sh|ipynb)", " ".join(PAGES.values()))
    assert scripts and [script for script in scripts if not (ROOT / script).exists()] == []


def test_what_is_in_bold_is_a_label_in_the_program():
    """But for a warning or a heading within a line, which ends in a full stop or a colon."""
    files = [*SOURCES, *(ROOT / "resources").rglob("*.json")]
    program = " ".join(path.read_text("utf-8") for path in files)
    bold = {" ".join(text.split()) for page in MANUAL for text in re.findall(r"(?<!\()\*\*([^*]+)\*\*", PAGES[page])}
    labels = {label.rstrip("…") for text in bold if text[-1] not in ".:" for label in text.split(" → ")}
    assert len(labels) > 50 and sorted(label for label in labels if label not in program) == []


def test_the_reference_is_current():
    page = runpy.run_path(str(ROOT / "packaging" / "update_manual.py"))["reference_page"]()
    assert page == PAGES[ROOT / "docs" / "reference.md"], "run packaging/update_manual.py reference"


@pytest.mark.parametrize("block", blocks("json", r'^(?!.*"file").*"model"'))
def test_a_study_in_the_manual_runs(block):
    assert contagraph.run(contagraph.Study(**json.loads(block))).words


@pytest.mark.parametrize("block", blocks("json", '"file".*"Italy"'))
def test_the_worked_study_gives_the_figures_on_its_page(block, shared, tmp_path):
    shutil.copy(shared / "data" / "cases" / json.loads(block)["fit"]["file"], tmp_path)
    (tmp_path / "italy.json").write_text(block, "utf-8")
    fit = contagraph.run(contagraph.load(tmp_path / "italy.json")).summary["fit"]
    page = " ".join(PAGES[ROOT / "docs" / "fit-and-forecast.md"].split())
    assert "R₀ = {estimate:.2f}, with a 95% interval of {low:.2f} to {high:.2f}".format(**fit["R0"]) in page
    assert "{within_band} of the {counts} later counts".format(**fit["forecast"]) in page
    assert f"{fit['methods']['ode']['attack_rate']:.0%} of Italians" in page


@pytest.mark.parametrize("block", blocks("json", '"choices"'))
def test_a_lesson_in_the_manual_loads(block, tmp_path):
    (tmp_path / "lesson.json").write_text(block, "utf-8")
    studies = load_lesson(tmp_path / "lesson.json").studies
    assert studies[0] != studies[-1]


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize("block", blocks("sh", "^contagraph "))
def test_commands_in_the_manual_run(block, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("contacts.csv").write_text("Ana,Ben\nBen,Cleo\n", "utf-8")
    Path("classes.csv").write_text("Name,Class\nAna,1A\nBen,1A\nCleo,1B\n", "utf-8")
    for line in block.splitlines():
        arguments = shlex.split(line, comments=True)[1:]
        if "--screenshot" in arguments:  # the window changes how its process collects garbage
            subprocess.run([sys.executable, "-m", "contagraph", *arguments], check=True)
            assert Path(arguments[-1]).exists()
        else:
            assert main(arguments) == 0
    assert list(tmp_path.glob("*/summary.json"))


@pytest.mark.parametrize("block", blocks("python", "import contagraph"))
def test_python_in_the_manual_runs(block, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "example.py").write_text(block, "utf-8")
    assert runpy.run_path("example.py")["result"].summary["methods"]
