"""Plays every challenge in the real window."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

import contagraph
from contagraph import InputError, manual
from contagraph.classroom.challenges.challenge import challenges, load_challenge, read_code
from contagraph.classroom.challenges.game import Game
from contagraph.engine.base.job import Job

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 120_000
# Five people in a row, of whom the first is ill. Everyone who can catch it does.
ROW = {
    "title": "A row",
    "kind": "doses",
    "code": "ROW",
    "budget": {"doses": 1},
    "tries": 2,
    "study": {
        "network": {"nodes": list("abcde"), "links": [["a", "b"], ["b", "c"], ["c", "d"], ["d", "e"]]},
        "model": {"kind": "contact", "p": 1, "gamma": 0.5, "steps": 10, "infected": {"nodes": ["a"]}},
    },
}


def join(user, code):
    user.use_projector()
    user.menu("Challenges")
    user.type(user.window.start.code, code)
    return user.window.pages.rounds.page


def spot(page, node):
    return QPoint(*np.rint(page.board.picture.points[node]).astype(int).tolist())


def click(user, page, *nodes):
    for node in nodes:
        user.qtbot.mouseClick(page.board, LEFT, pos=spot(page, node))


def score(user, page):
    user.click(page.score)
    user.qtbot.waitUntil(lambda: not page.runner.busy, timeout=PATIENCE)
    assert not user.clipped(page.window())
    scored = page.game.scores[-1]
    assert page.card.points.text().startswith(f"{scored.points} point")
    return scored


def open_row(user, tmp_path):
    user.use_projector()
    (tmp_path / "row.json").write_text(json.dumps(ROW))
    user.pick_file(tmp_path / "row.json")
    user.menu("Open a lesson or challenge…")
    return user.window.pages.rounds.page


def test_each_built_in_challenge_has_a_picture_and_a_test_here():
    assert all(card.picture.exists() for card in challenges())
    assert [load_challenge(card.path).code for card in challenges()] == ["MEASLES", "FLU", "FIRST", "PAINT", "SIX"]


def test_a_teacher_s_own_file_is_scored_as_worked_out_on_paper(user, tmp_path):
    """A dose for b, c, d or e leaves 1, 2, 3 or 4 cases: 2.5 at random. So c is a third of the way to the best."""
    page = open_row(user, tmp_path)
    assert not page.score.isEnabled()
    click(user, page, 0)
    assert page.problem.text() == "a is ill already."
    click(user, page, 2, 1)
    assert "No dose is left" in page.problem.text()
    first = score(user, page)
    assert (first.yours.value, first.yardstick.best.value) == (2, 1)
    assert first.yardstick.chance == pytest.approx(2.5, abs=0.15)
    assert (first.points, first.won) == (pytest.approx(33, abs=7), False)
    assert not page.score.isEnabled()
    click(user, page, 2, 1)
    assert page.card.points.text() == "? points"
    assert score(user, page).points == 100
    click(user, page, 1)
    assert "round is over" in page.problem.text()
    user.press("New round")
    assert user.window.pages.rounds.page.game.scores == []
    user.press("Leave")
    assert join(user, "row 7").code.text() == "Code: ROW-7"


def test_a_challenge_is_presented_and_played_by_keys(user, tmp_path):
    user.open("contact-three-people")
    study = user.document.study
    open_row(user, tmp_path)
    rounds = user.window.pages.rounds
    user.press("Present")
    shown = rounds.shown
    user.qtbot.waitUntil(shown.isActiveWindow, timeout=PATIENCE)
    across = np.subtract(*shown.page.board.picture.points[[1, 0]])
    keys = (Qt.Key.Key_Left, Qt.Key.Key_Right) if abs(across[0]) > abs(across[1]) else (Qt.Key.Key_Up, Qt.Key.Key_Down)
    onwards = keys[int(across[np.abs(across).argmax()] > 0)]
    for key in (onwards, onwards, Qt.Key.Key_Space):
        user.qtbot.keyClick(shown.page.board, key)
    assert score(user, shown.page).won
    user.qtbot.keyClick(shown, Qt.Key.Key_Escape)
    assert rounds.page.card.points.text() == "100 points"
    user.press("Leave")
    user.press("Back to the open study")
    assert user.document.study is study


def test_measles_is_held_back_by_doses_for_those_with_most_contact(user):
    user.use_projector()
    user.open_card("Start here", "Challenge: Stop measles with 30 doses")
    user.press("Leave")
    page = join(user, "MEASLES-417")
    for _ in range(30):  # as the hint says
        network = page.board.sight.network
        ends = np.r_[network.source, network.target]
        click(user, page, np.bincount(ends, np.r_[network.weight, network.weight]).argmax())
    assert page.budget.text() == "0 of 30 doses left"
    scored = score(user, page)
    assert scored.won
    assert scored.yours.value < scored.yardstick.chance / 2
    user.press("Watch it")
    user.qtbot.waitUntil(lambda: page.timeline.playing, timeout=PATIENCE)
    assert page.watched.result.summary["methods"]["stochastic"]["infections"] == pytest.approx(scored.yours.value)
    user.press("Computer’s answer")
    assert page.board.sight.roles.count("chosen") == 30
    assert page.game.over


def test_six_doses_do_far_more_in_hubs_than_in_loners(user):
    page = join(user, "SIX-5")
    network = page.game.puzzle.network
    order = np.argsort(np.bincount(np.r_[network.source, network.target]), kind="stable")
    click(user, page, *order[:6])
    assert score(user, page).points < 10
    click(user, page, *order[:6], *order[-6:])
    assert score(user, page).won


def test_flu_must_be_kept_down_within_the_budget(user):
    page = join(user, "FLU-1")
    for tick, _ in page.options:
        user.click(tick)
    for _, choice in page.options:
        user.choose(choice, choice.itemText(min(choice.count() - 1, 1)))
    assert score(user, page).points == 0
    assert page.card.verdict.text().startswith("Over the budget")
    (_, home), (_, closing), (tracing, _) = page.options
    user.choose(home, home.itemText(home.count() - 1))
    user.choose(closing, closing.itemText(0))
    user.click(tracing)
    scored = score(user, page)
    study = page.game.puzzle.study_with(scored.answer).edited({"seed": 2})
    again = contagraph.run(study).summary["methods"]["stochastic"]
    assert scored.won
    assert (again["infections"] < 20, again["absent_days"] < 200) == (True, True)


def test_the_first_case_is_found_by_asking(user):
    page = join(user, "FIRST-1")
    puzzle = page.game.puzzle
    suspects = [node for node, role in enumerate(page.board.sight.roles) if role == "ill"]
    others = [node for node in suspects if node != puzzle.first]
    assert not page.board.sight.badges
    click(user, page, *others[:4])
    assert len(page.board.sight.badges) == 4
    assert "0" not in page.board.sight.badges.values()
    user.press("Ask when")
    click(user, page, others[4])
    assert "No question is left" in page.problem.text()
    user.press("Name the first case")
    click(user, page, puzzle.first)
    assert score(user, page).points == 100
    user.press("Watch it")
    user.qtbot.waitUntil(lambda: page.timeline.playing, timeout=PATIENCE)
    infected = page.watched.result.outbreak.infections.node
    assert (infected[0], sorted(infected)) == (puzzle.first, suspects)


def test_rings_around_the_first_case_are_good_groups(user):
    page = join(user, "PAINT-1")
    puzzle = page.game.puzzle
    user.qtbot.mousePress(page.board, LEFT, pos=spot(page, 0))
    user.qtbot.mouseMove(page.board, spot(page, 8))
    user.qtbot.mouseRelease(page.board, LEFT, pos=spot(page, 8))
    assert puzzle.answer[:10] == (1,) * 9 + (0,)
    careless = score(user, page)
    (ill,) = puzzle.network.find(page.board.sight.badges)
    places = np.column_stack(np.divmod(np.arange(54), 9))
    ring = np.digitize(np.abs(places - places[ill]).sum(axis=1), [2, 4, 7])
    for place, name in enumerate("ABCD"):
        user.press(name)
        click(user, page, *np.flatnonzero(ring == place))
    assert score(user, page).points > careless.points + 30


def test_a_code_gives_everyone_the_same_round():
    def roles(code):
        return Game(*read_code(code), Job()).puzzle.sight(()).roles

    assert roles("MEASLES-417") == roles("measles 417") != roles("MEASLES-418")


@pytest.mark.parametrize(("code", "message"), [("MEASELS-1", "MEASLES"), ("417", "a word and a number")])
def test_a_mistyped_code_is_explained(code, message):
    with pytest.raises(InputError, match=message):
        read_code(code)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"budget": {"tests": 3}}, "limits doses"),
        ({"budget": {"doses": 4}}, "nothing to choose"),
        ({"kind": "riddle"}, "not one of"),
        ({"code": "R2D2"}, "letters"),
        ({"kind": "measures", "budget": {"tests": 3}}, "at least one measure"),
        ({"kind": "first case", "budget": {"questions": 1}}, "None of 200 outbreaks"),
        ({"study": {"model": {"kind": "communities"}}}, "Contacts between people"),
    ],
)
def test_a_mistake_in_a_file_is_named(tmp_path, keys, message):
    (tmp_path / "mine.json").write_text(json.dumps(ROW | keys))
    with pytest.raises(InputError, match=message):
        Game(load_challenge(tmp_path / "mine.json"), 1, Job())


def test_the_challenge_in_the_manual_can_be_played(tmp_path):
    page = (Path(manual.__file__).parent / "challenges.md").read_text("utf-8")
    (tmp_path / "mumps.json").write_text(re.search(r"```json\n(.*?)```", page, re.S)[1], "utf-8")
    assert Game(load_challenge(tmp_path / "mumps.json"), 12, Job()).puzzle.budget == "15 of 15 doses left"
