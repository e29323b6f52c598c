import subprocess
import sys

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test
from PySide6.QtWidgets import QApplication

import contagraph
from contagraph.autosave import abandoned_drafts
from contagraph.document import Document, Status
from contagraph.engine.models.table import MODELS, model_class
from contagraph.engine.network import edit
from contagraph.examples import FOLDER
from contagraph.ui.shell.crash import CrashDialog, catch_errors

CRASH = """
import os, sys
from contagraph import load
from contagraph.ui.shell.main import application
from contagraph.ui.shell.screenshot import wait_until
from contagraph.ui.shell.window import Window
app, window = application(), Window()
window.document.open(load(sys.argv[1]))
window.document.set_model("Edit", {"p": 0.123})
window.autosave.save()
wait_until(window.autosave.draft.path.exists)
os._exit(9)
"""


def test_work_is_recovered_after_a_crash(user):
    assert subprocess.call([sys.executable, "-c", CRASH, FOLDER / "contact-first-outbreak.json"]) == 9
    user.answer("Recover it")
    user.window.opener.offer_recovery()
    assert user.document.study.model.p == 0.123
    assert user.document.modified
    assert user.window.autosave.draft.path.exists()
    assert not list(abandoned_drafts()), "the draft of a window that lives is not abandoned"


def test_closing_unsaved_work_asks_first(user, tmp_path):
    user.open("contact-first-outbreak")
    user.stroke("Ben", tool="Infect")
    user.qtbot.waitUntil(user.window.autosave.draft.path.exists, timeout=20_000)
    user.answer("Cancel")
    assert not user.window.close()
    user.answer("Save")
    user.pick_file(tmp_path / "kept.contagraph")
    assert user.window.close()
    assert "Ben" in contagraph.load(tmp_path / "kept.contagraph").model.infected.nodes
    assert not user.window.autosave.draft.path.exists()


def test_a_failed_save_keeps_the_work_open(user, tmp_path):
    user.open("contact-first-outbreak")
    user.stroke("Ben", tool="Infect")
    user.document.path, said = tmp_path / "unplugged" / "study.json", []
    user.answer("Save", lambda box: (said.append(box.text()), user.press("OK", box)))
    assert not user.window.close()
    assert "Cannot write" in said[0]
    assert user.document.modified


def test_an_unexpected_error_shows_its_details_and_the_study_survives(user, monkeypatch):
    user.open("contact-first-outbreak")
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr("contagraph.engine.models.contact.run.run", lambda *_: 1 / 0)
    catch_errors(user.window)
    user.stroke("Ben", tool="Infect")
    user.qtbot.waitUntil(lambda: any(d.isVisible() for d in user.window.findChildren(CrashDialog)), timeout=60_000)
    dialog = user.window.findChild(CrashDialog)
    user.press("Copy the details", dialog)
    user.press("Carry on", dialog)
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert user.document.status is Status.FAILED
    assert "Ben" in user.document.study.model.infected.nodes


places, names = st.integers(0, 50), st.text(max_size=4)
amounts = st.floats(-1, 2) | st.floats(allow_nan=True)
has_nodes = precondition(lambda self: len(self.network))


class Editing(RuleBasedStateMachine):
    """Any edits, some of them refused. Each study is saved and reopened, and in the end all is undone."""

    path = None

    @initialize()
    def begin(self):
        self.document = Document(contagraph.load(FOLDER / "contact-first-outbreak.json"))
        self.history = [self.document.study]

    @property
    def network(self):
        return self.document.study.network

    def node(self, place):
        return place % len(self.network)

    def do(self, make):
        before = self.document.study
        self.document.edit("Edit", make)
        if (study := self.document.study) is not before:
            self.history.append(study)
            contagraph.save(study, self.path)
            assert contagraph.load(self.path) == study

    def change(self, make, **renamed):
        self.do(lambda: self.document.study.with_network(make(self.network), **renamed))

    @rule(x=st.floats(-1e6, 1e6), y=st.floats(-1e6, 1e6))
    def add_node(self, x, y):
        self.change(lambda network: edit.add_node(network, np.array([x, y])))

    @has_nodes
    @rule(a=places, b=places, weight=amounts)
    def link(self, a, b, weight):
        a, b = self.node(a), self.node(b)
        self.change(lambda network: edit.add_links(network, [(a, b)]))
        self.change(lambda network: edit.set_weight(network, edit.links_between(network, a, b), weight))

    @rule(gone=st.lists(places, max_size=6))
    def remove(self, gone):
        self.change(lambda network: edit.keep_nodes(network, ~np.isin(np.arange(len(network)), gone)))

    @has_nodes
    @rule(place=places, name=names)
    def rename(self, place, name):
        x = self.node(place)
        self.change(lambda network: edit.rename_node(network, x, name), nodes={self.network.names[x]: name})

    @has_nodes
    @rule(place=places, group=names)
    def paint(self, place, group):
        self.change(lambda network: edit.paint(network, np.array([self.node(place)]), group))

    @rule(kept=st.lists(places, max_size=4), group=st.integers(0, 3))
    def paste_and_ungroup(self, kept, group):
        self.change(lambda n: edit.join(n, edit.keep_nodes(n, np.isin(np.arange(len(n)), kept))))
        self.change(lambda network: edit.remove_groups(network, [group]))

    @rule(place=places, value=amounts)
    def set_a_number(self, place, value):
        study = self.document.study
        key = list(study.model.numbers())[place % len(study.model.numbers())]
        self.do(lambda: study.edited({"model": study.model.with_numbers({key: value})}))

    @rule(kind=st.sampled_from(list(MODELS)))
    def switch_model(self, kind):
        self.do(lambda: self.document.study.edited({"model": model_class(kind).starter(self.network)}))

    @precondition(lambda self: len(self.history) > 1)
    @rule()
    def undo(self):
        self.history.pop()
        self.document.undo.undo()
        assert self.document.study == self.history[-1]

    def teardown(self):
        if hasattr(self, "document"):
            while len(self.history) > 1:
                self.undo()
            assert self.document.study == contagraph.load(FOLDER / "contact-first-outbreak.json")
            assert not self.document.modified
            self.document.cancel()


@pytest.mark.usefixtures("qapp")
def test_any_edits_can_be_saved_and_undone(tmp_path):
    Editing.path = tmp_path / "study.json"
    run_state_machine_as_test(Editing, settings=settings(max_examples=30, stateful_step_count=20))
