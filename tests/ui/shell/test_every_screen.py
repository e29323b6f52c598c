"""Every example and dialog on a projector: whole, in plain words, and with one value for each thing."""

import re

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QDialog, QToolTip

import contagraph
from contagraph.engine.base.wording import percent
from contagraph.engine.disease.formulas.draft import DiseaseDraft
from contagraph.engine.models.table import MODELS
from contagraph.engine.results.figures import Table
from contagraph.examples import FOLDER, examples
from contagraph.planning.situation import is_outbreak
from contagraph.ui.disease.arrow import ArrowDialog
from contagraph.ui.kit.manual import ManualDialog
from contagraph.ui.kit.preferences import PageKind, preferences
from contagraph.ui.kit.widgets import FoldingSection, button, column, label
from contagraph.ui.shell.crash import CrashDialog

NUMBER = r"(\d[\d,]*(?:\.\d+)?)"
THINGS = {  # how a screen may state each. The first group of a pattern is the value
    "groups": [rf"{NUMBER} groups?\b"],
    "people": [rf"^{NUMBER} people ·", rf"\bof (?:the )?{NUMBER} (?:people|catch it)", rf"^\S+ of {NUMBER}$"],
    "cases": [rf"^{NUMBER} of \S+$", rf"On average {NUMBER} of"],
    "R₀": [
        rf"{NUMBER} (?:others|more) \(R₀\)",
        rf"would be {NUMBER} if nobody",
        rf"R₀ = {NUMBER}",
    ],
    "share infected": [
        rf"^{NUMBER}%$",
        rf"catch it[a-z ]* \({NUMBER}%\)",
        rf"{NUMBER}%\)? (?:of (?:the \S+ )?people )?(?:catch it|are (?:ever )?infected)",
    ],
}
JARGON = r"\de[-+]\d|^Dangerosity|^Sweep…"


def values_stated(texts):
    return {
        thing: {value for text in texts for pattern in patterns for value in re.findall(pattern, text)}
        for thing, patterns in THINGS.items()
    }


def test_the_checks_can_fail(user):
    stated = values_stated(["21%", "Here 24% of people are infected.", "8 nodes · 1 group", "In 6 groups, a node"])
    assert (stated["share infected"], stated["groups"]) == ({"21", "24"}, {"1", "6"})
    dialog = QDialog(user.window)
    words = ["Message passing", "A sentence that needs several lines"]
    dialog.setLayout(column(button(words[0], print), label(words[1]), label("Fits")))
    dialog.setFixedSize(90, 90)
    dialog.show()
    assert user.clipped(dialog) == words


@pytest.mark.parametrize("topic", [*MODELS, "analysis"])
def test_every_example_is_whole_and_agrees_with_itself(user, topic):
    user.use_projector()
    shown = [example for example in examples() if example.belongs_to(topic)]
    assert shown
    for example in shown:
        result, figures, seen = user.open(example.name), user.bench.figures, set()
        assert result, f"{example.name} does not run by itself: {user.document.status}"
        assert result.words
        assert all(np.isfinite(curves.totals).any() for curves in result.methods.values())
        for section in user.window.findChildren(FoldingSection):
            section.header.setChecked(True)
        assert not user.clipped(), example.name
        texts = [text for text in user.texts() if text != example.description]
        assert not [text for text in texts if re.search(JARGON, text)], example.name
        stated = values_stated(texts)
        assert all(len(values) <= 1 for values in stated.values()), f"{example.name}: {stated}"
        assert stated["share infected"] or topic == "resistive" or example.name == "reduction-linear", example.name
        for _ in result.figures:
            figures.turn(1)
            assert not user.clipped(figures), example.name  # this also has it painted
            seen.add(figures.figure.title)
            if isinstance(table := figures.figure, Table) and "Ever infected" in table.columns:
                cells = [cell if isinstance(cell, str) else percent(cell) for cell in table.columns["Ever infected"]]
                assert stated["share infected"] <= {cell.partition("%")[0] for cell in cells}, example.name
        assert sorted(seen) == sorted(figure.title for figure in result.figures)
        user.bench.canvas.grab()
        if is_outbreak(user.document.study):
            user.menu("Simple view")
            assert not user.clipped(), example.name
            assert {user.bench.answer.cases.number.text()} == stated["cases"], example.name
            assert values_stated(user.texts())["people"] == stated["people"], example.name


DIALOGS = {  # for an example: commands of the menus, and buttons of its panel
    "contact-influenza": [
        "Plan for an outbreak…", "Title and seed…", "Share…", "Handout…", "Generate…", "Suggest groups…",
        "Find the best plan…", "Compare scenarios…", "Vary settings (sweep)…", "Use other machines…", "Present…",
        "Join with a code…", "About Contagraph", "Stages…", "Where its numbers come from…",
    ],
    "analysis-fit": ["Fit to case counts…", "Draw…"],
    "rooms-two": ["Time in each room…"],
    "timetable-small": ["Edit or import the timetable…"],
}  # fmt: skip


@pytest.mark.parametrize("example", DIALOGS)
def test_every_dialog_is_whole(user, example):
    user.use_projector()
    preferences.page = PageKind.WORKBENCH
    user.window.opener.open_example(FOLDER / f"{example}.json")
    cut = {}

    def look(dialog):
        cut[dialog.windowTitle()] = user.clipped(dialog)
        dialog.close()

    for name in DIALOGS[example]:
        user.answer(look)
        (user.menu if name in user.commands else user.press)(name)
    assert not {title: texts for title, texts in cut.items() if texts}


def test_a_term_is_explained_under_the_pointer(user):
    def explained(widget, point):
        QToolTip.showText(QPoint(), "nothing")
        QApplication.sendEvent(widget, QHelpEvent(QEvent.Type.ToolTip, point, widget.mapToGlobal(point)))
        return QToolTip.text()

    user.open("contact-first-outbreak")
    assert "R₀: how many others" in explained(user.bench.summary.words, QPoint(5, 5))
    user.bench.figures.turn_to("Groups", "Error of grouping over time")
    QApplication.processEvents()
    assert "root mean square" in explained(user.bench.figures.lines.viewport(), QPoint(60, 10))
    QToolTip.hideText()


def test_the_dialogs_of_rare_moments_are_whole(user):
    draft = DiseaseDraft.of(contagraph.load(FOLDER / "communities-line.json").model.disease)
    for dialog in (ArrowDialog(user.window, draft, "S", "I"), CrashDialog(user.window, ValueError("x"))):
        dialog.show()
        assert not user.clipped(dialog)
        dialog.close()


def test_the_dialogs_that_a_file_or_a_link_opens_are_whole(user, tmp_path):
    def look(dialog):
        assert not user.clipped(dialog)
        dialog.close()

    user.use_projector()
    (tmp_path / "links.csv").write_text("from,to,minutes\nAna,Ben,5\nBen,Cleo,7\n")
    user.answer(look)
    user.window.opener.open(tmp_path / "links.csv")
    user.open("contact-three-people")
    user.answer(look)
    user.click(user.bench.sidebar.panel.editors["infected"].chosen)
    user.menu("Manual")
    look(user.window.findChild(ManualDialog))
