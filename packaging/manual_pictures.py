"""The manual's pictures. Each scene sets up the real window as its page describes, and returns what to photograph."""

import datetime
import gc
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtWidgets import QDialog, QMenu, QWidget

from contagraph import examples
from contagraph.classroom import lessons
from contagraph.document import Status
from contagraph.engine.network.layout import laid_out
from contagraph.planning.people import with_contacts
from contagraph.planning.situation import first_study
from contagraph.ui.canvas.look import telling_time
from contagraph.ui.disease.equations import DiseaseDialog
from contagraph.ui.disease.stages import StagesDialog
from contagraph.ui.documents.handout_dialog import HandoutDialog
from contagraph.ui.importing.network import ImportDialog
from contagraph.ui.kit.images import to_pillow
from contagraph.ui.kit.preferences import PageKind
from contagraph.ui.planning.best_plan_dialog import BestPlanDialog
from contagraph.ui.planning.class_list import EXAMPLE, ClassListDialog
from contagraph.ui.shell.screenshot import wait_until
from contagraph.ui.shell.window import Window
from contagraph.ui.workbench.suggest import SuggestDialog

Scene = Callable[[Window], QWidget]
CONTACTS = "Contacts in week 12\n\nFrom;To;Minutes\nAna;Ben;12,5\nAna;Cleo;40\nBen;Cleo;5\nCleo;Dev;22,5\nDev;Eli;8\n"
A_MONDAY = datetime.date(2026, 1, 5)  # an outbreak starts today, and its numbers depend on the weekday
SETTLE_MS = 1200  # for animations to end
FRAMES, FRAME_MS, HOLD_MS = 28, 220, 3500


def school(window: Window) -> None:
    network = laid_out(with_contacts(EXAMPLE, "primary school"))
    window.pages.open_study(first_study(network, today=A_MONDAY), kind=PageKind.SIMPLE)
    _show_peak(window)


def class_list(window: Window) -> QWidget:
    return _ready(ClassListDialog(window))


def outbreak(window: Window) -> QWidget:
    school(window)
    return window


def plan(window: Window) -> QWidget:
    school(window)
    _find_plan(window)
    return window


def handout(window: Window) -> QWidget:
    plan(window)
    return _ready(HandoutDialog(window, window.document))


def workbench(window: Window) -> QWidget:
    return _example(window, "contact-school", "Curves")


def folded(window: Window) -> QWidget:
    _example(window, "contact-school", "Groups")
    window.view.set(folded=True)
    return window


def suggest(window: Window) -> QWidget:
    _example(window, "contact-school", "Groups")
    return _ready(SuggestDialog(window, window.document))


def draw(window: Window) -> QWidget:
    return _example(window, "contact-first-outbreak", "Outbreak")


def watch(window: Window) -> QWidget:
    return _example(window, "contact-norovirus", "Outbreak", PageKind.SIMPLE)


def importing(window: Window) -> QWidget:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "contacts.csv")
        path.write_text(CONTACTS, "utf-8")
        return _ready(ImportDialog(window, path))


def stages(window: Window) -> QWidget:
    _example(window, "contact-influenza", "Outbreak")
    return _ready(StagesDialog(window, window.document))


def flows(window: Window) -> QWidget:
    _example(window, "communities-seasons", "Curves")
    return _ready(DiseaseDialog(window, window.document))


def compare(window: Window) -> QWidget:
    return _example(window, "analysis-scenarios", "Compare")


def towns(window: Window) -> QWidget:
    return _example(window, "communities-country", "Curves")


def rooms(window: Window) -> QWidget:
    return _example(window, "rooms-six-separated", "Curves")


def timetable(window: Window) -> QWidget:
    return _example(window, "timetable-school", "Risk")


def file_menu(window: Window) -> QWidget:
    school(window)
    menu = next(menu for menu in window.menuBar().findChildren(QMenu) if menu.title() == "&File")
    menu.popup(window.pos())
    return menu


def forecast(window: Window) -> QWidget:
    return _example(window, "analysis-fit", "Fit")


def lesson(window: Window) -> QWidget:
    window.opener.open_saved(lessons.FOLDER / "04-silent-spread.json")
    _show_peak(window)
    return window


def challenge(window: Window) -> QWidget:
    window.opener.join("MEASLES-417")
    return window


SCENES: list[Scene] = [
    *(class_list, outbreak, plan, handout, workbench, folded, suggest, forecast, lesson, challenge),
    *(draw, watch, importing, stages, flows, compare, towns, rooms, timetable, file_menu),
]


def _example(window: Window, name: str, tab: str, page: PageKind = PageKind.WORKBENCH) -> QWidget:
    window.opener.open_example(examples.FOLDER / f"{name}.json")
    window.pages.remake(page)
    _show_peak(window)
    window.pages.page.figures.turn_to(tab)
    return window


def _finish(window: Window) -> None:
    wait_until(lambda: not window.pages.page.arranger.runner.busy)
    if window.document.status is Status.WAITING:
        window.document.run()
    wait_until(lambda: window.document.status is not Status.RUNNING)
    if window.document.problem:
        raise window.document.problem


def _show_peak(window: Window) -> None:
    _finish(window)
    window.pages.page.timeline.pause()
    window.view.set(time=telling_time(window.document.result))


def _find_plan(window: Window) -> None:
    BestPlanDialog(window, window.document).accept()
    _finish(window)


def _ready(dialog: QDialog) -> QDialog:
    dialog.show()
    runner = getattr(dialog, "runner", None)
    wait_until(lambda: not (runner and runner.busy), SETTLE_MS)
    return dialog


@contextmanager
def _new_window() -> Iterator[Window]:
    """One for each scene, so that none depends on another."""
    window = Window()
    window.resize(1280, 720)
    window.show()
    yield window
    window.document.undo.setClean()
    window.close()
    window.deleteLater()


def _grab(widget: QWidget, after_ms: int = SETTLE_MS) -> Image.Image:
    wait_until(lambda: True, after_ms)
    return to_pillow(widget.grab().toImage())


def _few_colours(image: Image.Image) -> Image.Image:
    """A third of the bytes."""
    return image.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)


def animation(window: Window, path: Path) -> None:
    """The first tutorial: an outbreak plays, and then the best plan shows."""
    school(window)
    frames = []
    for time in np.linspace(0, window.pages.page.timeline.stop, FRAMES).round():
        window.view.set(time=float(time))
        frames.append(_grab(window, 100))
    _find_plan(window)
    frames.append(_grab(window))
    both = Image.new("RGB", (frames[0].width, 2 * frames[0].height))
    both.paste(frames[FRAMES // 2])
    both.paste(frames[-1], (0, frames[0].height))
    palette = _few_colours(both)  # with one palette, a frame holds only what has changed
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=[FRAME_MS] * FRAMES + [HOLD_MS], loop=0)


def take_pictures(folder: Path, names: list[str]) -> None:
    """Those of the named scenes, or all."""
    gc.disable()  # as in the program: a widget must not be collected on a run's thread
    for scene in SCENES:
        if not names or scene.__name__ in names:
            with _new_window() as window:
                _few_colours(_grab(scene(window))).save(folder / f"{scene.__name__}.png", optimize=True)
    if not names or "animation" in names:
        with _new_window() as window:
            animation(window, folder / "animation.gif")
