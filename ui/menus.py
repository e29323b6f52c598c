"""Every command, in its menu, with its shortcut."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from contagraph import __version__
from contagraph.document import Status
from contagraph.ui.prompts import open_dialog, tell
from contagraph.ui.settings import recent_files, settings

if TYPE_CHECKING:
    from contagraph.ui.window import Window

Key = QKeySequence.StandardKey
Need = Callable[[], object]
ABOUT = (
    f"Contagraph {__version__}\nA workbench for epidemics on networks.\n\n"
    "Free software under the MIT licence. It uses Qt and PySide6 under the LGPL, version 3."
)


class Menus(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self.commands: dict[str, QAction] = {}
        self._needs: dict[QAction, Need] = {}
        self._ticks: dict[QAction, Need] = {}
        document, view = window.document, window.view
        self._canvas: Need = lambda: window.working and window.bench.sidebar.panel.CANVAS
        self._nodes: Need = lambda: self._canvas() and len(document.network) and view.arranging is None
        self._chosen: Need = lambda: self._nodes() and len(view.selection)
        self._result: Need = lambda: window.working and document.status is Status.DONE
        for title, fill in {
            "&File": self._file, "&Edit": self._edit, "&Network": self._network, "&Groups": self._groups,
            "&Run": self._run, "&View": self._view, "&Help": self._help,
        }.items():  # fmt: skip
            self._menu = window.menuBar().addMenu(title)
            fill()
        self.context = QMenu(window)
        for name in ("Rename or set weight…", "Link the selected", "New group", "Cut", "Copy", "Paste", "Delete"):
            self.context.addAction(self.commands[name])
        for signal in (document.changed, document.result_changed, document.undo.indexChanged, view.changed):
            signal.connect(self.refresh)

    def refresh(self, cause: object = None) -> None:
        if cause == "time":
            return
        for action, need in self._needs.items():
            action.setEnabled(bool(need()))
        for action, tick in self._ticks.items():
            action.setChecked(bool(tick()))
        undo = self._window.document.undo
        for name, text in (("Undo", undo.undoText()), ("Redo", undo.redoText())):
            self.commands[name].setText(f"{name}: {text}" if text else name)

    def _add(
        self,
        text: str,
        do: Callable[[], object],
        key: str | Key = "",
        need: Need | None = None,
        tick: Need | None = None,
    ) -> QAction:
        """Without a `need`, it needs an open study."""
        action = self.commands[text] = self._menu.addAction(text)
        action.setShortcuts(
            QKeySequence.keyBindings(key) if isinstance(key, Key) else list(map(QKeySequence, key.split()))
        )
        action.triggered.connect(lambda: do())
        action.triggered.connect(self.refresh)
        self._needs[action] = need or (lambda: self._window.working)
        if tick:
            action.setCheckable(True)
            self._ticks[action] = tick
        return action

    def _dialog(self, name: str) -> Callable[[], object]:
        return partial(open_dialog, name, self._window, self._window.document)

    def _file(self) -> None:
        window, files, add = self._window, self._window.files, self._add
        add("Start page", window.show_start, "Ctrl+Shift+H")
        add("New", files.new, Key.New, _always)
        add("Open…", files.choose, Key.Open, _always)
        self._recent = self._menu.addMenu("Open recent")
        self._recent.aboutToShow.connect(self._list_recent)
        self._menu.addSeparator()
        add("Save", files.save, Key.Save)
        add("Save as…", files.save_as, "Ctrl+Shift+S")
        add("Title and seed…", self._dialog("about_study:StudyDialog"))
        self._menu.addSeparator()
        add("Write a report…", files.export_report, "Ctrl+P", self._result)
        add("Export results to Excel…", files.export_workbook, need=self._result)
        add("Export results as CSV files…", files.export_tables, "Ctrl+E", self._result)
        add("Export the network…", files.export_network, need=self._nodes)
        add("Save a picture of the network…", files.export_picture, need=self._nodes)
        add("Save the animation…", files.export_animation, need=lambda: self._result() and window.bench.timeline.end)
        self._menu.addSeparator()
        add("Quit", window.close, "Ctrl+Q", _always)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in recent_files():
            self._recent.addAction(path.name.replace("&", "&&"), partial(self._window.files.open, path))
        if self._recent.isEmpty():
            self._recent.addAction("None yet").setEnabled(False)

    def _edit(self) -> None:
        window, editing, add = self._window, self._window.editing, self._add
        undo = window.document.undo
        add("Undo", undo.undo, Key.Undo, lambda: window.working and undo.canUndo())
        add("Redo", undo.redo, "Ctrl+Shift+Z Ctrl+Y", lambda: window.working and undo.canRedo())
        self._menu.addSeparator()

        def something() -> object:
            return self._chosen() or (self._nodes() and window.view.link is not None)

        add("Cut", editing.cut, Key.Cut, self._chosen)
        add("Copy", editing.copy, Key.Copy, self._chosen)
        add("Paste", editing.paste, Key.Paste, _always)
        add("Delete", editing.delete, "Del Backspace", something)
        add("Rename or set weight…", editing.rename, "F2", something)
        self._menu.addSeparator()
        add("Select all", editing.select_all, Key.SelectAll, self._nodes)
        add("Find by name…", editing.find, Key.Find, self._nodes)

    def _network(self) -> None:
        window, editing, add = self._window, self._window.editing, self._add
        add("Generate…", editing.generate, "Ctrl+G", _always)
        add("Replace from a file…", window.files.replace_network, need=self._canvas)
        self._menu.addSeparator()
        add(
            "Link the selected",
            editing.link_selected,
            "Ctrl+L",
            lambda: self._chosen() and len(window.view.selection) > 1,
        )
        add("Multiply all weights…", editing.scale_weights, need=self._nodes)
        add("Repeat stepped links…", editing.set_period, need=lambda: self._nodes() and window.document.network.stepped)
        add(
            "Links have a direction",
            editing.toggle_direction,
            need=self._nodes,
            tick=lambda: window.document.network.directed,
        )
        self._menu.addSeparator()
        add("Arrange by group", partial(editing.arrange, "by_groups"), "Ctrl+1", self._nodes)
        add("Arrange by links", partial(editing.arrange, "by_links"), "Ctrl+2", self._nodes)
        add("Arrange in a circle", partial(editing.arrange, "in_a_circle"), "Ctrl+3", self._nodes)

    def _groups(self) -> None:
        window, view, add = self._window, self._window.view, self._add

        def usable() -> object:
            return self._nodes() and window.bench.sidebar.panel.GROUPS

        def grouped() -> object:
            return usable() and window.document.shown_network.group_names

        add("Fold into groups", lambda: view.set(folded=not view.folded), "G", usable, lambda: view.folded)
        self._menu.addSeparator()
        add("New group", lambda: window.bench.sidebar.groups.add(), "Ctrl+Shift+G", usable)
        add("Suggest groups…", self._dialog("suggest:SuggestDialog"), need=usable)
        add("Read groups from a roster…", window.files.read_roster, need=usable)
        self._menu.addSeparator()
        add("Select the group's members", window.editing.select_group, need=grouped)
        add("Remove all groups", window.editing.ungroup, need=grouped)

    def _run(self) -> None:
        window, document, add = self._window, self._window.document, self._add
        add("Run", document.run, "F5 Ctrl+R", lambda: window.working and document.status is not Status.RUNNING)
        add("Cancel the run", document.cancel, "Ctrl+.", lambda: window.working and document.status is Status.RUNNING)
        add("Draw new random numbers", window.editing.reseed, "Ctrl+Shift+R")
        self._menu.addSeparator()
        add("Play or pause", lambda: window.bench.timeline.toggle(), "P")
        add("One step on", lambda: window.bench.timeline.step(1), ".")
        add("One step back", lambda: window.bench.timeline.step(-1), ",")
        self._menu.addSeparator()
        add("Compare scenarios…", self._dialog("scenarios:ScenariosDialog"))
        add("Sweep…", self._dialog("sweep:SweepDialog"))
        add("Fit to case counts…", self._dialog("fit:FitDialog"))
        add("Use other machines…", self._dialog("cluster:ClusterDialog"))

    def _view(self) -> None:
        window, view, add = self._window, self._window.view, self._add
        add("Zoom in", lambda: window.bench.canvas.zoom(1.25), "Ctrl++ Ctrl+=", self._canvas)
        add("Zoom out", lambda: window.bench.canvas.zoom(0.8), "Ctrl+-", self._canvas)
        add("Fit to the window", lambda: window.bench.canvas.fit(), "F Ctrl+0", self._canvas)
        add("Names and key", lambda: view.set(names=not view.names), need=self._canvas, tick=lambda: view.names)
        add("Next figure", lambda: window.bench.figures.turn(1), "Ctrl+PgDown")
        add("Previous figure", lambda: window.bench.figures.turn(-1), "Ctrl+PgUp")
        self._menu.addSeparator()
        themes = QActionGroup(self)
        for choice, text in {"system": "Colours of the system", "light": "Light", "dark": "Dark"}.items():
            action = add(text, partial(window.set_theme, choice), need=_always)
            action.setCheckable(True)
            action.setChecked(settings().value("theme", "system") == choice)
            themes.addAction(action)
        self._menu.addSeparator()
        add("Present…", window.present, "F11")

    def _help(self) -> None:
        window, add = self._window, self._add
        add("Manual", lambda: open_dialog("manual:ManualDialog", window), "F1", _always)
        add("Lessons", partial(window.show_start, "lessons"), need=_always)
        add("Open a lesson file…", window.files.choose_lesson, need=_always)
        add("About Contagraph", lambda: tell(window, "About Contagraph", ABOUT), need=_always)


def _always() -> bool:
    return True
