"""The catalogue of messages: that it is up to date, that its messages are well made, and that a translation is used."""

import ast
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from string import Formatter

import pytest

from contagraph.engine.base import language
from contagraph.engine.base.language import in_language, tr
from contagraph.engine.models.contact.measures.table import costs_in_words

ROOT = Path(__file__).resolve().parents[3]
# Polish has two plurals: one for 2 to 4, and one for 5 and more.
POLISH = """
msgid ""
msgstr ""
"Content-Type: text/plain; charset=utf-8\\n"

msgid "{count} dose"
msgid_plural "{count} doses"
msgstr[0] "{count} dawka"
msgstr[1] "{count} dawki"
msgstr[2] "{count} dawek"

msgid "The runner-up ({plan}) leaves {cases}."
msgstr "{cases} ← {plan}"
"""


@pytest.fixture(scope="module")
def locale(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locale")
    (folder / "pl" / "LC_MESSAGES").mkdir(parents=True)
    (folder / "pl" / "LC_MESSAGES" / "contagraph.po").write_text(POLISH, "utf-8")
    runpy.run_path(str(ROOT / "packaging" / "messages.py"))["update"](folder)
    return folder


def test_the_catalogue_is_up_to_date(locale):
    kept, fresh = ((folder / "contagraph.pot").read_text("utf-8") for folder in (ROOT / "resources/locale", locale))
    assert kept == fresh, "Run: python packaging/messages.py"


def test_a_translation_holds_for_one_thread_and_one_block(locale, monkeypatch):
    monkeypatch.setattr(language, "CATALOGUES", locale)
    with in_language("pl"), ThreadPoolExecutor(1) as other_thread:
        assert [costs_in_words({"doses": doses}) for doses in (1, 3, 5)] == ["1 dawka", "3 dawki", "5 dawek"]
        assert tr("The runner-up ({plan}) leaves {cases}.", plan="A", cases=2) == "2 ← A"
        assert costs_in_words({"tests": 2}) == "2 tests"
        assert other_thread.submit(costs_in_words, {"doses": 5}).result() == "5 doses"
        with in_language("xx"):
            assert costs_in_words({"doses": 5}) == "5 doses"
    assert costs_in_words({"doses": 5}) == "5 doses"


def test_every_message_is_written_out_and_is_given_the_placeholders_that_it_names():
    sources = (path.read_text("utf-8") for folder in ("app", "engine", "ui") for path in (ROOT / folder).rglob("*.py"))
    nodes = (node for source in sources if "base.language" in source for node in ast.walk(ast.parse(source)))
    calls = [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) in ("tr", "tr_count")]
    assert len(calls) > 20
    for call in calls:
        counting = call.func.id == "tr_count"
        given = {keyword.arg for keyword in call.keywords} | ({"count"} if counting else set())
        for message in call.args[: 1 + counting]:
            assert isinstance(message, ast.Constant), ast.unparse(call)
            named = {name for _, name, _, _ in Formatter().parse(message.value) if name is not None}
            assert named == given, ast.unparse(call)


def test_a_study_and_its_sentences_need_neither_qt_nor_the_compiler():
    """The window reads studies at launch, when numba would keep it waiting."""
    program = """
import sys, contagraph
study = contagraph.Study(network={"nodes": ["a"]}, model={"measures": [{"kind": "trace", "days": 2}]})
print(study.model.measures[0].brief, *{"PySide6", "numba", "scipy", "babel"} & sys.modules.keys())
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "contacts at home 2 days"
