"""One outbreak on the canvas, its plots, and the answer that stays behind as a ghost."""

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPointF, Qt

from contagraph.engine.results.figures import FigureId, Tab
from contagraph.ui.canvas.picking import describe
from contagraph.ui.canvas.picture import render
from contagraph.ui.kit import theme
from contagraph.ui.plots.figure import figure_rows

# With p = 1 and stages of exact lengths, every run is the same: one more person along the row each second day.
STAGES = {
    "S": {"on_infection": "E"},
    "E": {"days": 1, "next": "I"},
    "I": {"days": 3, "infectious": 1, "symptoms": True, "next": "R"},
    "R": {},
}
ROW = {
    "network": {
        "nodes": [{"name": name, "x": k, "y": 0} for k, name in enumerate("ABCDE")],
        "links": [["A", "B"], ["B", "C"], ["C", "D"], ["D", "E"]],
        "groups": {"Left": ["A", "B"], "Right": ["C", "D", "E"]},
    },
    "model": {"kind": "contact", "disease": {"stages": STAGES}, "p": 1, "infected": {"nodes": ["A"]}, "runs": 5},
}
SCHOOL = {
    "network": {"generator": {"kind": "blocks", "groups": 3, "members": 20}},
    "model": {"kind": "contact", "disease": "influenza", "R0": 2, "infected": {"count": 1}, "runs": 200},
}


def colour_at(user, point):
    return render(user.bench.canvas.picture()).pixelColor(*np.rint(point).astype(int).tolist())


def test_measles_is_playing_within_five_clicks_of_the_start_page(user, qtbot):
    clicks = []

    def click(widget, **where):
        assert widget.isVisible()
        clicks.append(widget)
        qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, **where)

    cards = user.window.pages.currentWidget().cards
    (card,) = cards.findItems("Measles", Qt.MatchFlag.MatchStartsWith)
    spot = cards.visualItemRect(card).center()
    assert cards.viewport().rect().contains(spot)
    click(cards.viewport(), pos=spot)
    qtbot.waitUntil(lambda: user.window.pages.working)
    user.result()
    if not user.bench.timeline.playing:
        click(user.bench.timeline.play)
    qtbot.waitUntil(lambda: user.window.view.time > 0)
    model = user.document.study.model
    assert (model.disease.preset, model.immune.fraction) == ("measles", 0.9)
    assert user.bench.canvas.picture().look.moment.immune_already.mean() == pytest.approx(0.9, abs=0.06)
    assert len(clicks) <= 2


def test_people_take_their_stages_colour_and_tell_who_infected_them(user):
    user.open(ROW)
    user.window.view.set(time=3.0)
    picture = user.bench.canvas.picture()
    assert colour_at(user, picture.points[1]).name() == theme.ILL
    assert colour_at(user, picture.points[2]).name() != theme.ILL
    assert (picture.look.moment.count, picture.look.moment.caption) == (
        "2 ill · 2 infected so far",
        "One outbreak of 5",
    )
    story = describe(picture, picture.points[1], "")
    assert "Infected by A on day 2" in story
    assert "Infected C on day 4" in story


def test_an_arrow_comes_with_its_infection_and_fades(user):
    user.open(ROW)
    paper = theme.colour(theme.current().paper).lightness()

    def ink_between_b_and_c(time):
        user.window.view.set(time=time)
        x, y = user.bench.canvas.picture().points[1:3].mean(axis=0).astype(int).tolist()
        image = render(user.bench.canvas.picture())
        return sum(abs(image.pixelColor(x, y + dy).lightness() - paper) for dy in range(-20, 20))

    before, fresh, old = map(ink_between_b_and_c, (2.0, 4.0, 12.0))
    assert before + 50 < old < fresh - 200


def test_measures_show_on_people_and_on_folded_groups(user):
    measures = [
        {"kind": "isolate", "days": 3},
        {"kind": "close", "days": 3},
        {"kind": "vaccinate", "doses": 1, "order": ["E"]},
    ]
    user.open(ROW | {"model": ROW["model"] | {"measures": measures}})
    user.window.view.set(time=2.0)
    picture = user.bench.canvas.picture()
    moment = picture.look.moment
    assert moment.at_home.tolist() == [True, True, False, False, False]
    assert picture.closed_groups.tolist() == [True, False]
    assert moment.kinds[moment.kind[4]].words == "Vaccinated"
    assert {"Vaccinated", "At home"} <= {swatch.words for swatch in picture.look.key}
    user.window.view.set(folded=True)
    user.qtbot.waitUntil(lambda: user.bench.canvas.picture().fold == 1)
    assert user.bench.canvas.picture().groups.states[1, -1] == pytest.approx(1 / 3)


def test_play_stops_when_the_outbreak_is_over_and_a_gif_has_the_curve(user, tmp_path):
    user.open(ROW)
    user.window.view.set(time=11.9)
    user.click(user.bench.timeline.play)
    user.qtbot.waitUntil(lambda: not user.bench.timeline.playing)
    assert user.window.view.time == 12  # E is infected on day 8, and is over it four days later
    assert user.bench.canvas.picture().look.moment.count == "Over: 5 people caught it"
    user.pick_file(tmp_path / "row.gif")
    user.window.exporter.animation()
    canvas = user.bench.canvas
    with Image.open(tmp_path / "row.gif") as gif:
        assert gif.width / gif.height > canvas.width() / canvas.height() + 0.5


def test_again_and_a_click_on_the_histogram_play_other_outbreaks(user, qtbot):
    first = user.open(SCHOOL)
    with qtbot.waitSignal(user.document.run_shown):
        user.press("Again")
    assert user.document.result.outbreak.run != first.outbreak.run
    assert user.bench.timeline.playing
    assert user.document.result.summary == first.summary
    assert not user.document.modified

    user.bench.figures.turn_to(Tab.OUTBREAK, FigureId.ENDINGS)
    qtbot.wait(30)
    chart, largest = user.bench.figures.lines, first.methods["stochastic"].sample.outcomes["cases"].max()
    spot = chart.mapFromScene(chart.plot.vb.mapViewToScene(QPointF(largest, 0.05)))
    with qtbot.waitSignal(user.document.run_shown):
        qtbot.mouseClick(chart.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    cases = user.document.result.outbreak.cases
    assert cases >= largest - 2
    user.bench.figures.turn_to(Tab.OUTBREAK, "Who infected whom")
    assert len(list(figure_rows(user.bench.figures.figure))) == 1 + cases
    for title in (FigureId.NEW_CASES, FigureId.ENDINGS, "Who infected whom"):
        user.bench.figures.turn_to(Tab.OUTBREAK, title)
        svg = chart.encoded(".svg")
        assert theme.ILL.encode() in svg
        assert b"<image" not in svg


def test_the_ghost_is_the_answer_from_before_a_drag(user):
    first = user.open(SCHOOL)
    assert not user.bench.figures.lines.ghosts
    drag = object()
    for r0 in (2.5, 3.0):
        user.document.set_model("Drag", {"R0": r0}, drag)
        dragged = user.result()
    assert user.document.previous.summary == first.summary
    (ghost,) = user.bench.figures.lines.ghosts
    assert ghost.y.sum() == pytest.approx(60 * first.summary["methods"]["stochastic"]["attack_rate"])
    user.menu("Undo")
    user.result()
    assert user.document.previous.summary == dragged.summary
    user.open(ROW)
    assert user.document.previous is None


def test_the_truest_answer_leads_and_many_stages_stay_legible(user):
    methods = {"methods": ["microscopic", "condensed", "stochastic"]}
    result = user.open(SCHOOL | {"model": SCHOOL["model"] | methods})
    rates = user.bench.summary.attack_rates
    assert rates.figure.text() == f"{60 * result.summary['methods']['stochastic']['attack_rate']:.0f} of 60"
    assert rates.figure.text() in result.words[0]
    assert rates.others.text().startswith("Approximations: People")
    user.bench.figures.turn_to("Curves", "Everyone")
    chart = user.bench.figures.lines
    shown = {line.label for line in chart.figure.lines} - chart.legend.hidden
    assert shown == {f"{stage}, Random runs" for stage in "EPIA"}


def test_the_outbreak_is_plotted_in_days_when_steps_are_shorter(user, qtbot):
    result = user.open(ROW | {"model": ROW["model"] | {"steps_per_day": 4, "steps": 60}})
    user.bench.figures.turn_to(Tab.OUTBREAK, "Who infected whom")
    qtbot.wait(30)
    chart = user.bench.figures.lines
    assert chart.figure.lines[-1].x.tolist() == (result.outbreak.infections.time / 4).tolist()
    spot = chart.mapFromScene(chart.plot.vb.mapViewToScene(QPointF(3, 0.5)))
    qtbot.mouseClick(chart.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert user.window.view.time == pytest.approx(12, abs=0.5)
    assert chart.cursor_line.value() == pytest.approx(3, abs=0.2)
