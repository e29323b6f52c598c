import csv
import xml.etree.ElementTree as ET

import networkx as nx
import pytest
from PIL import Image, ImageChops
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QSlider,
    QTabBar,
)

from contagraph import InputError
from contagraph.document import Status
from contagraph.engine.models.table import MODELS, model_class
from contagraph.ui.kit import theme
from contagraph.ui.kit.numbers import parse_number
from contagraph.ui.shell.window import Window

Key = Qt.Key


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,5", 0.5),
        ("0,003", 0.003),
        ("1 000", 1000),
        ("1,000,000", 1e6),
        ("1,000.5", 1000.5),
        ("1/80", 0.0125),
        ("2e-3", 0.002),
    ],
)
def test_numbers_are_read_as_people_type_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["1,000", "nan", "1/0", "", "1.000,5", "1,2,3"])
def test_an_unclear_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize("kind", MODELS)
def test_every_model_runs_on_a_drawn_network_and_its_controls_have_names(user, kind):
    user.open("contact-first-outbreak")
    user.choose(user.bench.sidebar.kind, model_class(kind).TITLE)
    result = user.result()
    assert (user.document.study.model.kind, user.document.status) == (kind, Status.DONE), user.document.problem
    assert result.figures
    for control in (QAbstractButton, QAbstractSpinBox, QComboBox, QSlider, QAbstractItemView):
        for widget in user.window.findChildren(control):
            part = isinstance(widget, QHeaderView) or isinstance(widget.parent(), QTabBar | QAbstractItemView)
            if widget.isVisible() and not part:
                assert widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text()), widget
    assert user.window.minimumSizeHint().width() <= 1280
    assert user.window.minimumSizeHint().height() <= 660
    assert all(
        user.window.toolbar.widgetForAction(a).isVisible() for a in user.window.toolbar.actions() if a.isVisible()
    )


def test_a_plot_is_copied_and_saved_in_each_form(user, tmp_path):
    result = user.open("contact-first-outbreak")
    user.bench.figures.turn_to("Curves")
    user.press("Copy the picture")
    assert QApplication.clipboard().image().width() == 2 * user.bench.figures.lines.width()
    for suffix in ("png", "svg", "pdf", "csv"):
        user.pick_file(tmp_path / f"plot.{suffix}")
        user.press("Save as PNG, SVG, PDF or CSV")
    assert (0xE0, 0x52, 0x1B) in {c for _, c in Image.open(tmp_path / "plot.png").convert("RGB").getcolors(10**6)}
    assert "Susceptible" in "".join(ET.parse(tmp_path / "plot.svg").getroot().itertext())
    assert (tmp_path / "plot.pdf").read_bytes().startswith(b"%PDF")
    rows = list(csv.reader((tmp_path / "plot.csv").read_text().splitlines()))
    assert [float(row[2]) for row in rows if row[0] == "I, People"] == result.methods["microscopic"].totals[
        :, 1
    ].tolist()


def test_the_legend_hides_lines_and_the_log_axis_is_one_click(user):
    user.open("contact-first-outbreak")
    user.bench.figures.turn_to("Curves")
    chart = user.bench.figures.lines
    user.qtbot.wait(50)
    for box, entry in list(chart.legend.boxes):
        if entry.text in ("Susceptible", "Recovered"):
            spot = chart.mapFromScene(chart.legend.mapToScene(box.center()))
            user.qtbot.mouseClick(chart.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert chart.plot.viewRange()[1][1] < 0.5
    user.press("Logarithmic axis")
    assert chart.plot.viewRange()[1][1] < 0


def test_results_network_picture_and_animation_are_exported(user, tmp_path):
    result = user.open("contact-first-outbreak")
    user.pick_file(tmp_path)
    user.menu("Export results as CSV files…")
    assert (tmp_path / "A first outbreak results" / "totals.csv").exists()
    user.pick_file(tmp_path / "n.graphml")
    user.menu("Export the network…")
    values = [data["S_microscopic"] for _, data in nx.read_graphml(tmp_path / "n.graphml").nodes(data=True)]
    assert values == pytest.approx(result.methods["microscopic"].nodes["S"])
    user.pick_file(tmp_path / "n.png")
    user.menu("Save a picture of the network…")
    assert Image.open(tmp_path / "n.png").width == 3 * user.bench.canvas.width()
    user.pick_file(tmp_path / "n.gif")
    user.menu("Save the animation…")
    with Image.open(tmp_path / "n.gif") as film:
        first = film.convert("RGB")
        film.seek(film.n_frames - 1)
        assert film.n_frames > 60
        assert ImageChops.difference(first, film.convert("RGB")).getbbox()[3] > film.height / 2


def test_presenting_is_driven_by_keys(user):
    user.open("contact-first-outbreak")
    before = user.document.study.model
    user.answer(lambda dialog: user.qtbot.keyClick(dialog.focusWidget(), Key.Key_Return))
    user.menu("Present…")
    show = user.window.presentation
    user.qtbot.waitUntil(show.isActiveWindow, timeout=60_000)
    assert (theme.current().scale, list(show.fields)) == (1.5, ["p", "gamma"])
    for key in (
        Key.Key_PageDown,
        Key.Key_PageDown,
        Key.Key_Right,
        Key.Key_PageUp,
        Key.Key_Up,
        Key.Key_Tab,
        Key.Key_Down,
        Key.Key_G,
    ):
        user.qtbot.keyClick(show.focusWidget(), key)
    assert (user.window.view.time, user.window.view.folded) == (2, True)
    assert user.document.study.model.p > before.p
    assert user.document.study.model.gamma < before.gamma
    user.qtbot.keyClick(show.focusWidget(), Key.Key_Escape)
    assert user.window.isVisible()
    assert theme.current().scale == 1


def test_the_theme_and_the_layout_are_remembered(user):
    user.open("contact-first-outbreak")
    user.bench.setSizes([0, 400, 450, 428])
    sizes, study = user.bench.sizes(), user.document.study
    user.menu("Dark")
    user.qtbot.wait(50)
    assert user.bench.canvas.grab().toImage().pixelColor(2, 2).name() == theme.DARK.paper
    assert (user.bench.sizes(), user.document.study) == (sizes, study)
    user.stroke("Ben", tool="Infect")
    assert user.result().methods["microscopic"].nodes["S"][1] == 0
    theme.use(theme.LIGHT)
    Window().deleteLater()
    assert theme.current().dark


def test_tab_goes_through_the_settings_in_their_order(user):
    user.open("contact-first-outbreak")
    editors, order = user.bench.sidebar.panel.editors, []
    user.bench.sidebar.kind.setFocus()
    for _ in range(8):
        user.qtbot.keyClick(user.window.focusWidget(), Key.Key_Tab)
        order.append(user.window.focusWidget())
    numbers = [part for key in ("R0", "p", "gamma") for part in (editors[key].field.slider, editors[key].field.box)]
    assert order == [editors["disease"].preset, editors["disease"].stages, *numbers]
