"""Scenarios, sweeps, fits, the cluster setting and the report, by clicks and keys."""

import socket
from html.parser import HTMLParser

import numpy as np
import pytest
from PySide6.QtCore import Qt

from contagraph import Study
from contagraph.ui.kit import theme
from contagraph.ui.kit.preferences import preferences
from contagraph.ui.shell.cluster import ClusterDialog

PEOPLE = {
    "network": {"links": [["a", "b"], ["b", "c"]], "groups": {"far": ["c"]}},
    "model": {"p": 0.3, "steps": 20, "infected": {"nodes": ["a"]}},
}


def click_row(user, table, row):
    spot = table.visualRect(table.model().index(row, 1)).center()
    user.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=spot)


def test_keep_change_compare_and_go_back(user):
    first = user.open(PEOPLE).summary["methods"]
    user.answer(lambda dialog: (user.press("Add as a scenario", dialog), user.type(dialog.name, "Before")))
    user.press("Compare…")
    user.type(user.bench.sidebar.panel.editors["p"].field.box, "0.1")
    scenarios = user.result().summary["scenarios"]
    assert scenarios["Before"]["methods"] == first
    assert [line.label for line in user.bench.figures.figure.lines] == ["Present settings", "far closed", "Before"]

    user.answer(lambda dialog: (click_row(user, dialog.table, 1), user.click(dialog.restore)))
    user.press("Compare…")
    summary = user.result().summary
    assert summary["methods"] == first
    assert summary["scenarios"]["far closed"]["methods"] == scenarios["far closed"]["methods"]

    user.answer(lambda dialog: (click_row(user, dialog.table, 0), user.click(dialog.remove), dialog.accept()))
    user.press("Compare…")
    assert list(user.document.study.scenarios) == ["Before"]


def test_a_sweep_is_set_up_refused_and_removed(user):
    def set_up(dialog):
        first, second = dialog.axes
        user.type(first.typed, "0.1 2")
        user.click(dialog.go)
        assert "at most 1" in dialog.problem.text()
        user.type(first.typed, "0.1, 0,25; 1/2")
        user.choose(second.setting, "Steps")
        user.type(second.count, "2")
        user.click(dialog.go)

    user.open(PEOPLE)
    user.answer(set_up)
    user.press("Vary…")
    user.result()
    assert user.document.study.sweep == {"p": (0.1, 0.25, 0.5), "steps": (5, 50)}
    assert user.bench.figures.figure.values.shape == (3, 2)
    user.answer("Remove the sweep")
    user.press("Vary…")
    assert user.document.study.sweep is None


def test_a_fit_from_a_file_to_its_adoption(user, tmp_path):
    model = {"kind": "communities", "population": 1e4, "infected": {"nodes": {"all": 5}}, "duration": 30}
    truth = user.open({"model": model | {"disease": {"parameters": {"beta": 0.6, "gamma": 0.2}}}})
    totals = np.rint(9995 - truth.methods["ode"].totals[1:, 0])
    header = ",".join(f"3/{day}/20" for day in range(1, 31))
    rows = (f"{name},{','.join(map(str, totals * factor))}\n" for name, factor in (("Here", 1), ("There", 0)))
    (tmp_path / "wide.csv").write_text(f"Country,{header}\n{''.join(rows)}")

    def set_up(dialog):
        user.click(dialog.go)
        assert "Load the counts" in dialog.problem.text()
        user.pick_file(tmp_path / "wide.csv")
        user.click(dialog.counts.load)
        user.press("Here", dialog)
        assert dialog.counts.cumulative.isChecked()
        user.type(dialog.numbers["starts"], "1")
        user.click(dialog.go)

    user.open({"model": model})
    user.answer(set_up)
    user.press("Fit…")
    assert user.result().summary["fit"]["identifiable"]
    user.qtbot.wait(1)
    user.press("Adopt the estimates")
    user.qtbot.waitUntil(lambda: user.document.study.model.disease.values["beta"] != 0.3, timeout=60_000)
    assert user.document.study.model.disease.values == pytest.approx({"beta": 0.6, "gamma": 0.2}, rel=0.01)


def test_the_cluster_setting_is_tested_and_remembered(user, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("contagraph.engine.base.cluster.ANSWER_SECONDS", 0.1)
    dialog, said = ClusterDialog(user.window, user.document), []
    dialog.show()
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        user.qtbot.keyClicks(dialog.address, address)
        user.answer(lambda box: (said.append(box.text()), box.accept()))
        user.click(dialog.test)
    assert "cannot be reached" in said[0]
    user.click(dialog.save)
    assert user.document.scheduler == preferences.scheduler == address


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_the_report_stands_alone_and_text_stays_text(user, tmp_path):
    odd = '<b>x"><script>'
    keys = {"network": {"links": [[odd, "=1+1"]]}, "model": {"infected": {"nodes": [odd]}, "risk": True, "steps": 5}}
    result = user.open(Study(title=odd, description=odd, seed=77, scenarios={odd: {"p": 0.5}}, **keys))
    colours = theme.current()
    for name in ("report.html", "report.pdf"):
        user.pick_file(tmp_path / name)
        user.menu("Write a report…")
    page = Page(tmp_path / "report.html")
    assert not {"b", "script", "link", "a"} & {tag for tag, _ in page.tags}
    sources = [attributes["src"] for tag, attributes in page.tags if tag == "img"]
    assert len(sources) > 3
    assert all(source.startswith("data:image/png;base64,") for source in sources)
    for text in (odd, "=1+1", "seed 77", result.summary["version"], "Chance of recovery (γ)", "Π", *result.words):
        assert text in page.text
    assert (tmp_path / "report.pdf").read_bytes().count(b"/Subtype /Image") >= len(set(sources))
    assert theme.current() is colours
