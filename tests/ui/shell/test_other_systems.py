"""Files, locks and events that come from elsewhere."""

import json
import os
from pathlib import Path

import pytest
from PySide6.QtCore import QObject
from PySide6.QtGui import QFileOpenEvent

import contagraph
from contagraph.autosave import Draft, abandoned_drafts
from contagraph.ui.shell.main import FinderEvents, switch_interval

ELSEWHERE = "4242\ncontagraph\nanother-computer\n0123456789abcdef\nboot\n"


@pytest.mark.parametrize(("lock", "old", "offered"), [("", False, 1), (ELSEWHERE, True, 1), (ELSEWHERE, False, 0)])
def test_a_lock_without_a_window_expires(home, lock, old, offered):
    (home / "autosave").mkdir()
    contagraph.save(contagraph.Study(model={"kind": "contact"}), home / "autosave" / "a.contagraph")
    (home / "autosave" / "a.lock").write_text(lock)
    if old:
        os.utime(home / "autosave" / "a.lock", (1e9, 1e9))
    assert len(list(abandoned_drafts())) == offered


def test_a_sleeping_window_keeps_its_draft(tmp_path):
    own = Draft(tmp_path / "a.contagraph")
    assert own.claim()
    os.utime(tmp_path / "a.lock", (1e9, 1e9))
    assert not Draft(own.path).claim()


def test_the_window_asks_before_reading_outside_the_folder(user, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "links.csv").write_text("source,target\na,b\n")
    study, asked = tmp_path / "in" / "s.json", []
    for named in ("//server/share/links.csv", "../links.csv"):
        study.write_text(json.dumps({"network": {"file": named}, "model": {"kind": "contact"}}))
        user.answer(lambda box: (asked.append(box.text()), user.click(box.defaultButton())))
        user.window.opener.open(study)
        assert not user.window.pages.working
    assert "another computer" in asked[0]
    assert str(tmp_path / "links.csv") in asked[1]
    user.answer("Read it")
    user.window.opener.open(study)
    assert user.document.network.names == ("a", "b")


def test_arguments_that_macos_echoes_are_not_opened(tmp_path):
    owner, opened = QObject(), []
    events = FinderEvents(owner, opened.append, ["bin/contagraph", "study.json"])
    for path in (Path("bin/contagraph").resolve(), Path("study.json").resolve(), tmp_path / "clicked.json"):
        events.eventFilter(owner, QFileOpenEvent(str(path)))
    assert opened == [tmp_path / "clicked.json"]


def test_the_switch_interval_survives_whole_milliseconds_on_windows():
    assert int(switch_interval("win32") * 1e6) // 1000 == 1
