import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from contagraph.ui.canvas.picking import describe
from contagraph.ui.canvas.picture import render
from contagraph.ui.kit import theme

LEFT, SHIFT = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier
SQUARE = {
    "network": {
        "nodes": [{"name": name, "x": k % 2, "y": k // 2} for k, name in enumerate("abcd")],
        "links": [["a", "b", 2], ["c", "d", 3], ["a", "c", 1]],
        "groups": {"low": ["a", "b"], "high": ["c", "d"]},
    },
    "model": {"kind": "contact", "p": 0.3, "steps": 10, "infected": {"nodes": ["a"]}},
}


def links(user):
    network = user.document.network
    return {
        (network.names[a], network.names[b]): w
        for a, b, w in zip(network.source, network.target, network.weight, strict=True)
    }


def selected(user):
    return {user.document.network.names[x] for x in user.window.view.selection}


def types(user, text):
    return lambda dialog: user.type(dialog.findChild(QLineEdit), text)


def test_draw_a_network_from_nothing_and_undo_it_all(user):
    user.press("Draw on a blank canvas")
    blank = user.document.study
    for spot in [(100, 100), (250, 100), (250, 250)]:
        user.stroke(spot)
    assert user.spot("2") == QPoint(250, 100)
    user.stroke("1", "2", tool="Link")
    user.stroke("2", "1")
    user.stroke("3", (100, 250))
    assert set(links(user)) == {("1", "2"), ("3", "4")}
    user.stroke("1", "2", tool="Paint group")
    user.stroke("1", tool="Infect")
    assert user.document.network.group.tolist() == [0, 0, -1, -1]
    susceptible = user.result().methods["microscopic"].nodes["S"]
    assert susceptible[0] == 0 < susceptible[1] < 1 == susceptible[2]
    while user.document.undo.canUndo():
        user.menu("Undo")
    assert user.document.study == blank


def test_moving_nodes_does_not_run_the_model_again(user):
    result, start = user.open(SQUARE), user.spot("a")
    user.stroke("a", (start.x() + 30, start.y() - 20))
    assert user.spot("a") == start + QPoint(30, -20)
    assert user.result() is result


def test_select_by_box_lasso_and_shift(user):
    user.open(SQUARE)
    a, d = user.spot("a"), user.spot("d")
    user.stroke((a.x() - 40, a.y() + 40), (d.x() + 40, a.y() - 40))
    assert selected(user) == {"a", "b"}
    user.stroke("c", keys=SHIFT)
    assert selected(user) == {"a", "b", "c"}
    user.stroke((d.x() - 50, d.y() - 40), (d.x() + 50, d.y() - 40), (d.x(), d.y() + 60), tool="Lasso")
    assert selected(user) == {"d"}


def test_copy_paste_and_delete(user):
    user.open(SQUARE)
    user.stroke("a")
    user.stroke("b", keys=SHIFT)
    user.menu("Copy")
    assert QApplication.clipboard().text().splitlines()[1] == "a\tb\t2"
    user.menu("Paste")
    assert selected(user) == {"a 2", "b 2"}
    assert links(user)["a 2", "b 2"] == 2
    assert len(user.document.network.members("low")) == 4
    user.menu("Delete")
    assert user.document.network.names == tuple("abcd")


def test_double_click_renames_and_sets_a_weight(user):
    user.open(SQUARE)
    user.answer(types(user, "<b>Ann"))
    user.qtbot.mouseDClick(user.bench.canvas, LEFT, pos=user.spot("a"))
    assert user.document.study.model.infected.nodes == ("<b>Ann",)
    user.answer(types(user, "7.5"))
    user.qtbot.mouseDClick(user.bench.canvas, LEFT, pos=(user.spot("c") + user.spot("d")) / 2)
    assert links(user)["c", "d"] == 7.5
    user.answer(types(user, "b"))
    user.qtbot.mouseDClick(user.bench.canvas, LEFT, pos=user.spot("c"))
    assert "already taken" in user.window.status.warning.text()


def test_erase_and_immunise(user):
    user.open(SQUARE)
    user.stroke("a", tool="Immunise")
    model = user.document.study.model
    assert (model.immune.nodes, model.infected.nodes) == (("a",), ())
    middle = (user.spot("c") + user.spot("d")) / 2
    user.stroke((middle.x(), middle.y()), tool="Erase")
    user.stroke("a")
    assert (user.document.network.names, links(user)) == (tuple("bcd"), {})
    assert user.document.study.model.immune.nodes == ()


def test_the_time_slider_plays_the_epidemic_on_the_nodes(user):
    result = user.open(SQUARE)
    canvas = user.bench.canvas

    def colour_of(name):
        return render(canvas.picture()).pixelColor(user.spot(name) + QPoint(-4, 4))

    assert (colour_of("a"), colour_of("d")) == (theme.colour("I"), theme.colour("S"))
    user.qtbot.keyClick(user.bench.timeline.slider, Qt.Key.Key_End)
    assert user.bench.timeline.clock.text() == "day 10"
    assert user.bench.figures.lines.cursor_line.value() == 10
    assert canvas.picture().look.states[:, 0] == pytest.approx(result.methods["microscopic"].nodes["S"])
    assert "a in low\nS 0%" in describe(canvas.picture(), canvas.picture().points[0], "")
    user.click(user.bench.timeline.play)
    user.qtbot.waitUntil(lambda: 0 < user.window.view.time < 10, timeout=60_000)


def test_folding_shows_the_condensed_model(user):
    result = user.open(SQUARE)
    canvas = user.bench.canvas
    user.window.view.set(time=4.0)
    user.press("Groups", user.window.toolbar)
    user.qtbot.waitUntil(lambda: canvas.picture().fold == 1, timeout=60_000)
    assert canvas.picture().groups.states == pytest.approx(result.methods["condensed"].series[4])
    user.stroke(canvas.picture().group_points[1])
    assert selected(user) == {"c", "d"}


def test_the_wheel_zooms_about_the_pointer_and_find_comes_back(user):
    user.open(SQUARE)
    canvas, a, b = user.bench.canvas, user.spot("a"), user.spot("b")
    none = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(canvas, QWheelEvent(QPointF(a), QPointF(a), QPoint(), QPoint(0, 960), *none))
    assert (user.spot("a") - a).manhattanLength() <= 4
    assert user.spot("b").x() > canvas.width() > b.x()
    user.answer(types(user, "D"))
    user.menu("Find by name…")
    assert selected(user) == {"d"}
    assert canvas.rect().contains(user.spot("d"))


def test_a_layout_is_one_undo_step(user):
    user.open(SQUARE)
    before = user.document.study
    user.menu("Arrange in a circle")
    user.result()
    assert np.hypot(*user.document.network.positions.T) == pytest.approx(1, abs=1e-3)
    user.menu("Undo")
    assert user.document.study == before


def test_the_table_edits_the_same_study(user):
    user.open(SQUARE)
    figures = user.bench.figures
    user.qtbot.mouseClick(figures.bar, LEFT, pos=figures.bar.tabRect(figures.bar.count() - 1).center())
    panel = figures.network_table

    def enter(row, column, text):
        table = panel.table
        user.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.columns.index(row, column)).center())
        user.qtbot.keyClick(table, Qt.Key.Key_F2)
        user.type(table.focusWidget(), text)
        user.qtbot.wait(20)

    enter(3, 1, "low")
    assert user.document.network.group.tolist() == [0, 0, 1, 0]
    assert selected(user) == {"d"}
    user.choose(panel.which, "Links")
    enter(0, 2, "0,25")
    enter(1, 1, "b")
    assert links(user) == {("a", "b"): 0.25, ("c", "b"): 3, ("a", "c"): 1}
    user.click(panel.remove)
    assert ("c", "b") not in links(user)


def test_a_result_that_arrives_leaves_what_is_being_typed_in_the_table(user):
    user.open(SQUARE)
    figures = user.bench.figures
    user.qtbot.mouseClick(figures.bar, LEFT, pos=figures.bar.tabRect(figures.bar.count() - 1).center())
    table = figures.network_table.table
    user.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.columns.index(0, 0)).center())
    user.qtbot.keyClick(table, Qt.Key.Key_F2)
    user.qtbot.keyClicks(table.focusWidget(), "Ann")
    user.document.run()
    user.result()
    assert table.focusWidget().text() == "Ann"


def test_a_change_in_time_is_made_in_its_dialog(user):
    user.open(SQUARE)

    def stop_it(dialog):
        for box, text in ((dialog.time, "0"), (dialog.boxes["p"], "0")):
            box.setFocus()
            box.selectAll()
            user.qtbot.keyClicks(box, text)
            user.qtbot.keyClick(box, Qt.Key.Key_Tab)
        user.press("OK", dialog)

    user.press("Changes in time")
    user.answer(stop_it)
    user.press("Add a change…")
    assert user.result().summary["methods"]["microscopic"]["attack_rate"] == 0.25
    assert user.bench.figures.figure.marks == ((0, "p = 0"),)


def test_painting_over_found_groups_keeps_them_and_the_start(user):
    model = SQUARE["model"] | {"infected": {"groups": {"low": 0.5}}, "condense": {"best": 3}}
    before = user.open(SQUARE | {"model": model}).summary["methods"]["microscopic"]
    found = user.bench.canvas.network.group_names
    user.stroke("d", tool="Paint group")
    assert user.document.study.model.condense == "groups"
    assert user.document.network.group_names == found
    assert user.result().summary["methods"]["microscopic"] == before


def test_panning_every_link_out_of_sight(user):
    user.open(SQUARE)
    user.stroke((10, 10), (2000, 10), tool="Pan")
    assert user.bench.canvas.grab().toImage().pixelColor(200, 200).name() == theme.current().paper
