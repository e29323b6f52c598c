"""Regenerate what is derived from the program: the reference page, the manual's pictures, and the cards' pictures.

xvfb-run -a -s '-screen 0 1280x720x24' python packaging/update_manual.py [reference] [cards] [pictures [SCENE ...]]
"""

import json
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

import contagraph
from contagraph import examples
from contagraph.classroom import lessons
from contagraph.classroom.challenges.challenge import challenges, load_challenge
from contagraph.classroom.challenges.game import Game
from contagraph.engine.base.job import Job
from contagraph.engine.base.spec import Parameter
from contagraph.engine.models.table import MODELS, model_class
from contagraph.engine.results.figures import FigureId, Plot
from contagraph.engine.study.study import Study
from contagraph.ui.canvas import strokes
from contagraph.ui.canvas.look import telling_time
from contagraph.ui.canvas.picture import network_image
from contagraph.ui.classroom.challenges.board import board_image
from contagraph.ui.kit import theme
from contagraph.ui.kit.images import to_pillow
from contagraph.ui.kit.stage_colours import StageColours
from contagraph.ui.page.figure_tabs import QUESTIONS
from contagraph.ui.plots.live import plot_with_id
from contagraph.ui.shell.main import application

DOCS = Path(__file__).resolve().parents[1] / "docs"
CARD = (292, 150)


def reference_page() -> str:
    lines = [
        "# Settings and methods",
        "",
        "Each setting has its key in a study, and its name in the window. The page is generated from the program.",
    ]
    for kind in MODELS:
        model = model_class(kind)
        lines += ["", f"## {model.TITLE}", "", f"`{kind}`: {model.HELP}", ""]
        lines += ["| Key | Default; range | Meaning |", "|---|---|---|"]
        defaults = model.parse({}).to_json()
        for key, declared in model.parameters().items():
            default = f"`{json.dumps(defaults[key])}`" if key in defaults else "none"
            name = f"{declared.label}, {declared.unit}" if declared.unit else declared.label
            shown = default if len(default) < 40 else "see its page"
            values = "; ".join(filter(None, (shown, _range(declared))))
            lines.append(f"| `{key}` | {values} | *{name}.* {declared.help} |")
        lines += ["", "| Method | Meaning |", "|---|---|"]
        for name, method in model.METHODS.items():
            lines.append(
                f"| `{name}`{' (default)' * (name in defaults['methods'])} | *{method.label}.* {method.help} |"
            )
    return "\n".join(lines) + "\n"


def _range(declared: Parameter) -> str:
    if declared.choices:
        return ", ".join(f"`{choice}`" for choice in declared.choices)
    if declared.low is None:
        return ""
    return f"{declared.low:,.10g} " + ("or more" if declared.high is None else f"to {declared.high:,.10g}")


def reference() -> None:
    (DOCS / "reference.md").write_text(reference_page(), "utf-8")


def pictures() -> None:
    from manual_pictures import take_pictures

    take_pictures(DOCS / "pictures", sys.argv[sys.argv.index("pictures") + 1 :] if "pictures" in sys.argv else [])


def cards() -> None:
    for example in examples.examples():
        _save(_card(contagraph.load(example.path)), example.picture)
    for lesson in lessons.lessons():
        studies = lessons.load_lesson(lesson.path).studies
        _save(_card(studies[3]), lesson.picture)  # after its first task
    for card in challenges():
        puzzle = Game(load_challenge(card.path), 1, Job()).puzzle
        _save(board_image(puzzle.sight(puzzle.best(Job())), *CARD), card.picture)


def _card(study: Study) -> QImage:
    """The network at its most telling moment, beside the bare lines of its main plot."""
    result, (width, height) = contagraph.run(study), CARD
    plots = [figure for figure in result.figures if isinstance(figure, Plot)]
    plot = next((plot for plot in plots if plot.tab in QUESTIONS), plots[0] if plots else None)
    if result.outbreak and study.model.value("disease"):
        plot = plot_with_id(FigureId.NEW_CASES, result)
    split = 0 if len(result.network) < 2 else 160 if plot else width
    image = QImage(2 * width, 2 * height, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(2)
    image.fill(theme.LIGHT.paper)
    with QPainter(image) as painter:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        if split:
            drawn = network_image(result.network, 2 * split, 2 * height, result, telling_time(result), lettered=False)
            painter.drawImage(QRectF(0, 0, split, height), drawn)
        if plot:
            _sketch(painter, plot, StageColours.of(result), QRectF(split + 10, 22, width - split - 22, height - 40))
    return image


def _sketch(painter: QPainter, plot: Plot, stages: StageColours, box: QRectF) -> None:
    lines = [np.column_stack([line.x, line.y]).astype(float) for line in plot.lines]
    with np.errstate(all="ignore"):
        lines = [np.where([plot.log_x, plot.log_y], np.log10(points), points) for points in lines]
    lines = [points[np.isfinite(points).all(axis=1)] for points in lines]
    low, span = np.vstack(lines).min(axis=0), np.ptp(np.vstack(lines), axis=0) + 1e-300
    painter.setPen(theme.pen(theme.LIGHT.rule))
    painter.drawLine(box.bottomLeft(), box.bottomRight())
    for line, points in zip(plot.lines, lines, strict=True):
        places = (points - low) / span * (box.width(), -box.height()) + (box.left(), box.bottom())
        if line.style == "bars":
            feet = np.column_stack([places[:, 0], np.full(len(places), box.bottom())])
            pen = theme.pen(stages.colour(line.colour), 1.4)
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            strokes.lines(painter, feet, places, pen)
            continue
        dotted = line.style == "points"
        pen = theme.pen(stages.colour(line.colour), 3.5 if dotted else 1.6, "" if dotted else line.style)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap if dotted else pen.capStyle())
        painter.setPen(pen)
        (painter.drawPoints if dotted else painter.drawPolyline)(strokes.polygon(places))


def _save(image: QImage, path: Path) -> None:
    small = to_pillow(image).quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(path, optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["CONTAGRAPH_HOME"] = home
        application()
        theme.apply(theme.ThemeChoice.LIGHT)
        for part in (reference, cards, pictures):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part()
